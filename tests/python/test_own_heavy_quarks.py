"""Structure functions of a hadron that has heavy quarks of its own, such as fitted or intrinsic charm."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
import toy_sets
from scipy.special import beta

import partonflow as pf

CHARM, BOTTOM = 1.5, 4.5
UNMIXED = np.eye(3).tolist()
FIXED = pf.DisSettings(scheme="fixed-flavour", masses={"charm": CHARM}, ckm=UNMIXED)
FONLL = pf.DisSettings(scheme="FONLL")
NAMES = np.array(["F2", "FL", "F2_Z", "FL_Z", "xF3_Z", "F2_nubar", "FL_nubar", "xF3_nubar"])
X = np.array([1e-3, 0.1, 0.4])[:, None]
LIGHT = pf.Input(1.2, pf.preset("les-houches"))
CF = 4 / 3


def heavy(x):
    return 2 * x**1.5 * (1 - x) ** 4 + 0.01 * x**-0.1 * (1 - x) ** 8


def with_heavy(size=0.2, quark="c", q=1.2):
    def xf(x):
        values = LIGHT(x)
        for name in (quark, quark + "bar"):
            values[:, pf.FLAVOURS.index(name)] = size * heavy(x)
        return values

    return pf.Input(q, xf)


def theory(order="NLO", alpha_s=0.3, at=1.2, ratio=1.0, masses="pole", intrinsic=False):
    ratios = {"charm": ratio, "bottom": ratio}
    return pf.Theory(
        order, pf.AlphaS(alpha_s, at), pf.VariableFlavours(CHARM, BOTTOM, np.inf, masses, ratios, intrinsic)
    )


def evolved(of, start, **options):
    return pf.evolve(of, start, **{"x_min": 1e-4, "q_max": 20, "accuracy": 1e-7, **options})


def unevolved(q, order="NLO", alpha_s=0.3, quark="c"):
    fixed = pf.Theory(order, pf.AlphaS(alpha_s, q), pf.FixedFlavours(3))
    return evolved(fixed, pf.Input(q, lambda x: {quark: heavy(x)}), x_min=1e-7, q_max=1.01 * q)


def values(table, q, settings=FONLL, names=NAMES, x=X):
    return pf.structure_function(table, names, x, q, settings=settings)


def departure(got, want):
    return np.max(abs(got - want) / abs(want).max(axis=-1, keepdims=True))


# From the coefficient functions of yadism 0.13.12, for NAMES.
# fmt: off
MASSIVE = [
    (0.001, 0.6, [0.0130800475, 0.0123290427, 0.00845724833, 0.00188521428, 0.00114864155,
                  0.230521387, 0.192299394, 0.0358560577]),
    (0.3, 1.2, [0.0186078853, 0.0156846622, 0.0106602224, 0.00131283477, 0.00298526196,
                0.307173516, 0.174693619, 0.129756945]),
    (0.03, 4, [0.0129435558, 0.00324266853, 0.00859118281, 0.000889521382, 0.00443956599,
               0.057559039, 0.00670581048, 0.0478488368]),
    (0.3, 4, [0.0264184626, 0.00769172138, 0.0160414359, 0.00103976735, 0.00908102289,
              0.125019771, 0.0151193464, 0.108528888]),
    (0.2, 60, [0.0263792496, 0.00182275288, 0.0170119094, 0.00119214563, 0.0104024048,
               0.118790735, 0.00832961648, 0.10857627]),
]
# fmt: on


@pytest.mark.parametrize(("x", "q", "want"), MASSIVE)
@pytest.mark.parametrize(("quark", "sign"), [("c", 1), ("bbar", -1)])
def test_the_massive_terms_are_those_of_another_code(x, q, want, quark, sign):
    if quark == "c":
        assert values(unevolved(q), q, FIXED, x=x) == pytest.approx(want, rel=2e-8)
        return
    # Only Q over the mass matters. An antibottom has a quarter of the squared charge, and takes the same W.
    settings = replace(FIXED, masses={"charm": CHARM, "bottom": 3 * CHARM}, ckm=[[0, 0, 1], [0] * 3, [0] * 3])
    got = values(unevolved(3 * q, quark=quark), 3 * q, settings, NAMES[[0, 1, 5, 6, 7]], x)
    assert got == pytest.approx(np.array(want)[[0, 1, 5, 6, 7]] * [0.25, 0.25, 1, 1, sign], rel=2e-8)


@pytest.mark.parametrize("damping", [True, False])
def test_fonll_damps_only_the_massless_terms_less_the_limit_of_another_code(damping):
    x, q, massive = MASSIVE[2]
    limit = [4.5 * 0.0118576346, 4.5 * 0.00082234515, 0.0469595058]
    # The difference of charm and anticharm radiates no other parton at NLO.
    start = pf.Input(1.2, lambda x: {"c": heavy(x), "cbar": -heavy(x)})
    table = evolved(theory(at=q, intrinsic=True), start)
    got, massless = (
        values(table, q, pf.DisSettings(scheme=scheme, damping=damping, ckm=UNMIXED), NAMES[5:], x)
        for scheme in ("FONLL", "massless")
    )
    factor = (1 - (CHARM / q) ** 2) ** 2 if damping else 1
    assert got == pytest.approx(massive[5:] + factor * (massless - limit), rel=1e-6)


@pytest.mark.parametrize("q", [3e4, 3e7])
def test_far_above_the_mass_the_second_moments_are_the_massless_ones_with_the_matching(q):
    a, momentum = 0.3 / (2 * np.pi), 2 * beta(2.5, 5) + 0.01 * beta(0.9, 9)
    f2 = 1 + a * CF * (1 / 6 - 17 / 9 - 4 / 3 * np.log((q / CHARM) ** 2))
    fl, xf3 = a * CF * 2 / 3, f2 - a * CF * 5 / 6
    vector = 0.5 - 4 / 3 * FIXED.sin2_theta_w
    z = vector**2 + 0.25
    want = momentum * np.array(
        [4 / 9 * f2, 4 / 9 * fl, z * f2, z * fl, vector * xf3, 2 * f2, 2 * fl, 2 * xf3]
    )
    table = unevolved(q)
    got = [pf.structure_function_moment(table, str(name), 2, q, FIXED) for name in NAMES]
    assert got == pytest.approx(want, rel=2e-6)


def test_a_soft_photon_sees_the_charge_without_a_correction():
    def correction(q):
        lowest, next_order = (values(unevolved(q, order), q, FIXED, "F2", 0.2 * q) for order in ("LO", "NLO"))
        return next_order / lowest - 1

    assert abs(correction(0.015)) < 1e-4 and correction(0.03) / correction(0.015) == pytest.approx(4, rel=0.2)


def test_charm_turns_into_massive_bottom_as_a_light_quark_does():
    settings = replace(FIXED, masses={"charm": CHARM, "bottom": BOTTOM})
    charm, up = (
        values(unevolved(6, "LO", quark=quark), 6, replace(settings, ckm=ckm), NAMES[5:])
        for quark, ckm in (("c", [[0] * 3, [0, 0, 1], [0] * 3]), ("u", [[0, 0, 1], [0] * 3, [0] * 3]))
    )
    assert charm[:, 0] == pytest.approx(2 * heavy(X[:, 0] * (1 + (BOTTOM / 6) ** 2)), rel=1e-6)
    assert charm == pytest.approx(up, rel=1e-6)


@pytest.mark.parametrize("damping", [True, False])
@pytest.mark.parametrize("intrinsic", [True, False])
@pytest.mark.parametrize(("quark", "mass", "ratio"), [("c", CHARM, 1), ("c", CHARM, 1.6), ("b", BOTTOM, 1)])
def test_fonll_at_nlo_is_continuous_up_to_the_next_order(quark, mass, ratio, intrinsic, damping):
    settings = replace(FONLL, damping=damping, ckm="full")
    table = evolved(theory(alpha_s=0.002, ratio=ratio, intrinsic=intrinsic), with_heavy(1, quark))
    below, above = (values(table, ratio * mass * side, settings) for side in (1 - 1e-9, 1 + 1e-9))
    # A wrong term of order alpha_s would give 1e-4.
    assert departure(above, below) < 3e-6
    assert departure(values(evolved(table.theory, LIGHT), ratio * mass, settings), above) > 0.03


@pytest.mark.parametrize("ratio", [1, 1.6])
def test_the_matching_and_the_scales_matter_only_at_the_next_order(ratio):
    def changes(alpha_s):
        matched = evolved(theory(alpha_s=alpha_s, ratio=ratio, intrinsic=True), with_heavy(1))
        start = pf.Input(4, lambda x: matched.xf(x, 4), x_min=1e-4)
        plain = evolved(theory(alpha_s=alpha_s, ratio=ratio), start, q_min=1.2, accuracy=1e-6)
        fixed = evolved(replace(matched.theory, flavours=pf.FixedFlavours(3)), with_heavy(1))
        moved = replace(FONLL, mu_r2_over_q2=0.6, mu_f2_over_q2=1.3)
        pairs = [(values(plain, q), values(matched, q)) for q in (1.3, 3)]
        pairs.append((values(matched, 3, moved), values(matched, 3)))
        pairs.append((values(fixed, 3, replace(FIXED, ckm=FONLL.ckm)), values(matched, 3)))
        return np.array([departure(*(one[1:, :5] for one in pair)) for pair in pairs])

    assert changes(0.02) / changes(0.01) == pytest.approx(4, rel=0.1)


@pytest.mark.parametrize("name", ["F2", "FL_Z", "F2_nubar"])
def test_the_mass_scheme_matters_only_at_the_next_order(name):
    def change(alpha_s):
        table = unevolved(2, alpha_s=alpha_s)
        pole = replace(FIXED, masses={"charm": CHARM * (1 + 4 / 3 * alpha_s / np.pi)})
        msbar = replace(FIXED, masses={"charm": CHARM, "scheme": "msbar"})
        return np.subtract(*(values(table, 2, one, name, 0.4) for one in (pole, msbar)))

    assert change(0.02) / change(0.01) == pytest.approx(4, rel=0.05)


@pytest.mark.parametrize(("order", "intrinsic"), [("LO", False), ("NLO", True), ("NNLO", False)])
def test_fonll_is_massless_far_above_the_masses(order, intrinsic):
    table = evolved(theory(order, intrinsic=intrinsic), with_heavy(1), q_max=3000)
    assert 0 < departure(values(table, 3000), values(table, 3000, None)) < 1e-4


@pytest.mark.parametrize("size", [0, 0.2])
@pytest.mark.parametrize("quark", ["c", "b"])
def test_it_does_not_matter_how_the_table_came_about(size, quark):
    of = theory("NNLO")
    start = with_heavy(size, quark)
    whole = evolved(of, start)
    others = [evolved(of, start, scales=[3, 6]), pf.Operator(pf.Evolver(of, x_min=1e-4), start).evolve(start)]
    others += [pickle.loads(pickle.dumps(table)) for table in (whole, others[0])]
    for q in (2, 10):
        again = pf.Input(q, lambda x, q=q: whole.xf(x, q), x_min=1e-4)
        others.append(evolved(of, again, q_min=2, accuracy=1e-6))
    for q in (3, 6):
        for other in others:
            assert departure(values(other, q), values(whole, q)) < 1e-5


@pytest.mark.filterwarnings("ignore::partonflow.ResultWarning")
@pytest.mark.parametrize(
    "of",
    [
        replace(theory("NNLO"), solution="truncated"),
        replace(theory("NNLO"), recombination=pf.Recombination(3.0, 1.0)),
        replace(theory(), qed=pf.Qed()),
        theory(intrinsic=True),
    ],
)
def test_a_loaded_table_that_cannot_retrace_its_input_has_a_larger_error(of):
    table = evolved(of, with_heavy(), q_min=1.8, accuracy=1e-6)
    loaded = pickle.loads(pickle.dumps(table))
    predictor = pf.Predictor(table, ["F2_charm", "F2_nubar"], X, 2, settings=FONLL)
    change = abs(predictor.values(loaded) - predictor.values(table))
    assert np.all(change < predictor.errors(loaded))
    assert np.all(predictor.errors(loaded)[0] < 0.2 * predictor.values(table)[0])


@pytest.mark.filterwarnings("ignore::partonflow.ResultWarning")
@pytest.mark.parametrize("order", ["NLO", "NNLO"])
@pytest.mark.parametrize(("quark", "q"), [("c", 1.52), ("c", 2.5), ("c", 10), ("b", 4.6)])
def test_the_errors_cover_an_intrinsic_matching_that_is_undone_to_first_order(order, quark, q):
    whole = evolved(theory(order, intrinsic=True), with_heavy(1, quark))
    again = evolved(whole.theory, pf.Input(q, lambda x: whole.xf(x, q), x_min=1e-4), accuracy=1e-6)
    name = {"c": "F2_charm", "b": "F2_bottom"}[quark]
    predictor = pf.Predictor(whole, name, np.linspace(0.01, 0.8, 40), [[1.05 * q], [15]], settings=FONLL)
    true, errors = predictor.values(whole), predictor.errors(again)
    change = abs(predictor.values(again) - true)
    assert np.all(change < errors) and np.all(errors.max(axis=1) < 30 * change.max(axis=1))
    # At small x the approximations to the massive terms at NNLO give the larger error.
    assert predictor.errors(whole)[:, 15:].max() < 1e-5 * true.max()


def test_a_heavy_quark_that_another_evolution_has_radiated_is_not_the_hadrons_own():
    radiated = evolved(theory(), LIGHT)

    def added(factor):
        def xf(x):
            return radiated.xf(x, 2) * [factor if name in ("c", "cbar") else 1 for name in pf.FLAVOURS]

        table = evolved(theory(), pf.Input(2, xf, x_min=1e-4), accuracy=1e-6)
        return (values(table, 2, FONLL, "F2", 0.01) - values(radiated, 2, FONLL, "F2", 0.01)) / (factor - 1)

    # The damping at 2 GeV is 0.19.
    charm = 8 / 9 * radiated.xf(0.01, 2, "c")
    assert added(1.02) / charm == pytest.approx(0.19, rel=0.1)
    assert added(1.5) / charm > 0.8


@pytest.mark.parametrize("q", [1.2, 1.7])
def test_derivatives_and_the_matrix_hold_the_own_quark(q):
    evolver = pf.Evolver(theory("NNLO"), x_min=1e-3, q_max=5, x_max=0.6, accuracy=1e-7)
    directions = [pf.Direction(lambda x: {"c": heavy(x), "cbar": heavy(x)}), pf.Direction(alpha_s=1)]
    found = pf.Derivatives(evolver, with_heavy(0.2, q=q), directions)
    predictor = pf.Predictor(found.table, ["F2_charm", "xF3_nu"], X, 2.5, settings=FONLL)

    def at(size=0.2, alpha_s=0.3):
        return predictor.values(evolver.with_theory(theory("NNLO", alpha_s)).evolve(with_heavy(size, q=q)))

    of_size, of_alpha_s = found.predictions(predictor)
    assert of_size == pytest.approx((at(0.3) - at(0.1)) / 0.2, rel=1e-5)
    assert of_alpha_s == pytest.approx((at(alpha_s=0.3002) - at(alpha_s=0.2998)) / 4e-4, rel=2e-4)
    if q < CHARM:
        matrix = pf.prediction_matrix(evolver, with_heavy(0), predictor)
        assert np.tensordot(matrix.values, with_heavy(0.2)(matrix.x), 2) == pytest.approx(at(), rel=1e-4)


def test_moments_and_target_mass_corrections_hold_the_own_quark():
    table, q = evolved(theory(), with_heavy(1)), 2
    y = np.geomspace(1e-4, 1, 4001)
    f2 = values(table, q, FONLL, "F2_charm", y)
    moment = pf.structure_function_moment(table, "F2_charm", 3, q, FONLL)
    assert moment == pytest.approx(np.trapezoid(y**2 * f2, np.log(y)), rel=1e-5)

    x, rho = 0.3, (FONLL.nucleon_mass / q) ** 2
    r = (1 + 4 * rho * x**2) ** 0.5
    y = np.linspace(2 * x / (1 + r), 1, 4001)
    f2 = values(table, q, FONLL, "F2_charm", y)
    first, second = (np.trapezoid(f2 / y**2 * factor, y) for factor in (1, y - y[0]))
    want = (x / y[0]) ** 2 / r**3 * f2[0] + 6 * rho * x**3 / r**4 * first + 12 * rho**2 * x**4 / r**5 * second
    assert values(table, q, replace(FONLL, target_mass=True), "F2_charm", x) == pytest.approx(want, rel=1e-5)


@pytest.mark.parametrize("q0", [1.2, 1.7, 10])
def test_the_error_estimate_covers_a_coarse_grid(q0):
    names, x = ["F2_charm", "FL_charm", "F2_nubar_charm"], np.array([0.01, 0.3, 0.5, 0.65])[:, None]
    coarse, fine = (
        evolved(theory(), with_heavy(q=q0), q_min=1.2, accuracy=accuracy) for accuracy in (1e-3, 1e-7)
    )
    for q in (1.3, 2, 5):
        predictor = pf.Predictor(coarse, names, x, q, settings=FONLL)
        assert np.all(abs(predictor.values(coarse) - predictor.values(fine)) <= predictor.errors(coarse))


@pytest.mark.parametrize("is_written_below", [True, False])
def test_a_set_as_it_stands_has_its_own_charm_at_any_scale(tmp_path, monkeypatch, is_written_below):
    table = evolved(toy_sets.THEORY, with_heavy(q=toy_sets.START), x_min=1e-6, q_max=100)

    class Written:
        nf, alpha_s = table.nf, table.alpha_s

        def xf(self, x, q, nf):
            keep = [is_written_below or nf > 3 or name not in ("c", "cbar") for name in pf.FLAVOURS]
            return table.xf(x, q, nf=nf) * keep

    monkeypatch.setattr(toy_sets, "evolved", lambda _: Written())
    member = toy_sets.write(tmp_path / "Charmed").member()
    for q in (2, 6):
        got = values(member.table(scales=[q], x_min=1e-3), q, FONLL, "F2_charm")
        assert got == pytest.approx(values(table, q, FONLL, "F2_charm"), rel=1e-3)


@pytest.mark.parametrize("damping", ["true", "false"])
@pytest.mark.parametrize("evolve", ["true", "false"])
def test_the_fitted_charm_of_nnpdf_is_not_damped(public, evolve, damping):
    card = f"input: {{lhapdf: NNPDF40_nnlo_as_01180, evolve: {evolve}}}\n"
    card += f"structure_functions: {{scheme: FONLL, damping: {damping}}}\n"
    results = pf.Card.parse(card + "output: {Q: [2, 3], x: [0.4], columns: [F2_charm]}").run()
    # From the coefficient functions of yadism 0.13.12 with the charm at Q, which differs at order alpha_s^2.
    assert results["F2_charm"] == pytest.approx([0.0061, 0.0063], rel=0.15)
