"""An evolved set gives its own values, with its heavy quarks' own functions, or says why it does not."""

import pickle
import re
import warnings
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import toy_sets as toy
import yaml

import partonflow as pf

THEORY = replace(toy.THEORY, kind="fragmentation")
EDGES = {3: (1.0, 1.5), 4: (1.5, 4.5), 5: (4.5, 100.0)}
KNOTS = np.concatenate([np.geomspace(0.03, 0.2, 20, endpoint=False), np.linspace(0.2, 1, 41)])
Z = np.array([0.05, 0.1, 0.3, 0.6])
C, B = pf.FLAVOURS.index("c"), pf.FLAVOURS.index("b")


def light(z):
    shape = z**0.3 * (1 - z) ** 3
    return {"u": shape, "dbar": shape, "d": 0.4 * shape * (1 - z), "g": 2 * z * shape}


def heavy(z, quark):
    """Quark and antiquark differ, as they do for a charmed meson."""
    shape = z**0.2 * (1 - z) ** (quark + 1)
    return shape, 0.5 * shape


@cache
def stages(start="own"):
    """A table for each number of flavours. Each starts above its threshold, so nothing is ever matched."""
    if start == "matched":
        whole = pf.evolve(THEORY, pf.Input(1, light), x_min=0.03, q_max=100)
        return dict.fromkeys(EDGES, whole)
    tables = {}
    for nf, (low, high) in EDGES.items():

        def xf(z, nf=nf, low=low):
            values = pf.Input(1, light)(z) if nf == 3 else tables[nf - 1].xf(z, low, nf=nf - 1)
            for quark in {"own": [nf] * (nf > 3), "frozen": [4, 5] * (nf == 3), "zero": []}[start]:
                values[:, 6 + quark], values[:, 6 - quark] = heavy(z, quark)
            return values

        given = pf.Input(low, xf, nf=nf, x_min=0.03)
        tables[nf] = pf.evolve(THEORY, given, x_min=0.03, q_max=high, accuracy=1e-5)
    return tables


def right(q, start="own"):
    return stages(start)[3 + (q >= 1.5) + (q >= 4.5)].xf(Z, q)


def write(folder, start="own", on_mass="both", factors=(1,), **changes):
    """``on_mass`` says which side a knot on a mass holds. Only "both" has subgrids."""
    blocks = [[(q, nf) for q in np.geomspace(*ends, 2 * nf + 1)] for nf, ends in EDGES.items()]
    if on_mass != "both":
        first, last = {"upper": (0, -1), "lower": (1, None), "none": (1, -1)}[on_mass]
        blocks = [[*blocks[0][:last], *blocks[1][first:last], *blocks[2][first:]]]
    keys = {
        **dict(SetType="fragfn", NumMembers=len(factors), Flavors=toy.CODES, ErrorType="replicas"),
        **dict(OrderQCD=1, NumFlavors=5, MCharm=1.5, MBottom=4.5, MTop=175),
        **dict(AlphaS_Type="ode", AlphaS_MZ=0.118, AlphaS_OrderQCD=2),
        **changes,
    }
    folder.mkdir()
    (folder / f"{folder.name}.info").write_text(yaml.safe_dump(keys))
    grids = [np.stack([stages(start)[nf].xf(KNOTS, q, nf=nf) for q, nf in one], axis=1) for one in blocks]
    for number, factor in enumerate(factors):
        lines = ["Format: lhagrid1", "---"]
        for block, grid in zip(blocks, grids, strict=True):
            rows = [KNOTS, [q for q, _ in block], toy.CODES, *factor * grid.reshape(-1, 13)]
            lines += [" ".join(f"{number:.9g}" for number in row) for row in rows] + ["---"]
        (folder / f"{folder.name}_{number:04d}.dat").write_text("\n".join(lines) + "\n")
    return pf.PdfSet(folder)


@pytest.fixture(scope="module")
def member(tmp_path_factory):
    return write(tmp_path_factory.mktemp("sets") / "FF").member()


@pytest.mark.parametrize(
    ("start", "on_mass"),
    [("own", side) for side in ("both", "upper", "lower", "none")]
    + [(start, "both") for start in ("zero", "frozen", "matched")],
)
def test_heavy_quarks_start_as_the_set_has_them(tmp_path, start, on_mass):
    member = write(tmp_path / "FF", start, on_mass).member()
    evolved, as_it_stands = pf.evolve(member.theory, member.input(), q_max=100), member.table()
    for q in (1.2, 1.45, 1.55, 4.4, 4.6, 55):
        assert toy.departure(evolved.xf(Z, q), right(q, start)) < 1e-3
        assert toy.departure(as_it_stands.xf(Z, q), right(q, start)) < 1e-3


@pytest.mark.parametrize(("q", "nf"), [(1.5, 3), (1.5, 4), (2, None), (4.5, 4), (4.5, None), (10, None)])
def test_any_starting_scale_serves_and_no_quark_is_there_below_its_mass(member, q, nf):
    table = pf.evolve(member.theory, member.input(q, nf), q_min=1.2, q_max=100)
    assert toy.departure(table.xf(Z, 55), right(55)) < 1e-3
    for stored in (table, pickle.loads(pickle.dumps(table))):
        assert not stored.xf(Z, 1.3)[:, [C, B]].any() and not stored.xf(Z, 4.5, nf=4)[:, B].any()


@pytest.mark.parametrize("changes", [{"solution": "truncated"}, {"order": "LO"}])
def test_the_function_is_kept_in_other_theories(member, changes):
    table = pf.evolve(replace(member.theory, **changes), member.input(), scales=[4.5])
    assert table.xf(Z, 4.5, "b") == pytest.approx(heavy(Z, 5)[0], rel=1e-4)


def test_a_set_that_follows_the_matching_follows_that_of_another_theory(tmp_path):
    theory = replace(THEORY, flavours=pf.VariableFlavours(1.3, 6, np.inf))
    table = pf.evolve(theory, write(tmp_path / "FF", "matched").input(), q_max=100)
    assert toy.departure(table.xf(Z, 8), pf.evolve(theory, pf.Input(1, light)).xf(Z, 8)) < 1e-4


@pytest.mark.parametrize(
    ("flavours", "message"),
    [(pf.VariableFlavours(1.5, 5, np.inf), "puts that function at 5 GeV"), (pf.FixedFlavours(4), "without")],
)
def test_another_threshold_for_such_a_function_draws_a_warning(member, flavours, message):
    with pytest.warns(pf.ResultWarning, match=message):
        pf.evolve(replace(member.theory, flavours=flavours), member.input(), q_max=100)


def test_an_operator_serves_such_inputs_and_others_but_has_no_matrix(member):
    evolver, plain = pf.Evolver(member.theory, x_min=0.04, q_max=100), pf.Input(1, light)
    operator = pf.Operator(evolver, member.input())
    assert operator.fits(member.input())
    for one in (operator, pickle.loads(pickle.dumps(operator)), pf.Operator(evolver, plain)):
        own, other = one.evolve_many([member.input(), plain])
        assert toy.departure(own.xf(Z, 55), right(55)) < 1e-3 and not own.xf(Z, 3, "b").any()
        assert toy.departure(other.xf(Z, 55), right(55, "matched")) < 1e-3
    with pytest.raises(pf.InputError, match="start the example above"):
        operator.matrix(55)
    assert pf.Operator(evolver, member.input(5)).matrix(55).any()


def test_a_prediction_matrix_needs_a_start_above_such_functions(member):
    evolver, above = pf.Evolver(member.theory, x_min=0.04, q_max=100), member.input(5)
    predictor = pf.Predictor(evolver.evolve(above), ["xF_ee", "xF_ee_bottom"], 0.1, 55)
    with pytest.raises(pf.InputError, match="start the example above"):
        pf.prediction_matrix(evolver, member.input(), predictor)
    x, values = pf.prediction_matrix(evolver, above, predictor)
    assert np.tensordot(values, above(x), 2) == pytest.approx(predictor.values(member), rel=1e-3)


def test_a_function_that_stands_in_for_the_sets_is_said_to_lose_them(member):
    evolver, start, above = pf.Evolver(member.theory, x_min=0.04, q_max=100), member.input(), member.input(5)
    lost = r"the last at 4\.5 GeV.*loses them"
    for wrapped in (replace(start, xf=lambda z: start(z)), pf.Input(1, start)):
        with pytest.warns(pf.ResultWarning, match=lost):
            evolver.evolve(wrapped)
    with pytest.warns(pf.ResultWarning, match=lost):
        pf.Derivatives(evolver, start, [pf.Direction(start)])
    table = evolver.evolve(replace(above, xf=lambda z: 2 * above(z)))
    assert not table.warnings and toy.departure(table.xf(Z, 55), 2 * right(55)) < 1e-3
    assert not evolver.evolve(pf.Input(1, lambda z: start(z))).warnings


@pytest.mark.parametrize(
    ("keys", "on_mass"),
    [({"MCharm": 1.46}, "both"), ({"MBottom": 4.9}, "both"), ({"MCharm": 1.2, "MBottom": 5.5}, "upper")],
)
def test_the_true_masses_mend_a_set_that_states_others(tmp_path, keys, on_mass):
    coupling = dict(AlphaS_Type="ipol", AlphaS_Qs=np.geomspace(1, 100, 200).tolist())
    coupling["AlphaS_Vals"] = pf.alpha_s(THEORY, coupling["AlphaS_Qs"]).tolist()
    member = write(tmp_path / "FF", on_mass=on_mass, **keys, **coupling).member()
    with pytest.warns(pf.ResultWarning) as caught:
        pf.evolve(member.theory, member.input(), q_max=100)
    assert any(re.search(r"its own at [14]\.5 GeV.*that threshold", str(one.message)) for one in caught)
    table = pf.evolve(replace(member.theory, flavours=THEORY.flavours), member.input(), q_max=100)
    assert not table.warnings
    for q in (1.45, 1.55, 4.6, 55):
        assert toy.departure(table.xf(Z, q), right(q)) < 1e-3


def test_a_run_with_the_true_masses_is_still_compared_with_the_set(tmp_path):
    member = write(tmp_path / "FF", MCharm=1.4, OrderQCD=0, AlphaS_MZ=0.08).member()
    assert "own grid" in doubts_of(member, replace(member.theory, flavours=THEORY.flavours), q_max=100)


def test_a_card_takes_each_members_own_functions(tmp_path):
    factors = np.linspace(0.8, 1.2, 41)
    write(tmp_path / "FF", factors=[1, *factors])
    card = f"input: {{lhapdf: {tmp_path}/FF, member: all}}\noutput: {{Q: [55], x: [0.3], columns: [b]}}"
    result = pf.Card.parse(card).run()
    assert result["b"] == pytest.approx(right(55)[2, B], rel=1e-3)
    assert result["b_plus"] == pytest.approx(factors.std(ddof=1) * right(55)[2, B], rel=1e-3)


def test_derivatives_leave_the_functions_as_they_are(member):
    evolver = pf.Evolver(member.theory, x_min=0.04, q_max=100)
    slopes = pf.Derivatives(evolver, member.input(), [pf.Direction(lambda z: {"g": z * (1 - z) ** 3})])
    assert slopes.xf(Z, 4.5, "b") == pytest.approx(0, abs=1e-12)


def test_a_written_set_keeps_the_functions(member, tmp_path):
    table = pf.evolve(member.theory, member.input(), q_max=100)
    pf.write_set("Again", table, tmp_path, accuracy=1e-3, particle=211)
    again = pf.PdfSet(tmp_path / "Again").member()
    assert toy.departure(pf.evolve(again.theory, again.input(), q_max=100).xf(Z, 55), right(55)) < 2e-3


def doubts_of(member, theory=None, start=None, **options):
    with pytest.warns(pf.ResultWarning):
        table = pf.evolve(theory or member.theory, start or member.input(), **options)
    return " ".join(notice.text for notice in table.notices if notice.code == "theory" and notice.size > 0.1)


@pytest.mark.parametrize(
    ("theory", "keys", "cause"),
    [
        (toy.THEORY, {"OrderQCD": 0, "AlphaS_OrderQCD": 1}, "its coupling runs at NLO"),
        (
            replace(toy.THEORY, alpha_s=pf.AlphaS(0.13)),
            {"AlphaS_Type": "ode", "AlphaS_OrderQCD": 2, "AlphaS_MZ": 0.11},
            "another order, solution, coupling or kind",
        ),
        (
            replace(toy.THEORY, recombination=pf.Recombination(0.15)),
            {"Particle": 1000822080},
            "a nuclear set",
        ),
    ],
)
def test_a_set_that_does_not_obey_its_keys_draws_a_warning(tmp_path, theory, keys, cause):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # The recombination is too strong to be valid.
        member = toy.write(tmp_path / "S", theory, **keys).member()
    assert cause in doubts_of(member, q_max=100)
    assert cause in doubts_of(member, points=[(1e-3, 50)])
    assert not member.table().warnings


def test_a_heavy_input_of_parton_distributions_draws_a_warning(tmp_path):
    toy.write(tmp_path / "S")
    path = tmp_path / "S/S_0000.dat"
    *before, last, end = path.read_text().split("---\n")
    lines = last.splitlines()
    values = np.loadtxt(lines[3:])
    values[:, [1, 11]] += 0.2 * values[:, [8]]
    rows = "\n".join([*lines[:3], *(" ".join(map(str, row)) for row in values)]) + "\n"
    path.write_text("---\n".join([*before, rows, end]))
    member = pf.PdfSet(tmp_path / "S").member()
    assert "an input of its own" in doubts_of(member, q_max=100)
    with pytest.warns(pf.ResultWarning, match="own grid"):
        pf.Operator(pf.Evolver(member.theory, scales=[50]), member.input()).evolve(member.input())


@pytest.mark.parametrize(
    "changes",
    [
        {"order": "LO"},
        {"alpha_s": pf.AlphaS(0.1)},
        {"flavours": pf.FixedFlavours(3)},
        {"mu_r2_over_mu_f2": 9},
        {"solution": "truncated"},
        {"recombination": pf.Recombination(2.0)},
    ],
)
def test_a_chosen_theory_draws_none(tmp_path, changes):
    member = toy.write(tmp_path / "S").member()
    assert not pf.evolve(replace(member.theory, **changes), member.input(), x_min=1e-3, q_max=100).warnings


def test_nor_does_an_input_that_was_moved_to_another_scale(tmp_path):
    member = toy.write(tmp_path / "S").member()
    assert not pf.evolve(member.theory, replace(member.input(10), q=5), q_max=100).warnings


@pytest.mark.filterwarnings("ignore::partonflow.ResultWarning")
def test_of_the_published_sets_only_that_of_parton_branching_draws_one(public):
    for folder in (public / "lhapdf").iterdir():
        member = pf.PdfSet(folder).member()
        theory = replace(member.theory, kind="polarised") if "PPDF" in folder.name else member.theory
        for options in ({"q_max": member.q_max}, *({"scales": [k * member.q_min]} for k in (1.1, 2, 10))):
            notices = pf.evolve(theory, member.input(), x_min=1e-3, **options).notices
            is_told = any(notice.code == "theory" and notice.size > 0 for notice in notices)
            is_branching = folder.name.startswith("PB-TMD")
            assert is_told == is_branching or (is_branching and "scales" in options), (folder.name, options)
