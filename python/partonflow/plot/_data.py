"""Measurements beside the curves of cards."""

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._arrays import Array
from ..data import DataSet
from ..errors import InputError
from ..results import Results
from . import _columns, _labels, _layout

_MARGIN = 1.5  # In Q², of a curve beyond its points.
_NEAR = 1.7  # A bin within this factor in x counts as near.


def _curve_at(found: Results, x: float) -> tuple[Array, Array]:
    """Q², and the first column of values."""
    rows = np.isclose(found["x"], x, rtol=1e-9, atol=0)
    if not rows.any():
        raise InputError(f"the curves lack x = {x:g}; give their card the data's own values as output.x")
    return found["Q"][rows] ** 2, found[_columns.chosen(found)[0]][rows]


def _quantity(curves: Mapping[str, Results]) -> str:
    return _labels.quantities(_columns.chosen(found)[0] for found in curves.values())


def curves_with_data(
    curves: Mapping[str, Results], data: Results, window: Callable[[float], float] = lambda x: 0.1
) -> Figure:
    """A panel against Q² for each x of ``curves``, which are named results with one column of values.

    It shows the points of a comparison whose x is within the relative distance ``window(x)``.
    ``stacked`` draws the curves at the data's own x instead.
    """
    places = np.unique(next(iter(curves.values()))["x"])
    sets = _columns.compared_sets(data)
    figure, panels = _layout.panels(len(places))
    for axes, place in zip(panels, places, strict=True):
        _layout.label_axes(axes, _labels.AXIS["Q2"], _quantity(curves), f"$x$ = {place:g}")
        for (name, found), style in zip(curves.items(), cycle((":", "-", "--", "-."))):
            axes.plot(*_curve_at(found, place), style, color="black", label=_labels.plain(name))
        for number, one in enumerate(sets):
            if (rows := np.abs(one.points["x"] / place - 1) <= window(place)).any():
                q2, values, errors = (one.points[key][rows] for key in ("Q2", "data", "uncertainty"))
                _layout.points(axes, q2, values, errors, number, one.title)
    return _layout.finish_panels(figure)


def _nearest_bins(data: Sequence[DataSet], x: float) -> list[tuple[int, float]]:
    nearest = [
        (k, float(one.x[np.abs(np.log(one.x / x)).argmin()])) for k, one in enumerate(data) if len(one)
    ]
    return [(k, own) for k, own in nearest if abs(math.log(own / x)) < math.log(_NEAR)]


def _name_of(data: DataSet) -> str:
    return _labels.plain(data.experiment or data.name)


def _lines(axes: Axes, curves: Mapping[str, tuple[Array, Array]]) -> None:
    for (name, curve), style in zip(curves.items(), cycle(_layout.LINES)):
        axes.plot(*curve, style, color="black", linewidth=0.9, label=_labels.plain(name))


def _shifted_bins(axes: Axes, curves: Mapping[str, Results], data: Sequence[DataSet], near: float) -> None:
    bins = [(k, x, data[k].x == x) for k, x in sorted(_nearest_bins(data, near), key=lambda one: -one[1])]
    sizes = [np.ptp(data[k].value[rows]) + 2 * np.median(data[k].uncertainty[rows]) for k, _, rows in bins]
    for place, (k, x, rows) in enumerate(bins):
        own, shift = data[k], place * _layout.round_up(max(sizes) or 1)
        _layout.points(axes, own.q2[rows], own.value[rows] + shift, own.uncertainty[rows], k, _name_of(own))
        found = {name: _curve_at(results, x) for name, results in curves.items()}
        _lines(axes, {name: (q2, values + shift) for name, (q2, values) in found.items()})
        end = float(np.mean([values[-1] for _, values in found.values()])) + shift
        text = f"$x$ = {x:g}" + (f" (+{shift:g})" if shift else "")
        axes.annotate(
            text, (1, end), (4, 0), ("axes fraction", "data"), "offset points", va="center", fontsize="small"
        )
    if len(bins) > 1:
        axes.set_ylabel(f"{axes.get_ylabel()} + offset")


def _beside_points(curve: tuple[Array, Array], q2: Array, values: Array) -> tuple[Array, Array]:
    """Without the parts far from the points, and any plunge through zero: they would cross the other bins."""
    along, heights = curve
    kept = (along > q2.min() / _MARGIN) & (along < q2.max() * _MARGIN) & (q2.max() >= along.min())
    kept &= heights > min(values.min(), heights[kept].max(initial=0)) / 2
    return along[kept], heights[kept]


def _doubled_bins(axes: Axes, curves: Mapping[str, Results], data: DataSet, number: int) -> None:
    bins = np.unique(data.x)[::-1]
    ends = [data.q2[data.x == x].max() * _MARGIN for x in bins]
    power, top = -1, 0.0
    for place, x in enumerate(bins):
        rows = data.x == x
        q2, values = data.q2[rows], data.value[rows]
        level = float(np.median(values[np.argsort(q2)[-5:]]))
        # More than one doubling where the bin below would reach this one.
        power = max(power + 1, math.ceil(math.log2(1.6 * top / level)) if level > 0 and top > 0 else 0)
        factor, top = 2.0**power, 2.0**power * level
        _layout.points(axes, q2, factor * values, factor * data.uncertainty[rows], number)
        found = {name: _beside_points(_curve_at(results, x), q2, values) for name, results in curves.items()}
        _lines(axes, {name: (along, factor * heights) for name, (along, heights) in found.items()})
        # Clear of the neighbouring bins too, unless this one ends far before them.
        clear = max(ends[max(place - 1, 0) : place + 2])
        spot = clear if clear < 5 * ends[place] else ends[place], top
        axes.annotate(f"$x$ = {x:g} ($i$ = {power})", spot, va="center", fontsize=7)
    low, high = axes.get_xlim()
    axes.set_xlim(low, high * (high / low) ** 0.36)  # Room for the labels.


def stacked(
    curves: Mapping[str, Results],
    data: Sequence[DataSet],
    near: Sequence[float] | None = None,
    label: str | None = None,
) -> Figure:
    """Data against Q², bin by bin in x, each with curves at its own x. The bins are set apart vertically.

    ``curves`` are named results with one column of values, at all the data's x. There is a panel for each
    data set, with all its points; or one for each x in ``near``, with each set's nearest bin within a factor
    1.7.
    """
    label = label or _quantity(curves)
    if near is not None:
        figure, panels = _layout.panels(len(near), height=4.4, width=5.4)
        for axes, x in zip(panels, near, strict=True):
            _layout.label_axes(axes, _labels.AXIS["Q2"], label, rf"$x \approx {x:g}$")
            _shifted_bins(axes, curves, data, x)
        return _layout.finish_panels(figure)
    figure, panels = _layout.panels(len(data), height=7, width=4.4)
    for number, (axes, own) in enumerate(zip(panels, data, strict=True)):
        _layout.label_axes(axes, _labels.AXIS["Q2"], rf"{label} $\times\ 2^i$", _name_of(own))
        axes.set_yscale("log")
        _doubled_bins(axes, curves, own, number)
    return _layout.finish_panels(figure)
