"""Structure functions, moments, plots and comparisons of a set that is not evolved."""

import numpy as np
import pytest
import toy_sets as toy

import partonflow as pf
from partonflow import plot

X = np.array([1e-4, 0.01, 0.3, 0.6])
Q = np.array([[2.0], [4.5], [37.0]])


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("sets") / "S"
    # The wrong order in its keys would show in anything that evolved it.
    toy.write(path, factors=[1, 1.02, 0.99], ErrorType="hessian", OrderQCD=0)
    return path


@pytest.fixture
def of_set(folder):
    return pf.PdfSet(folder)


def test_a_members_table_covers_its_error(of_set):
    table, want = of_set.member().table(), toy.evolved().xf(X, Q)
    assert toy.departure(table.xf(X, Q), want) < table.accuracy < 1e-3
    assert np.all(abs(table.xf(X, Q) - want) <= table.error(X, Q) + toy.evolved().error(X, Q))


def test_a_scalar_look_up_equals_that_of_an_array(of_set):
    for source in (of_set.member(), toy.evolved()):
        want = source.xf([0.3], [7.0])[0]
        assert source.xf(0.3, 7) == pytest.approx(want, rel=1e-13)
        assert source.xf(0.3, 7.0) is not source.xf(0.3, 7.0)
        gluon = want[pf.FLAVOURS.index("g")]
        found = [
            source.xf(0.3, 7.0, "g"),
            source.xf([0.3], 7.0, "g", nf=5)[0],
            source.xfxQ(21, 0.3, 7.0),
            source.xfxQ(0, 0.3, 7),
            source.xfxQ2(21, 0.3, 49.0),
            source.xfxQ(0.3, 7.0)[21],
        ]
        assert found == pytest.approx([gluon] * len(found), rel=1e-13)
        with pytest.raises(pf.RangeError, match="x = 1.5"):
            source.xfxQ(21, 1.5, 7.0)


def test_structure_functions(of_set):
    settings = pf.DisSettings(order="NLO", target_mass=True)
    for name in ("F2", "FL", "xF3_nuavg"):
        want = pf.structure_function(toy.evolved(), name, X, Q, settings=settings)
        central, minus, plus = pf.structure_function(of_set, name, X, Q, settings=settings)
        assert central == pytest.approx(want, rel=2e-4)
        assert np.array([minus, plus]) == pytest.approx(np.array([0.01 * want, 0.02 * want]), rel=1e-2)


def test_moments(of_set):
    member = of_set.member()
    assert member.momentum([2, 50]) == pytest.approx(1, abs=2e-5)
    assert member.valence_number("u", 10) == pytest.approx(2, abs=2e-4)
    want = toy.evolved().moment("g", [3, 4], 10)
    assert of_set.moment("g", [3, 4], 10).plus == pytest.approx(0.02 * want, rel=1e-3)


def test_a_card_can_leave_a_set_unevolved(folder):
    output = f"output: {{x: {X.tolist()}, Q: 37, columns: g}}"
    results = pf.Card.parse(f"input: {{lhapdf: {folder}, member: all, evolve: false}}\n{output}").run()
    want = toy.evolved().xf(X, 37, "g")
    assert results["g"] == pytest.approx(want, rel=1e-4)
    assert results["g_minus"] == pytest.approx(0.01 * want, rel=1e-2)


def test_compare(of_set, tmp_path):
    data = tmp_path / "data.csv"
    data.write_text("# observable: F2 proton\nx,Q2,value,stat\n0.1,10,0.4,0.1\n0.3,900,0.2,0.1\n")
    want = pf.structure_function(of_set.member(), "F2", [0.1, 0.3], [10**0.5, 30])
    assert pf.compare(of_set.member(), data).points["prediction"] == pytest.approx(want, rel=1e-4)
    points = pf.compare(of_set, data).points
    assert points["prediction_plus"] == pytest.approx(0.02 * want, rel=1e-2)


def test_plots_have_bands_which_cancel_in_a_ratio(of_set):
    def band_heights(figure):
        (band,) = figure.axes[0].collections
        return band.get_paths()[0].vertices[:, 1]

    peak = of_set.member().xf(X, 10, "g").max()
    assert band_heights(plot.against_x(of_set, 10, ["g"], X)).max() == pytest.approx(1.02 * peak)
    assert band_heights(plot.ratio(of_set, of_set, 10, ["g"], X)) == pytest.approx(1)
    assert band_heights(plot.ratio(of_set, of_set.member(), 10, ["g"], X)).min() == pytest.approx(0.99)
    assert not plot.against_q(of_set.member(), 0.1).axes[0].collections
