"""That plots can be read: labels, ticks, legends and bands. And that a comparison shows its own numbers."""

import re
import sys
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
import toy_sets as toy
from matplotlib import pyplot

import partonflow as pf
from partonflow import _plot_command, plot

CARD = """
parameters: {size: 1.7}
theory: {order: LO}
input: {Q: 2, formula: {g: size * (1-x)^5, u: 3 * x^0.7 * (1-x)^3}}
accuracy: 1e-4
output: {x: [0.05, 0.06, 0.2], Q: {from: 2, to: 4, points: 5}, columns: [F2]}
"""


CORRELATED = """# observable: F2 proton
x,Q2,value,stat,cor_scale
0.1,5,0.44,0.005,0.03
0.1,10,0.40,0.005,0.03
0.1,30,0.45,0.005,0.03
0.1,100,0.41,0.005,0.03
"""
F2 = "# observable: F2 proton\nx,Q2,value,stat\n"
TOY = "theory: {order: NLO}\ninput: {preset: les-houches}"


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


@pytest.fixture
def compare(tmp_path):
    """Compares with tables, which become files of one name in different folders."""

    def call(*tables, card=None, **options):
        paths = [tmp_path / str(k) / "data.csv" for k in range(len(tables))]
        for path, table in zip(paths, tables, strict=True):
            path.parent.mkdir(exist_ok=True)
            path.write_text(table)
        return pf.compare(card or pf.Card.parse(TOY), paths, **options).points

    return call


@pytest.fixture
def files(tmp_path):
    for name, experiment, bins in (("a", "NMC, $1 run,,", (0.05, 0.2)), ("b", "_EMC", (0.06,))):
        rows = "".join(f"{x},{q2},{0.14 + 1.1 * x + q2 / 500},0.005\n" for x in bins for q2 in (5, 7, 12))
        (tmp_path / f"{name}.csv").write_text(
            f"# experiment: {experiment}\n# observable: F2 proton\nx,Q2,value,error\n{rows}"
        )
    return [tmp_path / "a.csv", tmp_path / "b.csv"]


def legends_of(figure):
    return [*figure.legends, *filter(None, (axes.get_legend() for axes in figure.axes))]


def texts_of(figure):
    return [text.get_text().strip() for legend in legends_of(figure) for text in legend.get_texts()]


def assert_readable(figure):
    figure.canvas.draw()
    assert legends_of(figure)
    for axes in figure.axes:
        lowest = min(axes.get_shared_x_axes().get_siblings(axes), key=lambda one: one.bbox.y0)
        along = lowest.get_xlabel()
        assert along and axes.get_ylabel() and ("Q" not in along or "GeV" in along)
        assert not any(legend.get_window_extent().overlaps(axes.bbox) for legend in legends_of(figure))
        for index, axis in enumerate((axes.xaxis, axes.yaxis)):
            low, high = axis.get_view_interval()
            shown = [
                one
                for one in axis.get_ticklabels(which="both")
                if one.get_text() and low <= one.get_position()[index] <= high
            ]
            assert len(shown) >= 2 or (axis is axes.xaxis and axes is not lowest)
            assert not any(
                a.get_window_extent().overlaps(b.get_window_extent()) for a, b in combinations(shown, 2)
            )


def curves_of(axes):
    """The lines of the predictions, which are all but the markers of the data."""
    markers = [bars[0] for bars in axes.containers]
    return [line for line in axes.lines if line not in markers]


def read_off(figure):
    """Data, prediction and lower value of each point, with the lift undone that the legend states."""
    rows = []
    for upper, lower in zip(figure.axes[::2], figure.axes[1::2], strict=True):
        curves = [line for line in curves_of(upper) if line.get_alpha() is None]
        for bars, curve, below in zip(upper.containers, curves, lower.containers, strict=True):
            factor, offset = (
                re.search(rf"{sign}(.+)\)$", bars.get_label()) for sign in (r"times\$", r"\(\+")
            )
            heights = np.array([bars[0].get_ydata(), curve.get_ydata()], float)
            heights = heights / float(factor[1] if factor else 1) - float(offset[1] if offset else 0)
            assert np.array_equal(bars[0].get_xdata(), curve.get_xdata())
            assert np.array_equal(bars[0].get_xdata(), below[0].get_xdata())
            rows += zip(*heights, below[0].get_ydata(), strict=True)
    return np.array(rows)


def assert_shows_every_point(points, against=None, below="pull"):
    column = "shifted_prediction" if "shifted_prediction" in points.columns else "prediction"
    lower = points["pull"] if below == "pull" else points["data"] / points[column]
    want = np.column_stack([points["data"], points[column], lower])
    figure = plot.results(points, against=against, below=below)
    drawn = read_off(figure)
    matches = np.isclose(drawn[:, None], want, rtol=1e-9, atol=1e-13).all(axis=2)
    assert len(drawn) == len(want) and matches.any(axis=0).all() and matches.any(axis=1).all()
    assert column.replace("_", " ") in texts_of(figure)
    assert_readable(figure)
    return figure


def is_joined(figure):
    return any(line.get_linestyle() != "None" for axes in figure.axes[::2] for line in curves_of(axes))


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
        and compared.axes[0].get_ylabel() == "$F_2$ + offset"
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
@pytest.mark.filterwarnings("ignore:chi-square is .* per point")  # The data are made up.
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


@pytest.mark.parametrize("below", ["pull", "ratio"])
@pytest.mark.parametrize("chi2", ["covariance", "hera"])
def test_correlated_errors_show_both_predictions(compare, chi2, below):
    points = compare(CORRELATED, chi2=chi2)
    figure = assert_shows_every_point(points, below=below)
    shifted, unshifted = (line.get_ydata() for line in curves_of(figure.axes[0]))
    assert shifted == pytest.approx(points["shifted_prediction"])
    assert unshifted == pytest.approx(points["prediction"])
    assert "unshifted prediction" in texts_of(figure) and is_joined(figure)


def test_a_shift_too_small_to_see_is_drawn_once(compare):
    figure = assert_shows_every_point(compare(CORRELATED.replace("0.03", "1e-6")))
    assert len(curves_of(figure.axes[0])) == 1 and "unshifted prediction" not in texts_of(figure)


def test_a_covariance_matrix_and_a_normalisation_error(compare, tmp_path):
    table = F2 + "0.1,5,0.44,0.01\n0.1,10,0.40,0.01\n0.1,30,0.45,0.01\n"
    np.savetxt(tmp_path / "matrix.txt", 1e-4 * (np.eye(3) + 4))
    assert_shows_every_point(compare(table, covariance=tmp_path / "matrix.txt"))
    assert_shows_every_point(compare(table, normalisation_error=0.05))


@pytest.mark.parametrize("name", ["out.csv", "out.json"])
def test_sets_of_one_name_stay_apart_also_from_a_file(compare, tmp_path, name):
    ratio = "# observable: F2(D)/F2(p)\nx,Q2,value,stat\n0.05,4,0.97,0.01\n0.2,9,0.9,0.01\n0.4,20,0.8,0.02\n"
    compare(CORRELATED, ratio).write(tmp_path / name)
    figure = assert_shows_every_point(pf.read_results(tmp_path / name))
    titles = [axes.get_title().split(", mean")[0] for axes in figure.axes[::2]]
    assert titles == ["data, set 1\n4 points", "data, set 2\n3 points"]
    assert [axes.get_ylabel() for axes in figure.axes] == ["$F_2$", "pull", "$F_2$ ratio", "pull"]
    assert [axes.get_xlabel() for axes in figure.axes[1::2]] == ["$Q^2$ [GeV$^2$]", "$x$"]


def test_chosen_rows_need_no_header(compare):
    points = compare(CORRELATED)
    some = replace(points, values=points.values[:3], labels=points.labels[:3])
    assert assert_shows_every_point(some).axes[0].get_ylabel() == "$F_2$"
    assert_shows_every_point(replace(some, settings={}))


def test_a_band_is_scaled_with_the_shifted_prediction(compare, tmp_path):
    toy.write(tmp_path / "S", factors=[1, 1.02, 0.99], ErrorType="hessian")
    points = compare(CORRELATED, card=pf.PdfSet(tmp_path / "S"))
    shifted = points["shifted_prediction"]
    edges = np.concatenate([-points["prediction_minus"], points["prediction_plus"]])
    relative = 1 + edges / np.tile(points["prediction"], 2)
    figure = assert_shows_every_point(points, below="ratio")
    for axes, want in zip(figure.axes, (relative * np.tile(shifted, 2), relative), strict=True):
        heights = axes.collections[-1].get_paths()[0].vertices[:, 1]
        assert np.unique(heights.round(6)) == pytest.approx(np.unique(want.round(6)))


@pytest.mark.filterwarnings("ignore:.*(the momentum sum|per point)")  # The data are made up.
@pytest.mark.filterwarnings("ignore:.*in the median")  # The card has no sea, and falls far short.
def test_the_points_of_a_fit(tmp_path):
    (tmp_path / "data.csv").write_text(CORRELATED)
    fit = pf.fit(pf.Card.parse(CARD, [f"data.files=[{tmp_path / 'data.csv'}]"]))
    assert_shows_every_point(fit.comparison.points)


@pytest.mark.filterwarnings("ignore:.*the errors exceed the values")
@pytest.mark.parametrize("against", [None, "x", "Q"])
@pytest.mark.parametrize(
    "rows",
    [
        "0.1,10,0.4,0.01\n",
        "0.1,10,0,0.01\n",
        "0.1,10,0.4,0.01\n0.1,10,0.42,0.01\n",
        "0.1,10,-0.1,0.2\n0.1,20,0,0.2\n0.9,10,1e-4,1e-3\n0.9,20,-1e-4,1e-3\n",
        "".join(f"{0.01 + k / 100},{5 + k * 37 % 61},0.3,0.02\n" for k in range(60)),
    ],
    ids=["one point", "zero", "one place", "negative", "no bins"],
)
def test_awkward_data(compare, rows, against):
    assert_shows_every_point(compare(F2 + rows), against, "ratio" if against == "x" else "pull")


def test_a_prediction_of_zero_has_no_ratio_but_keeps_its_band():
    columns = ["x", "Q2", "data", "uncertainty", "prediction", "pull", "prediction_minus", "prediction_plus"]
    points = pf.Results(columns, np.array([[0.1, 10, 0.1, 0.1, 0, 1, 0.01, 0.02]]), labels=["a"])
    figure = plot.results(points, below="ratio")
    assert np.isnan(read_off(figure)[0, 2])
    assert list(figure.axes[0].collections[-1].get_segments()[0][:, 1]) == [-0.01, 0.02]
    assert_readable(figure)


def test_other_y_or_observables_are_not_joined(compare):
    rows = "".join(f"0.001,{q2},{y},1.1,0.02\n" for y in (0.2, 0.8) for q2 in (10, 20, 40))
    figure = assert_shows_every_point(
        compare("# observable: sigma_NC_eplus proton\nx,Q2,y,value,stat\n" + rows)
    )
    assert not is_joined(figure) and len(set(figure.axes[0].containers[0][0].get_xdata())) == 6
    points = compare(CORRELATED)
    mixed = replace(points, settings={**points.settings, "data.1.observable": "F2 and FL"})
    assert not is_joined(assert_shows_every_point(mixed))


@pytest.mark.filterwarnings("ignore::partonflow.ResultWarning")
@pytest.mark.parametrize(
    "name", ["hera-1506.06042/HERA1+2_NCep_920-thexp.dat", "bcdms_f2p.csv", "ratio_nmc_sn_c_q2.csv"]
)
def test_large_sets_show_every_point_in_bins_that_do_not_cross(public, name):
    figure = assert_shows_every_point(pf.compare(pf.Card.parse(TOY), public / "dis" / name).points)
    for axes in figure.axes[::2]:
        curves = [line.get_xydata() for line in curves_of(axes) if line.get_alpha() is None]
        for lower, upper in combinations(curves, 2):
            beneath = np.interp(np.log(upper[:, 0]), np.log(lower[:, 0]), lower[:, 1], -np.inf, -np.inf)
            assert np.all(upper[:, 1] > beneath)


def test_the_lower_panel_is_chosen_by_name(compare, tmp_path, monkeypatch):
    points = compare(CORRELATED)
    with pytest.raises(pf.InputError, match="'pulls'; choose from pull, ratio"):
        plot.results(points, below="pulls")
    points.write(tmp_path / "out.csv")
    monkeypatch.chdir(tmp_path)
    for flags, label in (([], "pull"), (["--below", "ratio"], "data / prediction")):
        monkeypatch.setattr(sys, "argv", ["partonflow-plot", "out.csv", "-o", "out.svg", *flags])
        assert _plot_command.main() == 0
        assert f"<!-- {label} -->" in (tmp_path / "out.svg").read_text()
