"""Cards, results, written sets and plots."""

import pickle
import subprocess
import sys

import numpy as np
import pytest
import yaml
from parton import PDF
from parton.pdf import PDFSet

import partonflow as pf
from partonflow import plot

START = pf.preset("les-houches")
CARD = """input: {preset: les-houches}
output: {Q: [5, 50], x: {from: 1e-3, to: 0.7, points: 20}, columns: [g, u]}"""
DATA = "# observable: F2 proton\nx,Q2,value,stat\n0.1,10,0.4,0.02\n0.1,20,0.4,0.02\n0.1,40,0.4,0.02\n"


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    """A nonlinear nuclear set of three members with different couplings, and its tables."""
    theories = [
        pf.Theory(alpha_s=pf.AlphaS(value), recombination=pf.Recombination(2))
        for value in (0.118, 0.117, 0.119)
    ]
    tables = [pf.evolve(theory, START.in_nucleus(208), x_min=1e-3, q_max=200) for theory in theories]
    folder = tmp_path_factory.mktemp("sets")
    pf.write_set("Lead", iter(tables), folder, error_type="hessian", particle=1000822080)
    return folder, tables


def test_an_independent_reader_loads_every_member(written):
    folder, tables = written
    assert PDFSet("Lead", pdfdir=str(folder)).info["NumMembers"] == 3
    for member, table in enumerate(tables):
        reader = PDF("Lead", member, pdfdir=str(folder))
        x, q = np.array([(2e-3, 1.45), (0.03, 3), (0.3, 50), (0.7, 190)]).T
        for code in (21, 2, -1):
            assert reader.xfxQ(code, x, q, grid=False) == pytest.approx(table.xfxQ(code, x, q), rel=1e-4)


def test_every_member_has_its_coupling_at_each_knot_with_steps_at_thresholds(written):
    folder, tables = written
    info = yaml.safe_load((folder / "Lead/Lead.info").read_text())
    for member, table in enumerate(tables):
        keys = info | yaml.safe_load((folder / f"Lead/Lead_{member:04}.dat").read_text().split("---")[0])
        scales, values = np.array(keys["AlphaS_Qs"]), np.array(keys["AlphaS_Vals"])
        repeated = np.flatnonzero(np.diff(scales) == 0)
        flavours = 3 + np.searchsorted(repeated, np.arange(len(scales)))
        assert list(scales[repeated]) == [1.51, 4.92, 172.5] and np.all(
            values[repeated + 1] > values[repeated]
        )
        assert list(values) == [
            pf.alpha_s(table.theory, q, int(nf)) for q, nf in zip(scales, flavours, strict=True)
        ]
        assert keys["AlphaS_MZ"] == pytest.approx(table.theory.alpha_s.value)


def test_the_metadata_are_complete_and_sound(written):
    folder, _ = written
    info = yaml.safe_load((folder / "Lead/Lead.info").read_text())
    assert [info[key] for key in ("OrderQCD", "NumFlavors", "Particle", "XMin", "XMax", "QMin", "QMax")] == [
        2,
        6,
        1000822080,
        1e-3,
        1,
        START.q,
        200,
    ]
    report = pf.PdfSet(folder / "Lead").check()
    assert report.faults == [] and "Sum rules" in str(report) and "recombination" in report.warnings[0]


def test_a_set_is_read_back(written):
    folder, tables = written
    lead = pickle.loads(pickle.dumps(pf.PdfSet(folder / "Lead")))
    member = pickle.loads(pickle.dumps(lead.member(2)))
    assert (lead.name, len(lead), lead.theory(2).alpha_s.value) == ("Lead", 3, pytest.approx(0.119))
    assert member.xfxQ(21, [0.01, 0.5], 20) == pytest.approx(tables[2].xf([0.01, 0.5], 20, "g"), rel=1e-4)
    assert member.alphasQ(20) == pytest.approx(tables[2].alpha_s(20), rel=1e-5) and "member(2)" in repr(
        member
    )
    assert pickle.loads(pickle.dumps(lead.input()))(0.1) == pytest.approx(START(0.1), rel=1e-4)
    assert member.input(4.92, nf=4)(0.1)[-2] == 0 and lead.input().mass_number == 208
    assert np.array_equal(lead.uncertainty([[5, 5], [4, 8], [7, 6]]), [[5, 5], [1, 0], [2, 3]])


def test_a_card_runs_and_its_results_survive_files_and_pickle(tmp_path):
    (tmp_path / "card.yaml").write_text(CARD)
    card = pickle.loads(pickle.dumps(pf.Card.load(tmp_path / "card.yaml", ["theory.order=LO"])))
    seen = []
    results = card.run(errors=True, progress=lambda *counts: seen.append(counts))
    assert seen == [(1, 1)] and "g_error" in repr(results) and "g_error" in str(results)
    assert results["g"] == pytest.approx(
        pf.evolve(card.theory(), card.input()).xf(results["x"], results["Q"], "g")
    )
    for name in ("out.csv", "out.json"):
        pickle.loads(pickle.dumps(results)).write(tmp_path / name)
        copy = pf.read_results(tmp_path / name)
        assert copy.settings == results.settings and copy.values == pytest.approx(results.values, rel=1e-8)
    card.write_set("FromCard", tmp_path)
    assert pf.PdfSet(tmp_path / "FromCard").theory().order == "LO"
    with pytest.raises(OSError, match="cannot write"):
        results.write(tmp_path / "no/folder.csv")
    with pytest.raises(pf.InputError, match="no whole result file"):
        pf.read_results(tmp_path / "card.yaml")


def test_tables_decks_and_comparisons(root, tmp_path):
    (tmp_path / "start.csv").write_text("x,g\n0.001,3\n0.01,2\n0.1,1\n1,0\n")
    assert pickle.loads(pickle.dumps(pf.read_input_table(tmp_path / "start.csv", 2)))(0.1**0.5)[
        6
    ] == pytest.approx(0.5)
    output = pf.run_bf1(root / "examples/bf1/fort.10", "brute-force", "1995")
    assert output.rows[0] == pytest.approx([1e-4, 18.335139, 66.652696], rel=1e-4) and output.fort12 is None
    (tmp_path / "data.csv").write_text(DATA)
    comparison = pf.compare(pf.Card.parse(CARD), tmp_path / "data.csv", q2_max=30, errors=True)
    assert comparison.data_sets[0].points_cut == 1 and "uncorrelated" in str(comparison)
    assert comparison.data_sets[0].chi2 == pytest.approx(np.sum(comparison.points["pull"] ** 2))


def test_plots_draw_the_numbers(written):
    _, (table, other, _) = written

    def first_curve(figure):
        return figure.axes[0].lines[0].get_data()

    x, drawn = first_curve(plot.against_x(table, 10))
    assert drawn == pytest.approx(table.xf(x, 10, "g"))
    q, drawn = first_curve(plot.against_q(table, 0.1, ["u"]))
    assert drawn == pytest.approx(table.xf(0.1, q, "u"))
    x, drawn = first_curve(plot.ratio(table, other, 10))
    assert drawn == pytest.approx(table.xf(x, 10, "g") / other.xf(x, 10, "g"))
    banded = pf.Results(
        ["x", "Q", "g", "g_minus", "g_plus"], np.array([[0.1, 2, 3, 1, 2], [0.2, 2, 4, 1, 2]])
    )
    band = plot.results(banded).axes[0].collections[0].get_paths()[0].vertices
    assert set(band[:, 1]) == {2, 3, 5, 6}


@pytest.mark.parametrize(
    ("source", "picture", "mark"),
    [("out.csv", "a.png", b"\x89PNG"), ("out.json", "a.svg", b"<svg"), ("fit.csv", "a.pdf", b"%PDF")],
)
def test_one_command_draws_a_result_file(tmp_path, source, picture, mark):
    (tmp_path / "data.csv").write_text(DATA)
    card = pf.Card.parse(CARD)
    (pf.compare(card, tmp_path / "data.csv").points if source == "fit.csv" else card.run()).write(
        tmp_path / source
    )
    more = ["--ratio-to", source, "--columns", "g"] if source == "out.json" else []
    subprocess.run(
        [sys.executable, "-m", "partonflow._plot_command", source, "-o", picture, *more],
        cwd=tmp_path,
        check=True,
    )
    assert mark in (tmp_path / picture).read_bytes()[:400]
