"""F1, F3, g1, R, the spin asymmetries and the neutrino cross sections, against the parton model."""

import numpy as np
import pytest
from scipy.integrate import quad

import partonflow as pf

MASS, W_MASS = 0.938272, 80.369
# G^2 M / pi, in 1e-38 cm^2/GeV.
STRENGTH = 1.1663787e-5**2 * MASS / np.pi * 0.3893793721e11
X = np.array([0.02, 0.2, 0.6])
FORMULAS = "ubar: 0.1 * (1-x)^7, u: 2.1875 * x^0.5 * (1-x)^3 + ubar, d: 1.23046875 * x^0.5 * (1-x)^4"
PROTON = f"{{Q: 2, formula: {{{FORMULAS}, g: 3 * (1-x)^5}}}}"
THEORY = "order: LO, flavours: {fixed: 4}"
PLAIN = f"theory: {{{THEORY}}}\ninput: {PROTON}\n"
SPIN = f"""theory: {{{THEORY}, kind: polarised}}
input: {{Q: 2, formula: {{u: 2 * x * (1-x)^3, d: -0.9 * x * (1-x)^4}}}}
"""
BOTH = SPIN + f"denominator: {{theory: {{kind: unpolarised}}, input: {PROTON}}}\n"


def quarks(x):
    """x times u, d and ubar at Q = 2 GeV."""
    sea = 0.1 * (1 - x) ** 7
    return 2.1875 * x**0.5 * (1 - x) ** 3 + sea, 1.23046875 * x**0.5 * (1 - x) ** 4, sea


def with_charges(up, down, protons):
    return protons * (4 * up + down) / 9 + (1 - protons) * (up + 4 * down) / 9


def f1(x, protons=1.0):
    u, d, ubar = quarks(x)
    return with_charges(u + ubar, d, protons) / (2 * x)


def g1(x, protons=1.0):
    return with_charges(2 * x * (1 - x) ** 3, -0.9 * x * (1 - x) ** 4, protons) / (2 * x)


def columns(card, names, *overrides, errors=False):
    output = f"output={{x: {X.tolist()}, Q: [2], columns: [{names}]}}"
    return pf.Card.parse(card, [output, *overrides]).run(errors=errors)


def table_of(card, *overrides):
    return pf.Card.parse(card, overrides).table(x_min=0.005, q_max=50)


def measured(folder, observable, values, x=X, header="", more=""):
    rows = "".join(f"{at},4,{value},0.001{more}\n" for at, value in zip(x, values, strict=True))
    (folder / "data.csv").write_text(f"x,Q2,value,stat{header}\n{rows}")
    return folder / "data.csv", dict(zip(("observable", "target"), observable.split(), strict=True))


def test_f1_f3_and_g1_are_those_of_the_parton_model():
    found, (u, d, ubar) = columns(PLAIN, "F1, F3_nu, F3_nuavg"), quarks(X)
    assert found["F1"] == pytest.approx(f1(X), rel=1e-5)
    assert found["F3_nu"] == pytest.approx(2 * (d - ubar) / X, rel=1e-5)
    assert found["F3_nuavg"] == pytest.approx((u + d - ubar) / X, rel=1e-5)
    assert columns(SPIN, "g1")["g1"] == pytest.approx(g1(X), rel=1e-5)


def test_r_is_that_of_altarelli_and_martinelli():
    found = columns(PLAIN, "R, xF1, alpha_s", "theory.order=NLO", errors=True)

    def integrand(z, x):
        return x**2 / z**3 * (8 / 3 * 2 * z * f1(z) + 4 * 10 / 9 * (1 - x / z) * 3 * (1 - z) ** 5)

    fl = found["alpha_s"] / (2 * np.pi) * [quad(integrand, x, 1, args=(x,))[0] for x in X]
    assert found["R"] == pytest.approx(fl / (2 * found["xF1"]), rel=1e-5)
    assert (abs(found["R"] - fl / (2 * found["xF1"])) <= found["R_error"]).all()
    assert (found["R_error"] < 1e-4 * found["R"]).all()


def test_r_keeps_its_place_among_other_points_and_has_slopes():
    card = pf.Card.parse(PLAIN, ["theory.order=NLO"])
    evolver = pf.Evolver(card.theory(), x_min=0.005, q_max=10)

    def start(gluon):
        return pf.Input(2.0, lambda x: {"u": quarks(x)[0], "d": quarks(x)[1], "g": gluon * (1 - x) ** 5})

    along = pf.Derivatives(evolver, start(3), [pf.Direction(input=lambda x: {"g": (1 - x) ** 5})])
    mixed = pf.Predictor(along.table, ["R_nu", "F2", "R_NC_charm"], X, [3, 4, 5])

    def by_hand(gluon):
        names = [["FL_nu", "F2", "FL_NC_charm"], ["xF1_nu", "F2", "xF1_NC_charm"]]
        above, below = pf.structure_function(evolver.evolve(start(gluon)), names, X, [3, 4, 5])
        return above / [2 * below[0], 1, 2 * below[2]]

    assert mixed.values(along.table) == pytest.approx(by_hand(3), rel=1e-5)
    assert along.predictions(mixed)[0] == pytest.approx((by_hand(3.01) - by_hand(2.99)) / 0.02, rel=2e-3)
    with pytest.raises(pf.InputError, match="not linear"):
        pf.prediction_matrix(evolver, start(3), mixed)


def test_neutrino_cross_sections_are_those_of_the_parton_model():
    table, y, (u, d, ubar) = table_of(PLAIN), np.array([0.1, 0.5, 1]), quarks(X)
    factor = 2 * STRENGTH / (1 + 4 / W_MASS**2) ** 2
    # A neutrino's helicity is not the beam's to choose.
    settings = pf.DisSettings(polarisation=0.5)
    nu, nubar = pf.structure_function(table, [["dsigma_nu"], ["dsigma_nubar"]], X, 2, y, settings)
    assert nu == pytest.approx(factor * (d + (1 - y) ** 2 * ubar), rel=1e-4)
    assert nubar == pytest.approx(factor * (1 - y) ** 2 * u, rel=1e-4, abs=1e-6)


def test_a_neutrinos_y_follows_from_the_energy():
    energy, (_, d, ubar) = 150, quarks(X)
    y = 4 / (2 * MASS * energy * X)
    found = columns(PLAIN, "dsigma_nu", f"structure_functions.sqrt_s={np.sqrt(MASS**2 + 2 * MASS * energy)}")
    assert found["dsigma_nu"] == pytest.approx(
        2 * STRENGTH * (d + (1 - y) ** 2 * ubar) / (1 + 4 / W_MASS**2) ** 2, rel=1e-5
    )


@pytest.mark.parametrize(("beam", "sign"), [("nu", 1), ("nubar", -1)])
def test_the_target_mass_adds_its_term_to_the_cross_section(beam, sign):
    table, settings = table_of(PLAIN, "theory.order=NLO"), pf.DisSettings(target_mass=True)
    x, q, y = 0.6, 2.5, 0.8
    names = [f"{name}_{beam}" for name in ("xF1", "F2", "xF3", "dsigma")]
    xf1, f2, xf3, found = pf.structure_function(table, names, x, q, y, settings)
    energy = q**2 / (2 * MASS * x * y)
    terms = y**2 * xf1 + (1 - y - MASS * x * y / (2 * energy)) * f2 + sign * y * (1 - y / 2) * xf3
    assert found == pytest.approx(STRENGTH * terms / (1 + q**2 / W_MASS**2) ** 2, rel=1e-9)


@pytest.mark.parametrize(("target", "protons"), [("proton", 1), ("neutron", 0), ("He3", 2 / 3)])
def test_an_asymmetry_has_both_sides_on_one_target(tmp_path, target, protons):
    right = g1(X, protons) / f1(X, protons)
    found = columns(BOTH, "A1, g1, g1_over_F1", f"structure_functions.target={target}", errors=True)
    assert found["A1"] == pytest.approx(right, rel=1e-5, abs=1e-7)
    assert list(found["g1_over_F1"]) == list(found["A1"])
    assert (abs(found["A1"] - right) <= found["A1_error"]).all()
    file, options = measured(tmp_path, f"A1 {target}", right)
    compared = pf.compare(pf.Card.parse(BOTH), file, **options).points["prediction"]
    assert compared == pytest.approx(right, rel=1e-5, abs=1e-7)
    from_tables = pf.read_data(file, **options).predict(table_of(SPIN), denominator=table_of(PLAIN))
    assert from_tables == pytest.approx(right, rel=1e-4, abs=1e-6)


def test_a_ratio_of_polarised_targets_leaves_the_unpolarised_denominator_alone(tmp_path):
    file, options = measured(tmp_path, "g1 D:p", g1(X, 0.5) / g1(X))
    compared = pf.compare(pf.Card.parse(BOTH), file, **options).points["prediction"]
    assert compared == pytest.approx(g1(X, 0.5) / g1(X), rel=1e-5)


def test_a_fit_of_asymmetries_finds_the_value_and_its_error(tmp_path):
    file, _ = measured(tmp_path, "A1 proton", g1(X) / f1(X))
    card = BOTH.replace("u: 2 * x", "u: N * x") + "parameters: {N: 1}\n"
    found = pf.fit(pf.Card.parse(card + f"data: {{files: [{file}], observable: A1, target: proton}}"))
    slopes = 2 / 9 * (1 - X) ** 3 / f1(X)
    assert found.parameters["N"].value == pytest.approx(2, rel=1e-4)
    assert found.parameters["N"].error == pytest.approx(0.001 / np.linalg.norm(slopes), rel=1e-3)


@pytest.mark.parametrize(
    ("card", "override", "words"),
    [
        (SPIN, "description=none", "needs F1 from unpolarised"),
        (SPIN, "denominator.target=proton", "which is polarised"),
        (PLAIN, "denominator.target=proton", "needs theory.kind polarised"),
        (BOTH, "denominator.target=neutron", "on one target"),
        (BOTH, "denominator.nucleus.A=3", "different hadrons"),
        (BOTH, "structure_functions.target_mass=true", "(?i)a1 has no target-mass"),
    ],
)
def test_an_asymmetry_is_refused_without_its_f1(card, override, words):
    with pytest.raises(pf.InputError, match=words):
        columns(card, "A1", override)


def test_one_table_gives_no_asymmetry(tmp_path):
    table, (file, options) = table_of(SPIN), measured(tmp_path, "g1_over_F1 proton", X)
    with pytest.raises(pf.InputError, match="divide xg1 of the first by xF1"):
        pf.structure_function(table, "A1", 0.1, 3)
    with pytest.raises(pf.InputError, match="give their table as the denominator"):
        pf.read_data(file, **options).predict(table)
    with pytest.raises(pf.InputError, match=r"data\.csv: g1_over_F1 needs F1"):
        pf.compare(pf.Card.parse(SPIN), file, **options)


@pytest.mark.parametrize(("card", "observable"), [(BOTH, "F2"), (SPIN, "R"), (PLAIN, "g1"), (PLAIN, "A1")])
def test_data_of_the_other_kind_are_refused(tmp_path, card, observable):
    file, options = measured(tmp_path, f"{observable} proton", X)
    with pytest.raises(pf.InputError, match=rf"data\.csv: the data are {observable}, .* theory\.kind is"):
        pf.compare(pf.Card.parse(card), file, **options)


def test_y_may_exceed_one_by_rounding_alone(tmp_path):
    right = 2 * STRENGTH * quarks(0.2)[1] / (1 + 4 / W_MASS**2) ** 2
    file, options = measured(tmp_path, "dsigma_nu proton", [right], [0.2], ",sqrt_s", ",4.52")
    with pytest.warns(pf.ResultWarning, match=r"data\.csv:2: y is 1\.02"):
        found = pf.compare(pf.Card.parse(PLAIN), file, **options)
    assert found.points["prediction"] == pytest.approx([right], rel=1e-5)
    file, options = measured(tmp_path, "dsigma_nu proton", [right], [0.2], ",sqrt_s", ",4")
    with pytest.raises(pf.InputError, match=r"data\.csv:2: y is 1\.32"):
        pf.compare(pf.Card.parse(PLAIN), file, **options)


def test_a_cards_own_formula_may_bear_a_derived_name():
    found = columns(PLAIN, "R, F1, twice", "output.define={R: u / d, F1: F2, twice: 2 * R}")
    u, d, _ = quarks(X)
    assert found["twice"] == pytest.approx(2 * u / d, rel=1e-5)
    assert found["F1"] == pytest.approx(2 * X * f1(X), rel=1e-5)
    with pytest.raises(pf.InputError, match="before its formula"):
        columns(PLAIN, "twice", "output.define={twice: 2 * R, R: u / d}")


@pytest.mark.parametrize(("name", "words"), [("F3_nu", "put an x"), ("R", "no moments")])
def test_derived_observables_have_no_moments(name, words):
    with pytest.raises(pf.InputError, match=words):
        pf.structure_function_moment(table_of(PLAIN), name, 2, 3)


def test_an_asymmetry_is_cut_by_default_where_its_denominator_starts(tmp_path):
    file, options = measured(tmp_path, "A1 proton", g1(X) / f1(X))
    file.write_text(file.read_text() + "0.3,2,0.3,0.1\n")
    found = pf.compare(pf.Card.parse(BOTH, ["input.Q=1.3"]), file, **options).data_sets[0]
    assert (found.points, found.points_cut) == (3, 1)


def test_an_asymmetry_has_the_band_of_its_members_and_the_range_of_its_sets(tmp_path):
    ranges = {"x_min": 0.005, "q_min": 2, "q_max": 5}
    members = [pf.Card.parse(SPIN.replace("u: 2", f"u: {n}")).table(**ranges) for n in (2, 2.2, 1.8)]
    pf.write_set("spin", members, tmp_path, error_type="hessian")
    pf.write_set("plain", pf.Card.parse(PLAIN).table(**ranges), tmp_path)
    card = pf.Card.parse(
        f"input: {{lhapdf: {tmp_path / 'spin'}, member: all, evolve: false}}\n"
        f"denominator: {{input: {{lhapdf: {tmp_path / 'plain'}, evolve: false}}}}"
    )
    file, options = measured(tmp_path, "A1 proton", g1(X) / f1(X))
    found = pf.compare(card, file, **options).points
    assert found["prediction_plus"] == pytest.approx(0.2 * 2 / 9 * (1 - X) ** 3 / f1(X), rel=1e-3)
    file.write_text(file.read_text() + "0.3,2,0.3,0.1\n")
    with pytest.raises(pf.InputError, match=r"data\.csv:5: Q2 = 2 .* --q2-min 4"):
        pf.compare(card, file, q2_min=1, **options)
