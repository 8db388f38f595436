"""Fits without a card."""

import pickle

import numpy as np
import pytest
from pseudo_data import TRUTH

import partonflow as pf

PARAMETERS = TRUTH | {"Au": pf.SumRule("u_valence", 2), "Ag": pf.SumRule("momentum", 1)}
LINE = np.linspace(0, 1, 6)


def model(p):
    def xf(x):
        sea = p["sea"] * x**-0.1 * (1 - x) ** 6
        return {
            "g": p["Ag"] * x ** p["Bg"] * (1 - x) ** 5,
            "ubar": sea,
            "dbar": sea,
            "u": p["Au"] * x**0.8 * (1 - x) ** p["Cu"] + sea,
            "d": 3.06432 * x**0.8 * (1 - x) ** 4 + sea,
        }

    return pf.FitModel(pf.Input(2, xf), pf.Theory("NLO", pf.AlphaS(p["alphas"]), pf.FixedFlavours(4)))


@pytest.fixture
def data(experiment):
    experiment.scatter(7)
    return pf.read_data(experiment.folder / "f2.csv", observable="F2", target="proton")


def test_a_problem_gives_what_its_card_does(experiment, data, tmp_path):
    of_card = pf.fit(experiment.card(), hessian_tolerance=1)
    problem = pf.FitProblem(
        PARAMETERS, model, [data], accuracy=1e-4, set_info={"authors": "us", "accuracy": 1e-2}
    )
    result = pf.fit(problem, hessian_tolerance=1, threads=2)
    assert result.card is None and result.chi2 == pytest.approx(of_card.chi2, abs=1e-4)
    for name, own in result.parameters.items():
        assert own == pytest.approx(of_card.parameters[name], rel=1e-4)
    bands = [
        np.array(one.band(lambda table: table.xf(0.01, 10, "g"), x_min=0.01, scales=[10]))
        for one in (result, of_card)
    ]
    assert bands[0] == pytest.approx(bands[1], rel=1e-3)
    result.write_set("Own", tmp_path)
    assert np.array(pf.PdfSet(tmp_path / "Own").band(lambda one: one.xf(0.01, 10, "g"))) == pytest.approx(
        bands[0], rel=0.02
    )
    with pytest.raises(pf.InputError, match="no card"):
        result.member(1)


def test_a_residual_of_the_tables_is_averaged_with_the_data(data):
    plain = pf.fit(pf.FitProblem(PARAMETERS, model, [data], accuracy=1e-4), hessian_tolerance=1)
    value, minus, plus = plain.band(lambda table: table.moment("g", 2, 10), x_min=1e-8, scales=[10])
    error = (minus + plus) / 2

    def lattice(p, tables):
        return [(tables[0].moment("g", 2, 10) - value - error) / error]

    block = pf.ResidualBlock("lattice", lattice, points=[(1e-8, 10), (0.5, 10)])
    result = pf.fit(
        pf.FitProblem(PARAMETERS, model, [data], residuals=[block], accuracy=1e-4), hessian_tolerance=1
    )
    central, minus, plus = result.band(lambda table: table.moment("g", 2, 10), x_min=1e-8, scales=[10])
    assert (central - value, (minus + plus) / 2) == pytest.approx((error / 2, error / 2**0.5), rel=0.05)
    assert (result.chi2 - plain.chi2, result.residual_chi2) == pytest.approx((0.5, 0.25), abs=0.03)


def line(p):
    return (p["a"] + p["b"] * LINE - 1 - 2 * LINE) / 0.1


def slopes_of_line(p):
    return {"a": 10, "b": 10 * LINE}


@pytest.mark.parametrize(
    "jacobian", [None, slopes_of_line, lambda p: 10 * np.vander(LINE, 2, increasing=True)]
)
def test_a_straight_line_has_the_textbook_covariance(jacobian):
    result = pf.fit(pf.FitProblem({"a": 0, "b": 0}, residuals=[pf.ResidualBlock("line", line, jacobian)]))
    design = 10 * np.vander(LINE, 2, increasing=True)
    assert result.members[0] == pytest.approx([1, 2]) and result.steps == 1
    assert result.covariance == pytest.approx(np.linalg.inv(design.T @ design), rel=1e-5)


def test_a_jacobian_counts_through_the_sum_rules(data):
    def fitted(jacobian):
        block = pf.ResidualBlock("norm", lambda p: [(p["Ag"] - 1.9) / 0.02], jacobian)
        return pf.fit(pf.FitProblem(PARAMETERS, model, [data], residuals=[block], accuracy=1e-4))

    given, found = fitted(lambda p: {"Ag": 50}), fitted(None)
    assert (
        given.covariance == pytest.approx(found.covariance, rel=1e-3) and given.parameters["Ag"].error < 0.02
    )


def test_a_jacobian_that_is_right_at_the_start_alone_is_replaced():
    def decay(p):
        return (p["a"] * np.exp(-p["b"] * LINE) - 3 * np.exp(-LINE)) / 0.01

    def without_amplitude(p):
        return {"a": np.exp(-p["b"] * LINE) / 0.01, "b": -LINE * np.exp(-p["b"] * LINE) / 0.01}

    with pytest.warns(pf.ResultWarning, match="at the minimum the Jacobian of 'decay'"):
        result = pf.fit(
            pf.FitProblem({"a": 1, "b": 1}, residuals=[pf.ResidualBlock("decay", decay, without_amplitude)])
        )
    assert np.array_equal(
        result.covariance,
        pf.fit(pf.FitProblem({"a": 1, "b": 1}, residuals=[pf.ResidualBlock("decay", decay)])).covariance,
    )


@pytest.mark.parametrize("given", [np.ma.masked_equal([1.0, 0.0], 0), np.array([1j]), np.ones(2, np.float32)])
def test_residuals_that_would_be_misread_are_refused(given):
    with pytest.raises(TypeError, match="double precision"):
        pf.fit(pf.FitProblem({"a": 0}, residuals=[pf.ResidualBlock("odd", lambda p: given)]))


def test_a_warning_within_a_block_is_given_once(data):
    block = pf.ResidualBlock(
        "lattice", lambda p, tables: [(tables[0].moment("g", 2, 10) - 0.45) / 0.01], points=[(1e-4, 10)]
    )
    with pytest.warns(pf.ResultWarning, match="is extrapolated") as caught:
        pf.fit(pf.FitProblem(PARAMETERS, model, [data], residuals=[block], accuracy=1e-5))
    assert len(caught) == 1


def test_replicas_of_a_problem_run_on_dask(data):
    from dask.distributed import Client

    problem = pf.FitProblem(PARAMETERS, model, [data.cut(q2_min=10)], accuracy=1e-4)
    here = pf.fit(pickle.loads(pickle.dumps(problem)), replicas=2)
    with Client(processes=False, n_workers=1, dashboard_address=None) as client:
        there = pf.fit(problem, replicas=2, client=client)
    assert np.all(np.abs(there.members - here.members) <= 0.03 * np.sqrt(np.diag(here.covariance)))
    assert here.comparison.chi_square.points == 24 and "members" in dict(there.comparison.points.json_entries)


def test_a_result_is_pickled_with_its_problem():
    result = pf.fit(pf.FitProblem({"a": 0, "b": 0}, residuals=[pf.ResidualBlock("line", line)]), replicas=3)
    again = pickle.loads(pickle.dumps(result))
    assert np.array_equal(pf.fit(again.problem, replicas=3).members, result.members)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        (
            {"residuals": [pf.ResidualBlock("line", line, lambda p: {"a": 10, "b": LINE})]},
            "Jacobian of 'line' .* in b,",
        ),
        ({"residuals": [pf.ResidualBlock("line", line, lambda p: [1, 2])]}, "6 rows of 2"),
        ({"residuals": [pf.ResidualBlock("line", lambda p: [np.nan])]}, "'line' is nan"),
        ({}, "no data"),
        ({"parameters": {"a": pf.FitParameter(0, min=1)}}, "for a, .*bounds"),
        ({"parameters": {"a": pf.FitParameter(0, fixed=True)}}, "nothing to fit"),
        ({"parameters": {"a": 0, "b": pf.SumRule("momentum", 1)}}, "for b, .*input that the model lacks"),
    ],
)
def test_bad_problems_are_refused(fields, message):
    with pytest.raises(pf.InputError, match=message):
        pf.fit(pf.FitProblem(**{"parameters": {"a": 0, "b": 0}} | fields))


def test_an_exception_of_the_users_tells_the_best_point():
    def fails_later(p):
        return line(p) if p["a"] < 0.5 else {}["mistake"]

    with pytest.warns(pf.ResultWarning, match="best point so far"), pytest.raises(KeyError):
        pf.fit(pf.FitProblem({"a": 0, "b": 0}, residuals=[pf.ResidualBlock("line", fails_later)]))
