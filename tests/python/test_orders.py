"""N3LO, the truncated solution and the expanded coupling, and what they share with QED."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
import toy_sets as toy

import partonflow as pf

START = pf.preset("les-houches")
MASSES = pf.VariableFlavours(1.5, 4.5, 175)
NNLO = pf.Theory("NNLO", pf.AlphaS(0.118), MASSES)
N3LO = replace(NNLO, order="N3LO")
TRUNCATED = replace(NNLO, solution="truncated", alpha_s=pf.AlphaS(0.118, running="expanded"))
THEORIES = {
    "N3LO": replace(N3LO, mu_r2_over_mu_f2=1.5, n3lo=pf.N3loKernels(gg=1, qg=2)),
    "truncated": TRUNCATED,
    "truncated N3LO": replace(N3LO, solution="truncated"),
    "QED": replace(NNLO, qed=True),
}
each_theory = pytest.mark.parametrize("theory", THEORIES.values(), ids=THEORIES)
X = np.array([1e-4, 3e-3, 0.05, 0.3, 0.6, 0.85])[:, None]
Q = np.array([1.46, 1.6, 2.5, 4.4, 7.0, 60.0, 300.0])
RANGES = {"x_min": 1e-4, "q_max": 300}


def varied(seed):
    a, b, c, d = np.random.default_rng(seed).uniform(0.8, 1.2, 4)

    def xf(x):
        sea = 0.2 * x ** (-0.1 * a) * (1 - x) ** (7 * b)
        gluon = 2 * x ** (-0.1 * c) * (1 - x) ** (5 * d) * (1 + 3 * (a - 1) * np.sqrt(x))
        return {
            "u": 5 * x ** (0.8 * b) * (1 - x) ** (3 * c) + sea,
            "ubar": sea,
            "d": 2 * sea,
            "s": sea / 2,
            "g": gluon,
        }

    return pf.Input(1.4, xf)


def with_photon(table, read):
    values = getattr(table, read)(X, Q)
    return np.dstack([values, getattr(table, read)(X, Q, "photon")]) if table.theory.qed else values


@each_theory
def test_estimates_cover_the_error_directly_and_in_a_batch(theory):
    evolver = pf.Evolver(theory, accuracy=1e-5, **RANGES)
    fine = pf.Evolver(theory, accuracy=1e-8, **RANGES)
    operator = pf.Operator(evolver, varied(0))
    inputs = [varied(seed) for seed in range(6)]
    assert sum(map(operator.fits, inputs)) >= 4
    covered = []
    for start, batched in zip(inputs, operator.evolve_many(inputs), strict=True):
        want = with_photon(fine.evolve(start), "xf")
        for table in (evolver.evolve(start), batched):
            assert toy.departure(with_photon(table, "xf"), want, 1e-4) < 1e-5
            covered.append(abs(with_photon(table, "xf") - want) <= with_photon(table, "error"))
    assert np.mean(covered) >= 0.99


@each_theory
def test_tables_operators_and_sets_are_stored_whole(theory, tmp_path):
    evolver = pf.Evolver(theory, accuracy=1e-4, **RANGES)
    operator = pf.Operator(evolver, START)
    table = operator.evolve(START)
    for copy in (pickle.loads(pickle.dumps(table)), pickle.loads(pickle.dumps(operator)).evolve(START)):
        assert copy.theory == theory
        for read in ("xf", "error"):
            assert np.array_equal(with_photon(copy, read), with_photon(table, read))
    pf.write_set("S", table, tmp_path, accuracy=1e-3)
    member = pf.PdfSet(tmp_path / "S").member()
    assert member.theory == theory
    for again in (pf.evolve(member.theory, member.input(), **RANGES), member.table()):
        assert not again.warnings
        assert toy.departure(with_photon(again, "xf")[:-1], with_photon(table, "xf")[:-1]) < 1e-3


@each_theory
def test_the_matrix_of_an_operator_gives_its_table(theory):
    operator = pf.Operator(pf.Evolver(theory, accuracy=1e-3, x_min=0.01, q_max=10), START)
    x = operator.x_nodes
    start = np.vstack([START(x).T, 0 * x]) if theory.qed else START(x).T
    got = np.tensordot(operator.matrix(7), start, 2)
    table = operator.evolve(START)
    assert got[:13] == pytest.approx(table.xf(x, 7).T, abs=1e-9)
    assert not theory.qed or got[13] == pytest.approx(table.xf(x, 7, "photon"), abs=1e-11)


@each_theory
def test_derivatives_agree_with_differences(theory):
    def change(x):
        return {"g": x * (1 - x) ** 4, "ubar": 0.1 * x * (1 - x) ** 6}

    def moved(step):
        start = pf.Input(START.q, lambda x: START(x) + step * pf.Input(1, change)(x))
        coupling = replace(theory.alpha_s, value=0.118 + 0.02 * step)
        return pf.evolve(replace(theory, alpha_s=coupling), start, accuracy=1e-8, **RANGES)

    slopes = pf.Derivatives(pf.Evolver(theory, **RANGES), START, [pf.Direction(change, alpha_s=0.02)])
    ahead, behind = moved(1e-3), moved(-1e-3)
    assert toy.departure(slopes.xf(X, Q)[0], (ahead.xf(X, Q) - behind.xf(X, Q)) / 2e-3) < 1e-4
    predictor = pf.Predictor(slopes.table, "F2", X[:-1], 7.0)
    want = (predictor.values(ahead) - predictor.values(behind)) / 2e-3
    assert slopes.predictions(predictor)[0] == pytest.approx(want, rel=1e-4)


# The singlet's anomalous dimensions at N = 4 and nf = 4 from EKO 0.15.8, and beta, for alpha_s / 4 pi.
GAMMA = np.array(
    [
        [[6.977777778, -1.466666667], [-0.977777778, 15.266666667]],
        [[59.648229733, 5.162814815], [-13.702156379, 73.580088657]],
        [[471.393699, 231.279389], [-127.140369, 294.042121]],
        [[4789.184, -377.163], [-1713.966, 7285.030]],
    ]
)
BETA = np.array([25 / 3, 154 / 3, 21943 / 54, 8035.1864])


def truncated_operator(loops, a0, a):
    """The terms of U(a) (a / a0)^R0 U(a0)^-1 up to the order: Vogt, hep-ph/0408244, (2.24)."""
    one, r, u, inverse = np.eye(2), [], [np.eye(2)], [np.eye(2)]
    for k in range(loops):
        r.append((GAMMA[k] - sum(BETA[j] * r[k - j] for j in range(1, k + 1))) / BETA[0])
    for k in range(1, loops):
        left = np.kron(one, r[0].T) - np.kron(r[0], one) + k * np.eye(4)
        u.append(np.linalg.solve(left, sum(r[k - j] @ u[j] for j in range(k)).ravel()).reshape(2, 2))
        inverse.append(-sum(u[j] @ inverse[k - j] for j in range(1, k + 1)))
    values, vectors = np.linalg.eig(r[0])
    lowest = vectors @ np.diag((a / a0) ** values) @ np.linalg.inv(vectors)
    return sum(a**j * a0**k * u[j] @ lowest @ inverse[k] for j in range(loops) for k in range(loops - j))


@pytest.mark.parametrize("q", [1.2, 3, 1000])
@pytest.mark.parametrize(("loops", "order"), list(enumerate(["LO", "NLO", "NNLO", "N3LO"], 1)))
def test_the_truncated_solution_is_that_of_moment_space(loops, order, q):
    theory = pf.Theory(order, pf.AlphaS(0.35, START.q), pf.FixedFlavours(4), solution="truncated")

    def moments(table, at):
        quarks = {name: 1 for name in pf.FLAVOURS if name != "g"}
        return np.array([table.moment(quarks, 4, at), table.moment("g", 4, at)])

    table = pf.evolve(theory, START, x_min=1e-4, q_min=1.2, q_max=1000, x_max=0.7)
    want = truncated_operator(loops, *table.alpha_s([START.q, q]) / (4 * np.pi)) @ moments(table, START.q)
    assert moments(table, q) == pytest.approx(want, rel=3e-6)


def test_the_truncated_solution_starts_anew_at_a_threshold_and_nowhere_else():
    table = pf.evolve(TRUNCATED, START, accuracy=1e-7, **RANGES)
    chosen = pf.evolve(TRUNCATED, START, x_min=1e-4, scales=list(Q))
    assert toy.departure(chosen.xf(X, Q), table.xf(X, Q), 1e-4) < 1e-6
    for q, is_threshold in ((4.5, True), (3.0, False)):
        middle = pf.Input(q, lambda x, q=q: table.xf(x, q), x_min=1e-4)
        again = pf.evolve(TRUNCATED, middle, accuracy=1e-5, **RANGES)
        assert (toy.departure(again.xf(X, 60), table.xf(X, 60)) < 1e-5) == is_threshold


@pytest.mark.parametrize("kind", ["polarised", "transversity", "fragmentation"])
def test_other_kinds_are_truncated_too(kind):
    def change(alpha_s):
        theory = pf.Theory("NLO", pf.AlphaS(alpha_s, 2), pf.FixedFlavours(4), kind=kind)
        start = pf.Input(2, lambda x: {"u": x * (1 - x) ** 3})
        q = 2 * np.exp(0.1 / alpha_s)
        one, other = (
            pf.evolve(replace(theory, solution=way), start, x_min=0.1, q_max=q).xf(0.5, q, "u")
            for way in ("exact", "truncated")
        )
        return one - other

    assert 3.5 < change(0.04) / change(0.02) < 4.5


# From EKO 0.15.8, at 1.3, 3 and 1000 GeV.
@pytest.mark.parametrize(
    ("order", "values"),
    [
        ("NLO", [0.3714155072, 0.2516405569, 0.0884776092]),
        ("NNLO", [0.3810996852, 0.2536154519, 0.0885002001]),
    ],
)
def test_the_expanded_coupling_is_that_of_another_code(order, values):
    theory = pf.Theory(order, pf.AlphaS(0.118, 91.2, running="expanded"))
    assert pf.alpha_s(theory, [1.3, 3, 1000]) == pytest.approx(values, rel=1e-9)


def test_the_four_loop_coupling_is_that_of_another_code():
    assert pf.alpha_s(pf.Theory("N3LO", pf.AlphaS(0.118, 91.2)), 1000) == pytest.approx(
        0.08850656452, rel=1e-7
    )


def test_both_expansions_of_the_four_loop_coupling_are_right_to_that_order():
    def misses(q):
        exact = replace(N3LO, flavours=pf.FixedFlavours(4), alpha_s=pf.Lambda(0.2))
        closed = pf.alpha_s(exact, [q, q**0.7])
        exact = replace(exact, alpha_s=pf.AlphaS(closed[0], q))
        expanded = replace(exact, alpha_s=replace(exact.alpha_s, running="expanded"))
        want = pf.alpha_s(exact, q**0.7)
        return closed[0], abs(np.array([closed[1], pf.alpha_s(expanded, q**0.7)]) / want - 1)

    for q in (1e8, 1e16):
        alpha_s, found = misses(q)
        assert np.all(found < 30 * alpha_s**4)


def test_a_mass_in_the_other_scheme_matters_only_at_the_next_order():
    def change(alpha_s):
        msbar = pf.Theory("N3LO", pf.AlphaS(alpha_s, 1.2), pf.VariableFlavours(1.5, np.inf, np.inf, "msbar"))
        a = pf.alpha_s(msbar, 1.5) / np.pi
        pole = replace(
            msbar, flavours=pf.VariableFlavours(1.5 * (1 + 4 / 3 * a + 10.3193 * a**2), np.inf, np.inf)
        )
        tables = [pf.evolve(one, varied(0), x_min=0.01, q_max=10, accuracy=1e-8) for one in (msbar, pole)]
        return abs(np.subtract(*(table.xf(0.05, 10)[[6, 8, 10]] for table in tables)))

    assert np.all(change(0.04) / change(0.02) > 13)


def test_n3lo_goes_down_through_thresholds_and_recombines():
    table = pf.evolve(N3LO, START, x_min=0.01, q_max=10, accuracy=1e-8)
    end = pf.Input(10, lambda x: table.xf(x, 10), x_min=0.01)
    back = pf.evolve(N3LO, end, q_min=1.45, q_max=10, x_max=0.5, accuracy=1e-4)
    assert toy.departure(back.xf(X[2:4], 1.45), table.xf(X[2:4], 1.45)) < 1e-5

    def loss(theory):
        linear, damped = (
            pf.evolve(one, START, **RANGES).xf(1e-4, 10, "g")
            for one in (theory, replace(theory, recombination=pf.Recombination(0.5, 1)))
        )
        return 1 - damped / linear

    assert loss(N3LO) == pytest.approx(loss(NNLO), rel=0.05) and loss(N3LO) > 0.01


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"kind": "polarised"}, "polarised, whose kernels end at NNLO"),
        ({"solution": "truncated", "recombination": pf.Recombination()}, "truncated.*recombination"),
        ({"solution": "truncated", "qed": True}, "QED.*truncated"),
        ({"qed": True, "recombination": pf.Recombination()}, "QED.*recombination"),
        ({"order": "NLO", "qed": True, "kind": "fragmentation"}, "QED.*fragmentation"),
        ({"qed": pf.Qed(137)}, "alpha is 137"),
        ({"n3lo": pf.N3loKernels(gg=3)}, "variation is 3"),
        ({"n3lo": pf.N3loKernels(plus=1)}, "2026 are known"),
        ({"n3lo": pf.N3loKernels(2024)}, "2024 end at five flavours"),
    ],
)
def test_what_is_not_supported_is_refused_by_name(changes, words):
    with pytest.raises(pf.InputError, match=words):
        pf.evolve(replace(N3LO, **changes), START)


def test_structure_functions_that_end_at_nnlo_say_so():
    table = pf.evolve(N3LO, START, **RANGES)
    with pytest.raises(pf.InputError, match="FONLL ends at NNLO"):
        pf.structure_function(table, "F2", 0.1, 10, settings=pf.DisSettings(scheme="FONLL"))
    assert pf.structure_function(table, "F2", 0.1, 10, settings=pf.DisSettings("NNLO", scheme="FONLL")) > 0
    polarised = pf.evolve(replace(NNLO, kind="polarised"), pf.preset("les-houches-polarised"), **RANGES)
    with pytest.raises(pf.InputError, match="no N3LO coefficient"):
        pf.structure_function(polarised, "xg1", 0.1, 10, settings=pf.DisSettings("N3LO"))


def test_the_parts_of_a_structure_function_add_up_at_n3lo():
    table = pf.evolve(N3LO, START, **RANGES)
    parts = [
        pf.structure_function(table, f"F2_NC_{quark}", X, 60)
        for quark in ("down", "up", "strange", "charm", "bottom")
    ]
    assert sum(parts) == pytest.approx(pf.structure_function(table, "F2_NC", X, 60), rel=1e-12)


@pytest.mark.parametrize("solution", ["exact", "expanded", "truncated"])
def test_check_finds_the_solution_of_a_set(tmp_path, solution):
    theory = replace(toy.THEORY, solution=solution)
    report = toy.write(tmp_path / "S", theory).check()
    assert report.solutions[0].theory.solution == solution
    assert f"The set obeys {{solution: {solution}}} to" in report.text and "as well" not in report.text


def test_nnpdf40_obeys_the_truncated_solution(public):
    of_set = pf.PdfSet("NNPDF40_nnlo_as_01180")
    best = of_set.check().solutions[0]
    assert best.keys == "{solution: truncated, alpha_s: {running: expanded}}" and best.departure < 3e-4
