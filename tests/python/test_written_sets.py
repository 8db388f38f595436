"""What a written set holds, and how well."""

from dataclasses import replace

import numpy as np
import pytest
import toy_sets as toy
import yaml

import partonflow as pf
from partonflow import lhapdf

X = np.concatenate([np.geomspace(1.1e-5, 0.1, 17), np.linspace(0.12, 0.99, 31)])[:, None]


def pion():
    start = pf.Input(0.5, lambda x: {"u": x, "dbar": x}, is_proton=False)
    return pf.evolve(pf.Theory("LO", pf.AlphaS(0.125)), start, x_min=1e-5, x_max=0.99, q_max=100)


def proton():
    return pf.evolve(pf.Theory(), pf.preset("les-houches"), x_max=0.99)


@pytest.mark.parametrize("make", [pion, proton])
@pytest.mark.parametrize("accuracy", [1e-3, 1e-4])
def test_the_accuracy_holds_up_to_large_x(tmp_path, make, accuracy):
    table = make()
    pf.write_set("S", table, tmp_path, accuracy=accuracy, particle=211 if make is pion else 2212)
    q = np.geomspace(table.q_min, table.q_max, 11)
    assert toy.departure(pf.PdfSet(tmp_path / "S").member().xf(X, q), table.xf(X, q)) < accuracy
    assert accuracy < 1e-3 or (tmp_path / "S/S_0000.dat").stat().st_size < 2.5e6


@pytest.mark.parametrize(
    "changes",
    [
        {"mu_r2_over_mu_f2": 2, "solution": "expanded"},
        {"order": "NNLO", "flavours": pf.VariableFlavours(1.5, 4.2, 160, "msbar")},
        {"alpha_s": pf.Lambda(0.25), "flavours": pf.FixedFlavours(4)},
        {"alpha_s": pf.AlphaS(0.12, order="LO", flavours=pf.FixedFlavours(5))},
        {"recombination": pf.Recombination(1.0)},
    ],
)
@pytest.mark.filterwarnings("ignore:the nonlinear term")
def test_it_is_read_back_in_the_theory_that_made_it(tmp_path, changes):
    theory = replace(toy.THEORY, **changes)
    table = toy.evolved(theory)
    pf.write_set("S", table, tmp_path, accuracy=1e-3)
    written = pf.PdfSet(tmp_path / "S")
    again = pf.evolve(written.theory(), written.input(), q_max=100)
    assert toy.departure(again.xf(X[:35], 100), table.xf(X[:35], 100)) < 1e-3
    assert written.member().alpha_s(3) == pytest.approx(table.alpha_s(3), rel=1e-4)


def test_given_knots_are_kept_and_their_error_is_told(tmp_path):
    x, q = [1e-4, 1e-3, 0.01, 0.1, 0.3, 0.6], [1.4, 3, 10, 50]
    with pytest.warns(pf.ResultWarning, match="knots"):
        pf.write_set("S", toy.evolved(), tmp_path, x_knots=x, q_knots=q)
    blocks = (tmp_path / "S/S_0000.dat").read_text().split("---\n")[1:-1]
    assert [float(word) for word in blocks[0].splitlines()[0].split()] == [*x, 1]
    assert {float(word) for block in blocks for word in block.splitlines()[1].split()} >= {*q, 1.5, 4.5}


@pytest.mark.parametrize(("error_type", "label"), [("replicas", "replica"), ("hessian", "error")])
def test_keys_and_columns_are_as_lhapdf_expects(tmp_path, error_type, label):
    pf.write_set("S", [toy.evolved()] * 3, tmp_path, error_type=error_type, accuracy=1e-2)
    keys = yaml.safe_load((tmp_path / "S/S.info").read_text())
    assert sorted(keys["Flavors"]) == [-5, -4, -3, -2, -1, 1, 2, 3, 4, 5, 21]
    assert (keys["AlphaS_FlavorScheme"], keys["AlphaS_NumFlavors"]) == ("variable", 5)
    heads = [path.read_text().split("---")[0] for path in sorted(tmp_path.glob("S/*.dat"))]
    assert [yaml.safe_load(head)["PdfType"] for head in heads] == ["central", label, label]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"error_type": "hesian"}, "hesian"),
        ({"error_type": "replicas", "confidence_level": 0.68}, "per cent"),
        ({"error_type": "hessian+as"}, "members"),
        ({"accuracy": 1e-9}, "accuracy"),
        ({"x_knots": [0.1, float("nan"), 0.3, 0.5]}, "knot"),
    ],
)
def test_an_invalid_set_is_not_written(tmp_path, options, cause):
    with pytest.raises(pf.InputError, match=cause):
        pf.write_set("S", [toy.evolved()] * 3, tmp_path, **{"accuracy": 1e-2, **options})
    assert not any(tmp_path.iterdir())


@pytest.mark.parametrize(
    "theory",
    [
        pf.Theory("NNLO"),
        pf.Theory("LO", flavours=pf.FixedFlavours(3)),
        pf.Theory("NLO", pf.Lambda(0.25), pf.VariableFlavours(1.5, 4.5, np.inf)),
        pf.Theory("NNLO", pf.AlphaS(flavours=pf.VariableFlavours()), pf.FixedFlavours(4)),
        pf.Theory(
            "NNLO", flavours=pf.VariableFlavours(threshold_over_mass={"bottom": 2}), mu_r2_over_mu_f2=2
        ),
    ],
)
def test_lhapdfs_rule_gives_the_coupling_far_beyond_the_sets_own_scales(tmp_path, theory):
    table = pf.evolve(theory, pf.Input(3, pf.preset("les-houches")), x_min=1e-2, q_max=4, accuracy=1e-3)
    pf.write_set("S", table, tmp_path, accuracy=1e-2)
    written = lhapdf.mkPDF(tmp_path / "S", 0)
    beside_masses = np.outer([1.51, 4.5, 4.92, 9.84, 172.5], [1 - 1e-9, 1, 1.01]).ravel()
    scales = [*np.geomspace(0.8, 1e3, 150), *np.geomspace(1e3, 1e19, 30), *beside_masses]
    assert [written.alphasQ(q) for q in scales] == pytest.approx(pf.alpha_s(theory, scales), rel=1e-5)
    assert 1.8 < written.info().get_entry("AlphaS_Vals")[0] < 2
