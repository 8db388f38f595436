"""What was stored with an earlier release still opens. The files are never made anew."""

import pickle

import pytest

import partonflow as pf

pytestmark = pytest.mark.filterwarnings("ignore:Format1. the momentum sum")  # It starts at x = 0.3.

THEORY = pf.Theory("NLO", pf.AlphaS(0.118), pf.VariableFlavours(1.5, 4.5, 175), 2.0, "expanded")
GLUON = 0.2138686  # At x = 0.4 and Q = 2.05 GeV, as the table was when it was stored.


@pytest.fixture
def stored(root, monkeypatch):
    monkeypatch.setenv("LHAPDF_DATA_PATH", str(root / "tests/stored"))
    return root / "tests/stored"


@pytest.mark.parametrize("name", ["format-1.csv", "format-1.json"])
def test_results_of_format_one(stored, name):
    results = pf.read_results(stored / name)
    assert results.settings["theory.order"] == "NNLO" and results["g"][6] == pytest.approx(0.85266, rel=2e-5)


def test_a_written_set_of_format_one(stored):
    member = pf.PdfSet("Format1").member()
    assert member.theory.mu_r2_over_mu_f2 == 2 and member.theory.solution == "expanded"
    assert member.xf(0.4, 2.05, "g") == pytest.approx(GLUON, rel=1e-4)
    assert pf.evolve(member.theory, member.input(), q_max=2.1).xf(0.4, 2.05, "g") == pytest.approx(
        GLUON, rel=1e-4
    )


def test_pickles_of_format_one(stored, tmp_path):
    old = pickle.loads((stored / "format-1.pickle").read_bytes())
    assert old["theory"] == old["table"].theory == THEORY
    assert old["with_lambda"].alpha_s == pf.Lambda(0.2, 4) and old["settings"].target == "deuteron"
    assert old["table"].xf(0.4, 2.05, "g") == pytest.approx(GLUON, abs=1e-7)
    assert 0 < old["table"].error(0.4, 2.05, {"u": 1, "ubar": -1}) < 1e-3
    assert old["member"].xf(0.4, 2.05, "g") == old["set"].member().xf(0.4, 2.05, "g")
    for start in (old["preset"], old["set_input"]):
        assert old["evolver"].evolve(start).xf(0.4, 2.05, "g") == pytest.approx(GLUON, rel=1e-3)
    assert old["card"].run()["g"] == pytest.approx(old["results"]["g"], rel=1e-6)
    old["results"].write(tmp_path / "again.csv")
    assert pf.read_results(tmp_path / "again.csv")["g"] == pytest.approx(0.1602869, rel=1e-6)


def test_a_table_and_an_operator_of_format_two(stored):
    table = pf.Table.from_bytes((stored / "format-2.table").read_bytes())
    assert table.theory.alpha_s == pf.AlphaS(order="NLO", flavours=pf.FixedFlavours(5))
    assert table.accuracy_scope == (0.0001, 0.2, 0.7)
    assert table.xf(0.45, 1.9, "u") == pytest.approx(0.086013819)
    assert table.error(0.45, 1.9, "u") == pytest.approx(0.000106, rel=0.01)
    operator = pf.Operator.load(stored / "format-2.operator")
    start = pf.Input(1.6, lambda x: {"u": x * (1 - x) ** 3 * (1 + x * x)}, x_min=0.2)
    assert operator.evolve(start).xf(0.45, 1.9, "u") == pytest.approx(table.xf(0.45, 1.9, "u"), rel=1e-3)


def test_a_table_and_an_operator_of_format_three(stored):
    table = pf.Table.from_bytes((stored / "format-3.table").read_bytes())
    assert table.theory.kind == "polarised" and table.xf(0.45, 1.9, "u") == pytest.approx(0.070211970)
    operator = pf.Operator.load(stored / "format-3.operator", table.theory)
    start = pf.Input(1.6, lambda x: {"u": x * (1 - x) ** 3})
    assert operator.evolve(start).xf(0.45, 1.9, "u") == pytest.approx(table.xf(0.45, 1.9, "u"), rel=1e-3)


def test_a_table_and_an_operator_of_format_four(stored):
    table = pf.Table.from_bytes((stored / "format-4.table").read_bytes())
    assert table.xf(0.45, 1.9, "u") == pytest.approx(0.070213917)
    operator = pf.Operator.load(stored / "format-4.operator", table.theory)
    start = pf.Input(1.6, lambda x: {"u": x * (1 - x) ** 3})
    assert operator.evolve(start).xf(0.45, 1.9, "u") == pytest.approx(table.xf(0.45, 1.9, "u"), rel=1e-3)


def test_a_table_and_an_operator_of_format_five(stored):
    table = pf.Table.from_bytes((stored / "format-5.table").read_bytes())
    assert table.theory.flavours == pf.VariableFlavours(threshold_over_mass={"charm": 1.2}, intrinsic=True)
    assert table.xf(0.45, 1.9, "u") == pytest.approx(0.070162141)
    operator = pf.Operator.load(stored / "format-5.operator", table.theory)
    start = pf.Input(1.6, lambda x: {"u": x * (1 - x) ** 3})
    assert operator.evolve(start).xf(0.45, 1.9, "u") == pytest.approx(table.xf(0.45, 1.9, "u"), rel=1e-3)


@pytest.mark.parametrize("name", ["qed", "truncated"])
def test_tables_and_operators_of_format_six(stored, name):
    table = pf.Table.from_bytes((stored / f"format-6-{name}.table").read_bytes())
    assert table.theory.n3lo == pf.N3loKernels(gg=1) and table.theory.alpha_s.running == "expanded"
    assert table.xf(0.45, 1.7, "u") == pytest.approx({"qed": 0.073157091, "truncated": 0.073189982}[name])
    operator = pf.Operator.load(stored / f"format-6-{name}.operator", table.theory)
    start = pf.Input(1.6, lambda x: {"u": x * (1 - x) ** 3})
    assert operator.evolve(start).xf(0.45, 1.7, "u") == pytest.approx(table.xf(0.45, 1.7, "u"), rel=1e-3)
