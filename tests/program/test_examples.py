import re
import subprocess
import sys

import numpy as np
import pytest

import partonflow as pf


@pytest.fixture
def example(root, tmp_path):
    def call(name, *arguments):
        command = [sys.executable, "-W", "error::UserWarning:__main__", root / "examples" / name, *arguments]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0 and not re.search("ResultWarning|leaked", done.stderr), done.stderr
        return [line.split() for line in done.stdout.splitlines()]

    return call


def test_the_first_evolution_is_the_same_in_both_languages(example, root):
    lines = example("first.py")
    compiled = subprocess.check_output(root / "build/tests/example-first", text=True)
    assert lines == [line.split() for line in compiled.splitlines()]
    assert float(lines[-1][-1]) == pytest.approx(2, abs=1e-3)


def test_pion(example, tmp_path):
    valence, gluon, total = (float(line[-1]) for line in example("pion.py"))
    assert total == pytest.approx(1, abs=1e-3) and 0.3 < gluon < valence < 0.7
    assert (tmp_path / "pion.png").exists()


def test_lead(example):
    ratio, lost = (float(line[-1]) for line in example("lead.py"))
    assert 0.5 < ratio < 0.9 and 0.01 < lost < 0.1


def test_the_fit_recovers_its_parameters(example):
    _, *parameters = example("fit.py")
    assert len(parameters) == 3
    for _, value, _, error, _, true in parameters:
        assert abs(float(value) - float(true)) < 3 * float(error) < 0.3 * abs(float(true))


def test_the_network_finds_the_gluon(example):
    outcome, *rows = example("fits/network.py")
    assert float(outcome[1]) < 160 and float(outcome[1]) == pytest.approx(float(outcome[6]), abs=0.1)
    x, fitted, true = np.array([row[1::2] for row in rows], dtype=float).T
    # The data say little of the gluon at larger x.
    assert fitted[x <= 0.1] == pytest.approx(true[x <= 0.1], rel=0.03)


def test_the_dask_scan_falls_with_a_and_rises_with_the_radius(example):
    gluon = np.array(example("dask_scan.py")[2:], dtype=float)[:, 1:]
    assert gluon.shape == (3, 4) and np.all(np.diff(gluon, axis=1) < 0) and np.all(np.diff(gluon, axis=0) > 0)


def test_the_convergence_study(example):
    errors = {(row[1], row[2]): max(map(float, row[3:6])) for row in example("bf1/convergence.py")[1:]}
    assert errors["-", "-"] < 1e-6
    assert errors["4000", "200"] < errors["1000", "200"] < 0.02 < errors["100", "200"]


def test_the_papers_figures(example, public, tmp_path):
    assert sum(line[-2:] == ["at", "NLO"] for line in example("paper/figures.py", public / "dis")) == 3
    pictures = {f"figure{k}{part}.png" for k in (4, 5, 6) for part in ("", "-all")}
    assert {path.name for path in tmp_path.glob("*.png")} == pictures


@pytest.mark.filterwarnings("ignore:the nonlinear term outgrows")  # The page says so.
def test_the_nonlinear_benchmark_in_the_manual_is_current(root):
    rows = [
        line.strip("| \n").split("|")
        for line in (root / "docs/nonlinear-benchmark.md").read_text().splitlines()
    ]
    printed = np.array([row for row in rows if len(row) == 8 and row[0][0].isdigit()], dtype=float)
    nuclei = [[], ["nucleus.A=40"], ["nucleus={A: 8, nucleon: {preset: les-houches}}"]]
    for k, changes in enumerate(nuclei):
        results = pf.Card.load(root / "examples/nonlinear-benchmark.yaml", changes).run()
        assert printed[:, 2 + 2 * k : 4 + 2 * k] == pytest.approx(results.values[:, -2:], rel=6e-7)


def test_the_fk_table_and_its_grid_agree(example, tmp_path):
    _, *rows = example("fk_table.py")
    grid, fk = np.array([row[1:3] for row in rows], dtype=float).T
    assert len(grid) == 3 and np.all(grid > 0) and fk == pytest.approx(grid, rel=2e-6)
    assert (tmp_path / "toy-fk.pineappl.lz4").exists()


@pytest.mark.parametrize(("name", "column"), [("polarised", "xg1"), ("fragmentation", "xF_ee")])
def test_the_cards_of_other_kinds_run_without_a_warning(run, root, tmp_path, name, column):
    assert run("evolve", root / f"examples/{name}.yaml", "-o", "out.csv").stderr == ""
    results = pf.read_results(tmp_path / "out.csv")
    assert results.settings["theory.kind"] == name and np.all(results[column][results["x"] > 0.05] > 0)
