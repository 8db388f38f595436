"""That plots can be read: labels, ticks, legends and bands."""

from itertools import combinations

import numpy as np
import pytest
from matplotlib import pyplot

import partonflow as pf
from partonflow import plot

CARD = """
parameters: {size: 1.7}
theory: {order: LO}
input: {Q: 2, formula: {g: size * (1-x)^5, u: 3 * x^0.7 * (1-x)^3}}
accuracy: 1e-4
output: {x: [0.05, 0.06, 0.2], Q: {from: 2, to: 4, points: 5}, columns: [F2]}
"""


@pytest.fixture
def files(tmp_path):
    for name, experiment, bins in (("a", "NMC, $1 run,,", (0.05, 0.2)), ("b", "_EMC", (0.06,))):
        rows = "".join(f"{x},{q2},{0.14 + 1.1 * x + q2 / 500},0.005\n" for x in bins for q2 in (5, 7, 12))
        (tmp_path / f"{name}.csv").write_text(
            f"# experiment: {experiment}\n# observable: F2 proton\nx,Q2,value,error\n{rows}"
        )
    yield [tmp_path / "a.csv", tmp_path / "b.csv"]
    pyplot.close("all")


def legends_of(figure):
    return [*figure.legends, *filter(None, (axes.get_legend() for axes in figure.axes))]


def texts_of(figure):
    return [text.get_text().strip() for legend in legends_of(figure) for text in legend.get_texts()]


def assert_readable(figure):
    figure.canvas.draw()
    assert legends_of(figure)
    for axes in figure.axes:
        assert (
            axes.get_xlabel()
            and axes.get_ylabel()
            and ("Q" not in axes.get_xlabel() or "GeV" in axes.get_xlabel())
        )
        assert not any(legend.get_window_extent().overlaps(axes.bbox) for legend in legends_of(figure))
        for index, axis in enumerate((axes.xaxis, axes.yaxis)):
            low, high = axis.get_view_interval()
            shown = [
                one
                for one in axis.get_ticklabels(which="both")
                if one.get_text() and low <= one.get_position()[index] <= high
            ]
            assert len(shown) >= 2
            assert not any(
                a.get_window_extent().overlaps(b.get_window_extent()) for a, b in combinations(shown, 2)
            )


@pytest.mark.parametrize("ends", [(0.1, 0.12), (0.1, 0.7), (0.011, 0.29), (0.002, 0.9), (1e-9, 0.9)])
def test_ticks_suit_any_range(ends, files):
    figure = plot.against_x(pf.Card.parse(CARD).table(q_max=4), 3, ["g", "u_v"], np.geomspace(*ends, 20))
    assert_readable(figure)
    assert texts_of(figure) == ["$g$", "$u_v$"]


def test_data_are_named_by_their_experiment_also_from_a_file(files, tmp_path):
    card = pf.Card.parse(CARD)
    pf.compare(card, files).points.write(tmp_path / "out.csv")
    points = pf.read_results(tmp_path / "out.csv")
    compared, beside = plot.results(points), plot.curves_with_data({"LO": card.run()}, points)
    assert (
        compared.axes[0].get_title().startswith("NMC, \\$1 run\n")
        and compared.axes[0].get_ylabel() == "$F_2$"
    )
    assert texts_of(beside) == ["LO", "NMC, \\$1 run", "_EMC"]
    for figure in (compared, beside, plot.results(card.run())):
        assert_readable(figure)


def test_stacked_bins_have_curves_at_their_own_x_and_every_point(files):
    data, curves = [pf.read_data(file) for file in files], {"LO": pf.Card.parse(CARD).run()}
    near, whole = plot.stacked(curves, data, near=[0.055]), plot.stacked(curves, data)
    lower, upper = (line.get_ydata() for line in near.axes[0].lines if line.get_label() == "LO")
    f2, x = curves["LO"]["F2"], curves["LO"]["x"]
    assert lower == pytest.approx(f2[x == 0.06]) and np.ptp(upper - f2[x == 0.05]) < 1e-12
    assert [sum(len(bars[0].get_xdata()) for bars in axes.containers) for axes in whole.axes] == [6, 3]
    assert_readable(near)
    assert_readable(whole)
    with pytest.raises(pf.InputError, match="x = 0.05"):
        plot.stacked({"LO": pf.Card.parse(CARD, ["output.x=[0.2]"]).run()}, data)


@pytest.mark.filterwarnings("ignore:.*the momentum sum")  # The data are made up.
@pytest.mark.parametrize(
    ("members", "tolerance"), [({"hessian_tolerance": 1}, 1e-3), ({"replicas": 40}, 0.35)]
)
def test_a_fit_has_a_band(files, members, tolerance):
    fit = pf.fit(pf.Card.parse(CARD, [f"data.files=[{files[0]}]"]), **members)
    x = np.array([0.05, 0.3])
    band = fit.band(lambda table: table.xf(x, 2, "g"), q_max=3)
    assert band.plus == pytest.approx(fit.parameters["size"].error * (1 - x) ** 5, rel=tolerance)
    for figure in (plot.against_x(fit, 2, ["g"], x), plot.band(x, band, "fit", ylabel="$xg$")):
        heights = figure.axes[0].collections[0].get_paths()[0].vertices[:, 1]
        assert heights.max() == pytest.approx((band.central + band.plus).max(), rel=1e-3)
    with pytest.raises(pf.InputError, match="hessian_tolerance"):
        pf.fit(fit.card).band(lambda table: 0)
