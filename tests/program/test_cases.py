"""The reference cases in tests/cases, through the program."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import partonflow as pf

CASES = sorted(path.parent for path in Path(__file__).parents[1].glob("cases/*/expected.csv"))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_case(case, run, tmp_path, request):
    if case.name.startswith("knots-"):
        request.getfixturevalue("public")
    lines = (case / "expected.csv").read_text().splitlines()
    notes = dict(line[2:].split(": ", 1) for line in lines if line.startswith("#"))
    header, *rows = (line for line in lines if not line.startswith("#"))
    names, want = header.split(","), np.genfromtxt(rows, delimiter=",")
    shutil.copytree(case, tmp_path, dirs_exist_ok=True)
    arguments = notes["arguments"].split()
    if arguments[0] == "bf1":
        run(*arguments)
        got = np.loadtxt(tmp_path / "fort.11", skiprows=5)
    else:
        said = run(*arguments, "-o", "got.csv").stderr
        assert notes["warns"] in said if "warns" in notes else said == ""
        results = pf.read_results(tmp_path / "got.csv")
        got = np.column_stack([results[name] for name in names])

    is_value = ~np.isin(names, ["x", "Q", "Q2"])
    largest = np.nan_to_num(np.abs(want) * is_value).max(axis=1, keepdims=True)
    scale = np.maximum(np.abs(want), float(notes.get("floor", 1e-4)) * largest * is_value)
    allowed = float(notes["tolerance"]) * scale + float(notes.get("rounding", 0))
    assert got.shape == want.shape
    assert np.all((np.abs(got - want) <= allowed) | np.isnan(want))
