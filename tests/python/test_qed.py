"""The photon, in functions, cards, tables, sets and fits."""

from dataclasses import replace

import numpy as np
import pytest
import toy_sets as toy

import partonflow as pf
from partonflow import plot

PARTONS = pf.preset("les-houches")
THEORY = replace(toy.THEORY, qed=True)
X = np.array([1e-3, 0.03, 0.3, 0.6])
RANGES = {"x_min": 1e-4, "q_max": 100}


def photon(x):
    return 0.01 * x**-0.1 * (1 - x) ** 4


START = pf.Input(1.4, lambda x: {**dict(zip(pf.FLAVOURS, PARTONS(x).T, strict=True)), "photon": photon(x)})
CARD = """
theory: {order: NLO, qed: true, flavours: {charm: 1.5, bottom: 4.5, top: inf}}
input:
  Q: 1.4
  formula: {u: 5 * x^0.8 * (1-x)^3, g: 2 * x^-0.1 * (1-x)^5, photon: 0.01 * x^-0.1 * (1-x)^4}
output: {Q: [1.4, 50], x: [0.001, 0.3]}
"""


@pytest.mark.parametrize("order", ["LO", "NLO"])
def test_the_photon_enters_the_momentum_sum_and_quarks_are_conserved(order):
    table = pf.evolve(replace(THEORY, order=order, qed=pf.Qed(leptons=False)), START)
    assert table.momentum(1e4) == pytest.approx(table.momentum(1.4), abs=1e-6)  # x ends at 1e-9.
    assert table.moment("photon", 2, 1e4) > table.moment("photon", 2, 1.4) + 2e-3
    assert table.valence_number("u", 1e4) == pytest.approx(2, abs=1e-5)
    assert 0 < table.moment_error("photon", 2, 100) < 1e-8


def test_leptons_take_the_momentum_that_the_photon_loses_to_them():
    table = pf.evolve(THEORY, START)
    q = np.geomspace(10, 100, 41)
    rate = 3 * 2 / 3 * pf.alpha_em(THEORY, q) / (2 * np.pi) * table.moment("photon", 2, q)
    lost = np.mean(rate[1:] + rate[:-1]) / 2 * np.log(100)
    assert table.momentum(10) - table.momentum(100) == pytest.approx(lost, rel=1e-3)


def test_a_vanishing_alpha_gives_qcd():
    moved = pf.VariableFlavours(1.5, 4.5, 60, threshold_over_mass={"charm": 1.3})
    theory = pf.Theory("N3LO", flavours=moved, qed=pf.Qed(1e-12))
    table = pf.evolve(theory, START, **RANGES)
    assert (
        toy.departure(
            table.xf(X, 100),
            pf.evolve(replace(theory, qed=None), pf.Input(1.4, PARTONS), **RANGES).xf(X, 100),
        )
        < 1e-6
    )
    assert table.xf(X, 100, "photon") == pytest.approx(photon(X), rel=1e-6)


def test_down_and_up_again_returns_the_photon():
    table = pf.evolve(THEORY, START, x_min=0.01, q_max=10, accuracy=1e-8)
    end = pf.Input(10, lambda x: np.column_stack([table.xf(x, 10), table.xf(x, 10, 22)]), x_min=0.01)
    back = pf.evolve(THEORY, end, q_min=1.4, q_max=10, x_max=0.6, accuracy=1e-4)
    assert back.xf(X[1:], 1.4, "photon") == pytest.approx(photon(X[1:]), rel=1e-5)


def test_it_stands_beside_the_arrays_and_among_the_codes():
    table = pf.evolve(THEORY, START, **RANGES)
    value = table.xf(0.1, 10, "photon")
    assert table.xf(0.1, 10).shape == START(0.1).shape == (13,) and START.photon(0.1) == photon(0.1)
    assert value == table.xfxQ(22, 0.1, 10) == table.xfxQ(0.1, 10.0)[22] == table.xfxQ2([22], 0.1, 100)[0]
    assert 22 in table.flavors()
    assert table.error(0.1, 10, {"photon": 2}) == 2 * table.error(0.1, 10, "photon") > 0
    (line,) = plot.against_x(table, 10, ["photon"], x=X).axes[0].lines
    assert line.get_ydata() == pytest.approx(table.xf(X, 10, "photon"))


def test_a_photon_without_qed_is_never_lost_in_silence():
    with pytest.raises(pf.InputError, match="no QED"):
        pf.evolve(toy.THEORY, START)
    with pytest.raises(pf.InputError, match="give theory.qed"):
        pf.evolve(toy.THEORY, PARTONS, **RANGES).xf(0.1, 10, "photon")
    with pytest.warns(pf.ResultWarning, match="photon column is set aside"):
        pf.Card.parse(CARD.replace("qed: true", "qed: false")).run()
    with pytest.raises(pf.InputError, match="nan for the photon"):
        pf.evolve(THEORY, pf.Input(1.4, lambda x: {"photon": np.nan}))


def test_a_card_reads_and_writes_it(run, tmp_path):
    (tmp_path / "card.yaml").write_text(CARD)
    assert run("evolve", "card.yaml", "--errors", "-o", "out.csv").stderr == ""
    results = pf.read_results(tmp_path / "out.csv")
    assert results["photon"][:2] == pytest.approx(photon(results["x"][:2]), rel=1e-6)
    assert np.all(results["photon_error"] < 1e-6 * results["photon"])
    assert "leptons: true" in results.settings["theory.qed"]
    said = run("evolve", "card.yaml", "--set", "theory.qed={alpha: 0.007}", status=2).stderr
    assert "alpha with its scale" in said
    own = pf.Card.parse(
        CARD.replace("output: {", "output: {define: {photon: gamma(3) * g}, columns: [g, photon], ")
    ).run()
    assert own["photon"] == pytest.approx(2 * own["g"])


def test_tables_and_sets_bring_their_photon(tmp_path):
    rows = np.column_stack([toy.X, PARTONS(toy.X)[:, 6], photon(toy.X)])
    np.savetxt(tmp_path / "t.csv", rows, delimiter=",", header="x,g,gamma", comments="")
    member = toy.write(tmp_path / "S", photon=True).member()
    for start, want in (
        (pf.read_input_table(tmp_path / "t.csv", 1.4), photon(X)),
        (member.input(), member.xf(X, 1.4, "photon")),
        (member.input(3, interpolation="lhapdf"), member.xf(X, 3, "photon")),
    ):
        table = pf.evolve(THEORY, start, **RANGES)
        assert not table.warnings and table.xf(X, start.q, "photon") == pytest.approx(want, rel=1e-3)
        with pytest.warns(pf.ResultWarning, match="give theory.qed"):
            pf.evolve(toy.THEORY, start, **RANGES)


def test_its_derivatives_and_its_column_of_the_prediction_matrix():
    evolver = pf.Evolver(THEORY, x_min=0.01, q_max=100, accuracy=1e-5)
    slopes = pf.Derivatives(evolver, START, [pf.Direction(lambda x: {"photon": photon(x)})])
    without = evolver.evolve(pf.Input(1.4, PARTONS))
    want = slopes.table.xf(X[1:], 50, "photon") - without.xf(X[1:], 50, "photon")
    assert slopes.xf(X[1:], 50, "photon")[0] == pytest.approx(want, rel=1e-5)
    predictor = pf.Predictor(slopes.table, "F2", X[1:], 50)
    x, matrix = pf.prediction_matrix(evolver, START, predictor)
    assert matrix[..., 13] @ photon(x) == pytest.approx(slopes.predictions(predictor)[0], rel=1e-4)


def test_a_sum_rule_counts_it_and_a_fit_finds_it(tmp_path):
    text = CARD.replace("g: 2 *", "g: Ag *").replace("photon: 0.01", "photon: size")
    text += "parameters: {size: 0.3, Ag: {sum_rule: momentum, equals: 1}}\n"
    truth = pf.Card.parse(text)
    table = pf.evolve(truth.theory(), truth.input())
    assert table.momentum(1.4) == pytest.approx(1, abs=1e-6)
    values = pf.structure_function(table, "F2", X, 20)
    rows = "".join(f"{x},400,{value},{1e-3 * value}\n" for x, value in zip(X, values, strict=True))
    (tmp_path / "data.csv").write_text("# observable: F2 proton\nx,Q2,value,error\n" + rows)
    text = text.replace("size: 0.3", "size: 0.1") + f"data: {{files: [{tmp_path / 'data.csv'}]}}\n"
    result = pf.fit(pf.Card.parse(text))
    assert result.parameters["size"].value == pytest.approx(0.3, rel=1e-3) and result.steps < 4


def test_luxqed_is_evolved_to_its_own_grid(public):
    member = pf.PdfMember.load("LUXqed17_plus_PDF4LHC15_nnlo_30")
    table = pf.evolve(replace(member.theory, qed=True), member.input())
    x, q = np.array([1e-4, 1e-3, 0.01, 0.1, 0.3, 0.5])[:, None], [30, 100, 1000, 1e4]
    assert table.xf(x, q, "photon") == pytest.approx(member.xf(x, q, "photon"), rel=5e-3)
