import json
import re
import runpy

import numpy as np
import pytest

import partonflow as pf


def test_the_hera_example_gives_the_figures_of_its_page(root, public, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    with pytest.warns(
        pf.ResultWarning, match="on its bound|no global minimum|equations do not hold|no parabola"
    ):
        runpy.run_path(f"{root}/examples/fits/hera.py")["main"](public / "dis/hera-1506.06042")
    lines = capsys.readouterr().out.splitlines()
    page = (root / "docs/fit-examples.md").read_text()
    assert f"χ² = {float(lines[0].split()[6]):.0f} " in page
    assert f"R > {float(lines[-1].split()[-2]):.1f} fm" in page
    assert sorted(path.name for path in tmp_path.glob("*.png")) == ["hera-recombination.png", "hera.png"]


def test_the_nuclear_example_gives_the_figures_of_its_page(root, public, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(f"{root}/examples/fits/nuclei.py")["main"](public / "dis")
    found = re.findall(r"chi2 = (\S+)", capsys.readouterr().out)
    page = (root / "docs/fit-examples.md").read_text()
    assert len(found) == 2 and all(f"| {float(chi2):.0f} |" in page for chi2 in found)
    assert (tmp_path / "nuclei.png").exists()


def width_of_pulls(path, changes, observables, x, q2, folder, fits):
    """Of fits to pseudo-data that are made from the card's own values, with errors of 0.1%."""
    x, q2 = (axis.ravel() for axis in np.meshgrid(x, q2))
    files = [str(folder / f"{k}.csv") for k in range(len(observables))]
    card = pf.Card.load(path, [f"data={{files: {json.dumps(files)}}}", *changes])

    def write(values, errors):
        for file, name, own, error in zip(files, observables, values, errors, strict=True):
            header = f"# observable: {name}\nx,Q2,value,stat"
            np.savetxt(file, np.column_stack([x, q2, own, error]), delimiter=",", header=header, comments="")

    write(*np.ones((2, len(files), len(x))))
    exact = pf.compare(card).points["prediction"].reshape(len(files), -1)
    errors = 1e-3 * np.abs(exact) + 1e-5
    pulls = []
    for seed in range(fits):
        write(np.random.default_rng(seed).normal(exact, errors), errors)
        for name, (value, error, is_free) in pf.fit(card).parameters.items():
            pulls += [(value - card.parameters()[name]) / error] if is_free else []
    return np.sqrt(np.mean(np.square(pulls)))


@pytest.mark.filterwarnings("ignore:chi-square is no parabola")  # The gluon's two terms make a curved valley.
@pytest.mark.parametrize("has_recombination", [False, True])
def test_the_hera_card_recovers_pseudo_data(root, tmp_path, has_recombination):
    changes = runpy.run_path(f"{root}/examples/fits/hera.py")["RECOMBINATION"] if has_recombination else []
    names = [f"{name} proton" for name in ("F2", "FL", "F2_nu", "F2_nubar", "xF3_nu", "xF3_nubar")]
    x, q2 = np.geomspace(1e-4, 0.6, 14), [5, 30, 1000]
    width = width_of_pulls(root / "examples/fits/hera.yaml", changes, names, x, q2, tmp_path, fits=8)
    assert width == pytest.approx(1, abs=0.3)


@pytest.mark.parametrize("changes", [[], ["theory.recombination={radius_fm: 1}"]])
def test_the_nuclear_card_recovers_pseudo_data(root, tmp_path, changes):
    names, x, q2 = ["F2(Ca)/F2(D)", "F2(Sn)/F2(C)"], np.geomspace(0.0125, 0.6, 10), [2, 5, 20]
    width = width_of_pulls(root / "examples/fits/nuclei.yaml", changes, names, x, q2, tmp_path, fits=20)
    assert width == pytest.approx(1, abs=0.3)


def test_each_of_the_nuclei_is_that_of_a_card_of_its_own(root, tmp_path):
    (tmp_path / "tin.csv").write_text("# observable: F2(Sn)/F2(C)\nx,Q2,value,stat\n0.02,5,1,0.1\n")
    theory = "theory.recombination={radius_fm: 1}"
    card = pf.Card.load(root / "examples/fits/nuclei.yaml", [theory, "data="])

    def f2(a):
        own = [
            f"input.define.size=1 - {a}^(-1/3)",
            *(f"parameters.{n}={v}" for n, v in card.parameters().items()),
        ]
        start = pf.Card.load(root / "examples/fits/nuclei.yaml", [*own, "nuclei="]).input()
        table = pf.evolve(card.theory(), start.in_nucleus(a, card.input()), points=[[0.02, 5**0.5]])
        return pf.structure_function(table, "F2", 0.02, 5**0.5)

    assert pf.compare(card, tmp_path / "tin.csv").points["prediction"] == pytest.approx(
        f2(119) / f2(12), rel=1e-5
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("nuclei=[{input: {preset: sk-nucleon}}]", "its own A"),
        ("nuclei=[{input: {preset: sk-calcium}}, {input: {preset: sk-calcium}}]", "its own A"),
        ("parameters.gluon.of=41", "needs that input as formulas"),
    ],
)
def test_bad_nuclei_are_refused(root, change, message):
    with pytest.raises(pf.InputError, match=message):
        pf.Card.load(root / "examples/fits/nuclei.yaml", [change])
