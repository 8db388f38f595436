"""Polarised and transversity distributions and fragmentation functions, as users meet them."""

import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
import toy_sets as toy

import partonflow as pf

pytestmark = [
    pytest.mark.filterwarnings("error::partonflow.ResultWarning"),
    pytest.mark.filterwarnings("ignore:for fragmentation the matching"),
]

HELICITY = pf.preset("les-houches-polarised")
START = HELICITY.q
X = np.array([0.02, 0.1, 0.3, 0.6, 0.85])


def without_gluon(x):
    return HELICITY(x) * (np.array(pf.FLAVOURS) != "g")


def pions(x):
    favoured, other = 0.4 * x**-0.3 * (1 - x) ** 1.3, 0.25 * x**-0.2 * (1 - x) ** 3.5
    strange = 0.2 * x**-0.1 * (1 - x) ** 3
    return dict(
        u=favoured, dbar=favoured, d=other, ubar=other, s=strange, sbar=strange, g=5 * x**1.4 * (1 - x) ** 3
    )


INPUTS = {
    "polarised": HELICITY,
    "transversity": pf.Input(START, without_gluon),
    "fragmentation": pf.Input(START, pions),
}
each_kind = pytest.mark.parametrize("kind", INPUTS)


def theory_of(kind, order=None, **changes):
    order = order or ("NLO" if kind == "transversity" else "NNLO")
    theory = pf.Theory(order, pf.AlphaS(0.35, START), pf.VariableFlavours(1.5, 4.5, 175), kind=kind)
    return replace(theory, **changes)


@each_kind
def test_operators_batches_and_stored_copies_equal_the_direct_evolution(kind, tmp_path):
    evolver = pf.Evolver(theory_of(kind), accuracy=1e-5, x_min=0.01, q_max=20)
    table = evolver.evolve(INPUTS[kind])
    pf.Operator(evolver, INPUTS[kind]).save(tmp_path / "saved")
    operator = pf.Operator.load(tmp_path / "saved", theory_of(kind))
    assert operator.fits(INPUTS[kind])
    for other in [*operator.evolve_many([INPUTS[kind]] * 3), pickle.loads(pickle.dumps(table))]:
        assert other.theory.kind == kind and toy.departure(other.xf(X, 15), table.xf(X, 15), 1e-4) < 1e-5
    with pytest.raises(pf.InputError, match="another theory"):
        pf.Operator.load(tmp_path / "saved", replace(theory_of(kind), kind="unpolarised"))


@each_kind
@pytest.mark.parametrize("masses", ["pole", "msbar"])
def test_up_and_down_again_returns_the_input(kind, masses):
    theory = theory_of(kind, flavours=pf.VariableFlavours(1.5, 4.5, 175, masses), mu_r2_over_mu_f2=2)
    up = pf.evolve(theory, INPUTS[kind], accuracy=1e-7, x_min=0.01, scales=[8])
    again = pf.Input(8, lambda x: up.xf(x, 8), x_min=0.01)
    down = pf.evolve(theory, again, accuracy=1e-4, points=[(x, START) for x in X])
    assert toy.departure(down.xf(X, START), INPUTS[kind](X)) < 1e-4


@pytest.mark.filterwarnings("ignore:the accuracy reached")
@pytest.mark.parametrize(
    ("kind", "x_min"), [("polarised", 1e-9), ("transversity", 1e-9), ("fragmentation", 1e-5)]
)
def test_estimates_cover_the_error_down_to_small_x(kind, x_min):
    random, ratios = np.random.default_rng(1), []
    x, q = np.geomspace(x_min, 0.9, 31)[:, None], [1.6, 5, 100]
    for _ in range(3):
        rise, fall = random.uniform(-0.15, 0.3, (2, 13))
        start = pf.Input(
            START, lambda x, a=rise, b=fall: INPUTS[kind](x) * x[:, None] ** a * (1 - x[:, None]) ** b
        )
        table, finer = (
            pf.evolve(theory_of(kind), start, accuracy=a, x_min=x_min, q_max=100) for a in (1e-3, 1e-6)
        )
        error = abs(table.xf(x, q) - finer.xf(x, q))
        is_judged = (error > 0) & (abs(finer.xf(x, q)) > 1e-13)  # Not the rounding in an absent flavour.
        ratios += list(table.error(x, q)[is_judged] / error[is_judged])
    assert np.mean(np.array(ratios) >= 1) > 0.99 and np.median(ratios) < 100


@each_kind
def test_a_written_set_keeps_its_kind_and_betrays_it(kind, tmp_path):
    theory = theory_of(kind, "NLO")
    table = pf.evolve(theory, INPUTS[kind], x_min=0.01 if kind == "fragmentation" else 1e-4, q_max=30)
    pf.write_set("S", table, tmp_path, accuracy=1e-3, particle=211 if kind == "fragmentation" else None)
    of_set = pf.PdfSet(tmp_path / "S")
    assert of_set.theory() == theory and of_set.check().kind == kind
    points = [(x, 20) for x in X[:-1]]
    assert (
        toy.departure(pf.evolve(theory, of_set.input(), points=points).xf(X[:-1], 20), table.xf(X[:-1], 20))
        < 1e-3
    )
    with pytest.warns(pf.ResultWarning, match=f"suggests the kind {kind}, but theory.kind is unpolarised"):
        pf.evolve(replace(theory, kind="unpolarised"), of_set.input(), points=points)

    # As other codes write it.
    info = tmp_path / "S/S.info"
    info.write_text("".join(line for line in info.open() if not line.startswith("Partonflow")))
    of_set = pf.PdfSet(tmp_path / "S")
    assert of_set.theory().kind == (kind if kind == "fragmentation" else "unpolarised")
    assert of_set.check().kind == kind


def test_an_input_of_another_kind_draws_a_warning(tmp_path):
    for start in (toy.write(tmp_path / "S").input(), pf.preset("les-houches")):
        with pytest.warns(pf.ResultWarning, match="unpolarised, but theory.kind is polarised"):
            pf.evolve(replace(toy.THEORY, kind="polarized"), start, points=[(0.1, 10)])
    with pytest.warns(pf.ResultWarning, match="polarised, but theory.kind is unpolarised"):
        pf.evolve(pf.Theory(), HELICITY, points=[(0.1, 10)])
    assert pf.Card.parse("input: {preset: les-houches-polarised}").theory().kind == "polarised"


def test_a_set_holds_one_kind(tmp_path):
    tables = [
        pf.evolve(theory_of(kind, "LO"), INPUTS["transversity"], x_min=0.1, q_max=2)
        for kind in ("polarised", "transversity")
    ]
    with pytest.raises(pf.InputError, match="a set for each kind"):
        pf.write_set("S", tables, tmp_path, accuracy=1e-2)


POLARISED = "input: {preset: les-houches-polarised}\n"
QUARK = "input: {Q: 2, formula: {u: x * (1 - x)^3}}\n"


@pytest.mark.parametrize(
    ("card", "words"),
    [
        (
            POLARISED + "theory: {recombination: {radius_fm: 1}}",
            "recombination has no meaning where theory.kind is polarised",
        ),
        (
            QUARK + "theory: {kind: fragmentation, recombination: {radius_fm: 1}}",
            "recombination has no meaning",
        ),
        (QUARK + "theory: {kind: transversity}", "theory.order: .*transversity.*NNLO; give the order NLO"),
        (POLARISED + "theory: {kind: transversity, order: LO}", "the input has a gluon"),
        (
            QUARK + "theory: {kind: fragmentation}\noutput: {columns: F2}",
            "f2 needs theory.kind unpolarised.*xF_ee",
        ),
        (QUARK + "theory: {kind: transversity, order: LO}\noutput: {columns: xg1}", "no structure functions"),
        (QUARK + "output: {columns: xg1}", "xg1 needs theory.kind polarised"),
        (QUARK + "output: {columns: tensor_charge}", "needs transversity"),
        (QUARK + "theory: {kind: polarisd}", "did you mean 'polarised'"),
        (POLARISED + "structure_functions: {target_mass: true}\noutput: {columns: xg1}", "no target-mass"),
        (
            QUARK
            + "theory: {kind: fragmentation}\nstructure_functions: {target: D}\noutput: {columns: xF_ee}",
            "no target",
        ),
        (
            QUARK + "theory: {kind: fragmentation}\noutput: {Q: 3, columns: xF_ee_bottom}",
            "below the threshold",
        ),
    ],
)
def test_what_has_no_meaning_is_refused_by_name(card, words):
    with pytest.raises(pf.InputError, match=words):
        pf.Card.parse(card).run()


def test_a_card_may_keep_its_own_formulas_under_the_new_names():
    results = pf.Card.parse(
        QUARK + "output: {Q: 2, x: 0.5, define: {xg1: 2 * u, Bjorken_Sum: xg1}, columns: [XG1, Bjorken_Sum]}"
    ).run()
    assert results.values[0, 2:] == pytest.approx(0.125)


@pytest.mark.parametrize("order", ["LO", "NLO", "NNLO"])
def test_the_bjorken_sum_rule(order):
    def beta(a, b):
        return math.gamma(a) * math.gamma(b) / math.gamma(a + b)

    axial = (
        1.3 * (beta(0.7, 4) + 3 * beta(1.7, 4))
        + 0.5 * (beta(0.7, 5) + 4 * beta(1.7, 5))
        + 0.02 * beta(0.3, 8)
    )
    table = pf.evolve(theory_of("polarised", order), HELICITY, accuracy=1e-4, scales=[10])
    a = table.alpha_s(10) / math.pi
    series = [1, -a, -(55 / 12 - 5 / 3) * a * a][: len(order) - 1]
    assert pf.bjorken_sum(table, 10) == pytest.approx(axial / 6 * sum(series), rel=3e-5)
    assert pf.bjorken_sum(table, 10, error=True) < 1e-4


def test_moments_of_g1_on_a_target_equal_its_integrals():
    table = pf.evolve(theory_of("polarised"), HELICITY, q_max=20)
    settings = pf.DisSettings(target="deuteron", mu_r2_over_q2=2, mu_f2_over_q2=0.5)
    nodes, weights = np.polynomial.legendre.leggauss(80)
    x = ((nodes + 1) / 2) ** 2
    values = pf.structure_function(table, "xg1", x, 10, settings=settings)
    want = np.sum(weights * x**1.5 * values)
    assert pf.structure_function_moment(table, "xg1", 3, 10, settings) == pytest.approx(want, rel=1e-6)
    with pytest.raises(pf.RangeError, match="at least 1"):
        pf.structure_function_moment(table, "xg1", 0.5, 10)


@pytest.mark.parametrize(
    ("kind", "name"), [("polarised", "xg1"), ("fragmentation", "xFT_ee"), ("fragmentation", "xFA_ee")]
)
@pytest.mark.parametrize("order", ["NLO", "NNLO"])
def test_the_scales_matter_only_beyond_the_order(kind, name, order):
    def change(coupling):
        theory = theory_of(kind, order, alpha_s=pf.AlphaS(coupling, 10), flavours=pf.FixedFlavours(4))
        table = pf.evolve(
            theory, replace(INPUTS[kind], q=10), accuracy=1e-8, x_min=0.1, x_max=0.7, q_min=5, q_max=20
        )
        settings = (pf.DisSettings(), pf.DisSettings(mu_r2_over_q2=2, mu_f2_over_q2=0.4))
        plain, moved = (pf.structure_function(table, name, 0.3, 10, settings=one) for one in settings)
        return moved - plain

    assert change(0.02) / change(0.01) == pytest.approx(2 ** (len(order) - 1), rel=0.1)


def test_the_tensor_charge_falls_as_a_power_of_the_coupling():
    card = (
        "theory: {kind: transversity, order: LO, flavours: {fixed: 4}}\n"
        + QUARK
        + "output: {Q: [2, 50], x: 0.1, columns: [tensor_charge, alpha_s]}"
    )
    results = pf.Card.parse(card).run(errors=True)
    want = 0.25 * (results["alpha_s"] / results["alpha_s"][0]) ** (4 / 25)
    assert np.all(abs(results["tensor_charge"] - want) < results["tensor_charge_error"] + 1e-12)
    assert results["tensor_charge"] == pytest.approx(want, rel=1e-6)
    table = pf.evolve(pf.Card.parse(card).theory(), pf.Card.parse(card).input(), scales=[50])
    assert (
        table.tensor_charge(50) == pytest.approx(want[1], rel=1e-6)
        and table.tensor_charge(50, error=True) < 1e-6
    )


@pytest.mark.parametrize(
    ("q", "want"),
    [(10.5, [0.498717522, 0.28207136, 0.0636675828]), (60, [0.488125712, 0.278827551, 0.0617924992])],
)
def test_annihilation_equals_another_code(q, want):
    """APFEL++ 4.8 at NNLO, which divides by the cross section at lowest order."""
    theory = pf.Theory(alpha_s=pf.AlphaS(0.15, q), flavours=pf.FixedFlavours(5), kind="fragmentation")
    table = pf.evolve(theory, pf.Input(q, pions), scales=[q])
    got = pf.structure_function(
        table, "xF_ee", [0.03, 0.2, 0.7], q, settings=pf.DisSettings(sin2_theta_w=0.23121)
    )
    assert got * (1 + 0.15 / math.pi + 1.40923 * (0.15 / math.pi) ** 2) == pytest.approx(want, rel=2e-5)


def test_all_hadrons_together_carry_the_whole_energy():
    everything = pf.Input(91.2, lambda x: {name: 60 * x * x * (1 - x) ** 3 for name in pf.FLAVOURS[1:-1]})
    table = pf.evolve(
        pf.Theory(flavours=pf.FixedFlavours(5), kind="fragmentation"), everything, x_min=1e-6, scales=[91.2]
    )
    for name in ("xF_ee", "xF_ee_bottom"):
        assert pf.structure_function_moment(table, name, 2, 91.2) == pytest.approx(2, rel=1e-6)


def test_the_asymmetry_of_a_quark_on_the_z_pole():
    table = pf.evolve(
        pf.Theory("LO", kind="fragmentation"), pf.Input(91.1876, lambda x: {"b": 1 - x}), scales=[91.1876]
    )
    asymmetric, total = pf.structure_function(table, ["xFA_ee_bottom", "xF_ee_bottom"], 0.5, 91.1876)
    electron, bottom = (2 * v / (1 + v * v) for v in (1 - 4 * 0.23122, 1 - 4 / 3 * 0.23122))
    assert asymmetric / total == pytest.approx(electron * bottom, rel=2e-3)  # The photon adds a little.


def test_fragmentation_has_its_own_defaults_and_says_what_it_lacks():
    card = "theory: {kind: fragmentation}\ninput: {Q: 2, formula: {u: 9 * (1 - x)^2}}"
    results = pf.Card.parse(card).run()
    assert results["x"].min() == 0.01 and [
        "matching at heavy-quark thresholds is that of NLO" in w for w in results.warnings
    ] == [True]
    assert not pf.Card.parse(card, ["theory.flavours.fixed=5"]).run().warnings
    assert pf.evolve(theory_of("fragmentation", "LO"), INPUTS["fragmentation"], q_max=3).x_min == 0.01
