"""The errors, members and warnings of fits, against closed forms and against chi-square itself."""

import numpy as np
import pytest
from pseudo_data import Q2, TRUTH, X, fit_with_codes, pulls_of

import partonflow as pf


def squares(parameters, residuals):
    return pf.FitProblem(parameters, residuals=[pf.ResidualBlock("own", residuals)])


def errors_of(result, names):
    return [result.parameters[name].error for name in names]


def test_a_large_residual_counts_in_the_curvature():
    # Near a = 0, chi-square is 1 + (100 + 200) a^2, of which Gauss and Newton see the 100.
    result = pf.fit(squares({"a": 0.3}, lambda p: [10 * p["a"], 1 + 100 * p["a"] ** 2]))
    assert result.parameters["a"].error == pytest.approx(300**-0.5, rel=0.01)


def test_where_chi_square_is_no_parabola_the_parameter_is_named_and_has_an_interval():
    problem = squares({"b": 1.0, "a": 0.5}, lambda p: [(np.exp(p["a"]) - 1) / 0.7, p["b"] - 2])
    result, codes = fit_with_codes(problem, asymmetric_errors=True)
    assert codes == {"no_parabola"} and " a (" in result.warnings[0] and " b (" not in result.warnings[0]
    value, (minus, plus) = result.parameters["a"].value, result.intervals["a"]
    assert (value - minus, value + plus) == pytest.approx(np.log([0.3, 1.7]), rel=0.01)
    assert result.intervals["b"] == pytest.approx((1, 1), rel=0.01)


def test_an_interval_is_open_where_the_profile_levels_off_and_ends_at_a_bound():
    parameters = {"a": 0.5, "b": pf.FitParameter(1, min=-0.4)}
    result, codes = fit_with_codes(
        squares(parameters, lambda p: [(np.exp(p["a"]) - 1) / 2, p["b"]]), asymmetric_errors=True
    )
    assert codes == {"no_parabola", "profile"}
    assert result.intervals["a"] == pytest.approx((np.inf, np.log(3)), rel=0.01)
    assert result.intervals["b"] == pytest.approx((0.4, 1), rel=0.03)


@pytest.mark.parametrize("start", [0, 0.5])
@pytest.mark.parametrize("slope", [-0.2, 0.3])
def test_a_square_whose_slope_vanishes(slope, start):
    t = np.linspace(-1, 1, 21)
    problem = squares({"a": 0, "b": start}, lambda p: (p["a"] + p["b"] ** 2 * t - 1 - slope * t) / 0.1)
    result = pf.fit(problem, hessian_tolerance=1)
    # Chi-square is (b^2 - slope)^2 times this, beside the parabola in a.
    weight = np.sum(t**2) / 0.01
    value, error = (
        (slope**0.5, (4 * slope * weight) ** -0.5) if slope > 0 else (0, (-2 * slope * weight) ** -0.5)
    )
    assert abs(result.parameters["b"].value) == pytest.approx(value, abs=0.02 * error)
    assert errors_of(result, "ab") == pytest.approx([0.1 / 21**0.5, error], rel=0.01)


def test_a_squared_strength_that_the_data_want_negative(experiment):
    changes = ["input.formula.s=0.1 * (1-x)^6 * (1 + b^2)", "parameters.sea={value: 0.19, fixed: true}"]
    experiment.measure("parameters.b=0", changes[0].replace("0.1", "0.08"))
    result = pf.fit(experiment.card("parameters.b=0.5", *changes), asymmetric_errors=True, max_steps=40)
    value, error, _ = result.parameters["b"]
    assert abs(value) < 0.02 * error and result.intervals["b"] == pytest.approx((error, error), rel=0.1)


def test_large_residuals_converge():
    # The function of Brown and Dennis, in More, Garbow and Hillstrom's collection.
    t = np.arange(1, 21) / 5

    def residuals(p):
        return (p["a"] + t * p["b"] - np.exp(t)) ** 2 + (p["c"] + p["d"] * np.sin(t) - np.cos(t)) ** 2

    result, codes = fit_with_codes(squares({"a": 25, "b": 5, "c": -5, "d": -1}, residuals))
    assert codes == {"poor_fit"} and result.chi2 == pytest.approx(85822.2, abs=0.05)


def test_chi_square_is_least_also_along_a_direction_that_counts_as_flat():
    t = 1e7 + np.arange(10.0)
    result, _ = fit_with_codes(squares({"a": 1, "b": 1}, lambda p: p["a"] + p["b"] * t - 3 * (t - 1e7)))
    assert result.chi2 < 0.02


VALLEY = """
parameters: {A: 0.3, B: -0.2}
theory: {order: LO, flavours: {fixed: 3}}
input: {Q: 3, formula: {u: A * x^B * (1-x)^5}}
accuracy: 1e-4
data: {observable: F2, target: proton}
"""


@pytest.mark.filterwarnings("ignore:.*the momentum sum")  # The data see one x alone.
@pytest.mark.parametrize(("x", "tolerance"), [(1e-4, 1), (1e-4, 50**0.5), (1e-3, 3), (1e-6, 1)])
def test_members_follow_a_curved_valley(tmp_path, x, tolerance):
    places = x * 1.05 ** np.arange(9)
    values = 4 / 9 * 0.3 * places**-0.2 * (1 - places) ** 5
    rows = np.column_stack([places, np.full(9, 9), values, 0.03 * values])
    np.savetxt(tmp_path / "f2.csv", rows, header="x Q2 value stat", comments="")
    card = pf.Card.parse(VALLEY, [f"data.files=[{tmp_path / 'f2.csv'}]"])
    result, codes = fit_with_codes(card, hessian_tolerance=tolerance)
    assert "member" not in codes
    rises = [pf.compare(result.member(k)).chi_square.total - result.chi2 for k in range(1, 5)]
    assert rises == pytest.approx([tolerance**2] * 4, rel=0.015)
    assert rises == pytest.approx(result.member_rises[1:], rel=2e-3)
    # Nine points with errors of 3% fix the value at their middle to 1%.
    central, minus, plus = result.band(lambda table: table.xf(places[4], 3, "u"), x_min=x, q_max=3)
    assert (minus / central, plus / central) == pytest.approx((0.01 * tolerance,) * 2, rel=0.15)
    assert result.comparison.points["prediction_plus"][4] == pytest.approx(4 / 9 * plus, rel=1e-2)


def test_hessian_bands_are_those_of_replicas(experiment):
    experiment.scatter(3)
    x = np.array([1e-3, 0.03, 0.3])
    hessian, replicas = (
        pf.fit(experiment.card(), **members).band(lambda table: table.xf(x, 10, "g"), x_min=1e-3, scales=[10])
        for members in ({"hessian_tolerance": 1}, {"replicas": 100})
    )
    # Three standard deviations of a width of 100.
    assert (hessian.minus + hessian.plus) / 2 == pytest.approx(replicas.plus, rel=0.21)


def test_a_member_that_cannot_reach_its_rise_is_named_and_the_fit_is_kept():
    def residuals(p):
        if p["a"] < -0.5:
            raise ValueError("outside")
        return [p["a"]]

    result, codes = fit_with_codes(squares({"a": 1.0}, residuals), hessian_tolerance=2)
    assert codes == {"member", "no_parabola"} and result.has_converged
    assert result.member_rises == pytest.approx((0, 4, 0.25), abs=0.02)


@pytest.mark.parametrize(
    "changes",
    [
        ["input.formula.s=0.4 * ubar * (1 + Z)", "input.formula.sbar=0.4 * ubar * (1 - Z)"],
        ["input.formula.s=0.4 * ubar + Z * x * (1-x)^9", "input.formula.sbar=0.4 * ubar - Z * x * (1-x)^9"],
        ["structure_functions.sin2_theta_w=Z"],
        ["structure_functions.w_mass=300 * Z"],
        ["theory.flavours={charm: 1.4, bottom: 4.5, top: 700 * Z}"],
        ["input.formula.g=Ag * Z * x^Bg * (1-x)^Cg"],
    ],
)
def test_an_unseen_parameter_is_held_still_and_leaves_the_other_errors(experiment, changes):
    experiment.measure("parameters.Z=0.23", *changes, seed=4)
    held = pf.fit(experiment.card("parameters.Z={value: 0.23, fixed: true}", *changes))
    free, codes = fit_with_codes(experiment.card("parameters.Z=0.23", *changes), hessian_tolerance=1)
    assert codes == {"flat_direction"} and "direction of Z," in free.warnings[0]
    assert free.parameters["Z"][:2] == (0.23, np.inf) and len(free.members) == 9
    assert free.chi2 == pytest.approx(held.chi2, abs=1e-3)
    assert errors_of(free, TRUTH) == pytest.approx(errors_of(held, TRUTH), rel=0.01)


@pytest.mark.parametrize("product", ["b * sea", "sea^b", "sea + b - 1", "sea * exp(b - 1)"])
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_two_parameters_that_act_as_one_leave_the_other_errors(experiment, product, seed):
    experiment.scatter(seed)
    held = pf.fit(experiment.card())
    free, codes = fit_with_codes(
        experiment.card("parameters.b=1", f"input.formula.ubar=({product}) * x^-0.1 * (1-x)^6")
    )
    assert codes == {"flat_direction"} and "direction of sea, b," in free.warnings[0]
    others = ["Bg", "Cu", "alphas", "Ag"]
    assert errors_of(free, others) == pytest.approx(errors_of(held, others), rel=0.01)


@pytest.mark.parametrize(
    ("formula", "start", "slope"),
    [
        ("3e9 * p", 1.2e-9, 3e9),
        ("3e-9 * p", 1.2e9, 3e-9),
        ("3.5 + 1e8 * p", 0, 1e8),
        ("3.5 + 1e-8 * p", 0, 1e-8),
        ("3.5 + p", 1e-14, 1),
        ("p - 1e6", 1e6 + 3.5, 1),
    ],
)
def test_parameters_of_any_size_converge(experiment, formula, start, slope):
    usual = pf.fit(experiment.card()).parameters["Cu"].error
    power = f"input.formula.u=Au * x^0.8 * (1-x)^({formula}) + ubar"
    result = pf.fit(experiment.card("parameters.Cu=", f"parameters.p={start!r}", power))
    assert result.has_converged and result.chi2 < 1e-3
    assert result.parameters["p"].error * slope == pytest.approx(usual, rel=0.01)


@pytest.mark.parametrize("start", [{"sea": -1}, {"sea": 30}, {"Bg": 6}, {"Cu": 60}, {"alphas": 0.02}])
def test_a_bad_start_never_loses_the_best_point(experiment, start):
    card = experiment.card().with_parameters(start)
    seen = []
    result, codes = fit_with_codes(card, progress=lambda best: seen.append(best.chi2))
    assert result.chi2 <= min(seen) * 1.001 + 1e-2
    assert result.chi2 < 1e-2 or codes & {"not_converged", "poor_fit"}


def two_valleys(depth):
    return squares({"a": 0.9}, lambda p: [10 * (p["a"] ** 2 - 1), depth * (p["a"] + 1) / 2])


def test_other_starts_find_a_lower_minimum():
    assert pf.fit(two_valleys(3.5)).parameters["a"].value > 0
    result, codes = fit_with_codes(two_valleys(3.5), starts=12, threads=2)
    assert codes == {"other_minimum"} and result.parameters["a"].value == pytest.approx(-1, abs=1e-3)
    assert [one.chi2 for one in result.minima] == pytest.approx([0, 12.15], abs=0.02)
    assert sum(one.starts for one in result.minima) == 13
    assert fit_with_codes(two_valleys(3.5), starts=12, threads=1)[0].minima == result.minima


def test_a_minimum_that_is_nearly_as_low_is_named():
    result, _ = fit_with_codes(two_valleys(1).with_parameters({"a": -0.9}), starts=12)
    assert [notice.severity for notice in result.notices] == [
        "serious"
    ] and "only 1.00 above" in result.warnings[0]


def test_one_minimum_draws_no_warning_from_other_starts(experiment):
    experiment.scatter(5)
    result = pf.fit(experiment.card(), starts=3)
    assert result.minima[0].starts > 1 and result.minima[0].chi2 == pytest.approx(result.chi2)


def test_an_absurd_chi_square_is_named(experiment):
    experiment.write(experiment.exact * (1 + 0.05 * (-1) ** np.arange(len(X))), 0.01 * experiment.exact)
    assert "poor_fit" in fit_with_codes(experiment.card())[1]


def test_a_prior_that_the_data_contradict_is_named(experiment):
    result, _ = fit_with_codes(experiment.card("parameters.Cu={value: 4, prior: 0.05}"))
    assert any("mostly from the priors" in text for text in result.warnings)


def test_bounds_within_one_error_are_named(experiment):
    result, codes = fit_with_codes(experiment.card("parameters.Cu={value: 3, min: 2.999, max: 3.001}"))
    assert "on_bound" in codes and any("Cu reaches beyond both" in text for text in result.warnings)


SCALED = """
parameters: {N: 0.9}
theory: {order: LO, flavours: {fixed: 3}}
input: {Q: 2, formula: {u: N * x^0.5 * (1-x)^3}}
accuracy: 1e-4
data: {files: [f2.csv], observable: F2, target: proton}
"""


@pytest.mark.parametrize("given_as", ["matrix", "additive"])
def test_errors_that_were_made_from_the_values_bias_a_fit_unless_t0_is_given(experiment, given_as):
    experiment.path.write_text(SCALED)
    experiment.write(np.ones_like(X), np.ones_like(X))
    exact = pf.compare(experiment.card("parameters.N=1")).points["prediction"]
    values = exact * (1 + 0.02 * (-1) ** np.arange(len(X)))
    rows = np.column_stack([X, Q2, values, 0.02 * exact, 0.1 * values])
    np.savetxt(experiment.folder / "f2.csv", rows, header="x Q2 value stat scale", comments="")
    np.savetxt(experiment.folder / "matrix.txt", np.diag(rows[:, 3] ** 2) + np.outer(rows[:, 4], rows[:, 4]))
    changes = ["data.columns.scale=additive", *["data.covariance=matrix.txt"] * (given_as == "matrix")]
    biased, codes = fit_with_codes(experiment.card(*changes))
    # D'Agostini's factor is 1 / (1 + chi-square times the squared normalisation error).
    assert codes == {"biased_errors"} and biased.parameters["N"].value == pytest.approx(1 / 1.32, rel=0.01)
    assert pf.fit(experiment.card(*changes, "data.t0=false")).chi2 == biased.chi2
    result = pf.fit(experiment.card(*changes, "data.t0=true"))
    assert result.parameters["N"][:2] == pytest.approx((1, 0.1), abs=2e-3)
    assert pf.compare(result.card).chi_square.total == pytest.approx(result.chi2, abs=1e-3)


def test_a_multiplicative_error_draws_no_warning_of_bias(experiment):
    experiment.scatter(6)
    assert np.abs(pulls_of(pf.fit(experiment.card("data.normalisation_error=0.02")), TRUTH)).max() < 3
