"""The data of a comparison with its own predictions, above their pulls or ratios."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from matplotlib import ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from .._arrays import Array
from ..results import Results
from . import _bins, _columns, _labels, _layout

Below = Literal["pull", "ratio"]

_MOST_BINS = 7  # In one panel. With more, their pulls cannot be told apart.
_VISIBLE = 0.004  # The least shift that shows, as a part of a panel's height.
_DRAWN: dict[str, Any] = {"linewidth": 1.1}
_UNSHIFTED: dict[str, Any] = {"linewidth": 1.0, "linestyle": "--", "alpha": 0.45}
_DASH: dict[str, Any] = {"linestyle": "none", "marker": "_", "markersize": 9, "markeredgewidth": 1.1}


@dataclass(frozen=True)
class _Bin:
    """``prediction`` is the one that the pulls refer to, and ``band`` is its lower and upper edge."""

    name: str
    along: Array
    data: Array
    error: Array
    pull: Array
    prediction: Array
    unshifted: Array
    band: tuple[Array, Array] | None
    is_joined: bool

    def outline(self, is_logarithmic: bool) -> _bins.Outline:
        """It allows for a typical error, so that one poor point does not push the other bins away."""
        values = np.array([self.data, self.prediction, self.unshifted])
        low, high = values.min(axis=0), values.max(axis=0)
        if is_logarithmic:
            margin = 1 + np.median(self.error / self.data)
            return _bins.Outline(self.along, low / margin, high * margin)
        return _bins.Outline(self.along, low - np.median(self.error), high + np.median(self.error))


@dataclass(frozen=True)
class _Panel:
    """Its bins are in order from the bottom to the top."""

    title: str
    along: str
    quantity: str
    bins: list[_Bin]


def _drawn_column(points: Results) -> str:
    return "shifted_prediction" if "shifted_prediction" in points.columns else "prediction"


def _divided(values: Array, divisor: Array, otherwise: float = np.nan) -> Array:
    quotient: Array = np.divide(values, divisor, out=np.full(len(values), otherwise), where=divisor != 0)
    return quotient


def _mixes_quantities(one: _columns.ComparedSet) -> bool:
    """The rows name neither observable nor y, so two predictions at one x and Q² are the only sign of y."""
    places = np.column_stack([one.points[key] for key in ("x", "Q2", "prediction")])
    return len(one.observables) > 1 or len(np.unique(places, axis=0)) > len(np.unique(places[:, :2], axis=0))


def _bin_of(points: Results, rows: _bins.Rows, along: str, name: str, is_joined: bool) -> _Bin:
    drawn, unshifted = points[_drawn_column(points)][rows], points["prediction"][rows]
    band = None
    if "prediction_plus" in points.columns:
        scale = _divided(drawn, unshifted, otherwise=1.0)
        minus, plus = (scale * points[key][rows] for key in ("prediction_minus", "prediction_plus"))
        band = drawn - minus, drawn + plus
    at, data, error, pull = (points[key][rows] for key in (along, "data", "uncertainty", "pull"))
    return _Bin(name, at, data, error, pull, drawn, unshifted, band, is_joined)


def _panels_of(one: _columns.ComparedSet, against: str | None) -> list[_Panel]:
    points = one.points
    against = against or ("Q" if _bins.prefers_x_bins(points["x"], points["Q2"]) else "x")
    along, across = ("x", "Q2") if against == "x" else ("Q2", "x")
    is_mixed = _mixes_quantities(one)
    bins = []
    for rows in _bins.split(points[along], points[across]):
        is_joined = not is_mixed and _bins.is_one_curve(points[along][rows], points[across][rows])
        bins.append(_bin_of(points, rows, along, _labels.bin_name(across, points[across][rows]), is_joined))
    # The end with the smaller values goes at the bottom of every panel, so that the bins need less lifting.
    step = 1 if np.median(bins[0].data) <= np.median(bins[-1].data) else -1
    parts = np.array_split(np.arange(len(bins)), -(-len(bins) // _MOST_BINS))
    count = len(points.values)
    summary = f"{count} point{'s' * (count != 1)}, mean squared pull {np.mean(points['pull'] ** 2):.2f}"
    quantity = _labels.quantities(one.observables) or "data and prediction"
    titles = [f"{one.title}, part {k + 1} of {len(parts)}" for k in range(len(parts))]
    return [
        _Panel(
            f"{title if len(parts) > 1 else one.title}\n{summary}",
            along,
            quantity,
            [bins[k] for k in part[::step]],
        )
        for title, part in zip(titles, parts, strict=True)
    ]


def _is_logarithmic(bins: Sequence[_Bin]) -> bool:
    """Only where all is positive, and a linear axis would flatten the smaller values."""
    values = np.concatenate([part for one in bins for part in (one.data, one.prediction, one.unshifted)])
    levels = [np.median(one.data) for one in bins]
    return bool(values.min() > 0 and (values.max() > 300 * values.min() or max(levels) > 8 * min(levels)))


def _curve(axes: Axes, one: _Bin, along: Array, values: Array, colour: str, style: dict[str, Any]) -> None:
    axes.plot(along, values, color=colour, **(style if one.is_joined else style | _DASH))


def _band(axes: Axes, one: _Bin, along: Array, edges: Sequence[Array], colour: str) -> None:
    low, high = edges
    if one.is_joined:
        _layout.shade(axes, along, low, high, colour)
    else:
        axes.vlines(along, low, high, color=colour, alpha=_layout.SHADE, linewidth=7)


def _draw_below(axes: Axes, one: _Bin, along: Array, number: int, below: Below) -> None:
    if below == "pull":
        _layout.points(axes, along, one.pull, None, number)
        return
    errors = _divided(one.error, np.abs(one.prediction))
    _layout.points(axes, along, _divided(one.data, one.prediction), errors, number)
    if one.band:
        _band(axes, one, along, [_divided(edge, one.prediction) for edge in one.band], f"C{number}")


def _finish_below(axes: Axes, below: Below) -> None:
    centre, least = (0, 2.6) if below == "pull" else (1, 0.005)
    axes.axhline(centre, color="black", linewidth=0.7, zorder=1)
    reach = max(least, *(1.08 * abs(end - centre) for end in axes.get_ylim()))
    axes.set_ylim(centre - reach, centre + reach)
    axes.yaxis.set_major_locator(ticker.MaxNLocator(4, steps=[1, 2, 5, 10], min_n_ticks=3))
    if below == "pull":
        axes.axhspan(-1, 1, color="0.93", zorder=0)
    _layout.finish(axes, with_legend=False)


def _shifts_show(axes: Axes, bins: Sequence[_Bin], lifts: Sequence[_bins.Lift]) -> bool:
    scale = axes.yaxis.get_transform().transform
    height = np.ptp(scale(np.array(axes.get_ylim())))
    return any(
        np.abs(scale(lift(one.prediction)) - scale(lift(one.unshifted))).max() > _VISIBLE * height
        for one, lift in zip(bins, lifts, strict=True)
    )


def _draw_panel(upper: Axes, lower: Axes, panel: _Panel, below: Below) -> bool:
    """Returns whether the unshifted predictions are drawn too."""
    bins = panel.bins
    is_logarithmic = _is_logarithmic(bins)
    lifts = _bins.lifts([one.outline(is_logarithmic) for one in bins], is_logarithmic)
    lifted = (r" $\times$ factor" if is_logarithmic else " + offset") * any(map(str, lifts))
    _layout.label_axes(upper, "", panel.quantity + lifted, panel.title)
    _layout.label_axes(lower, _labels.AXIS[panel.along], "pull" if below == "pull" else "data / prediction")
    if is_logarithmic:
        upper.set_yscale("log")

    ends = min(one.along[0] for one in bins), max(one.along[-1] for one in bins)
    if ends[0] == ends[1]:
        ends = ends[0] / 1.5, ends[1] * 1.5
        upper.set_xlim(ends)
    places = [_bins.side_by_side(one.along, np.log10(ends[1] / ends[0])) for one in bins]
    for number, (one, lift, along) in enumerate(zip(bins, lifts, places, strict=True)):
        _layout.points(upper, along, lift(one.data), lift.factor * one.error, number, f"{one.name}{lift}")
        _curve(upper, one, along, lift(one.prediction), f"C{number}", _DRAWN)
        if one.band:
            _band(upper, one, along, [lift(edge) for edge in one.band], f"C{number}")
        _draw_below(lower, one, along, number, below)
    if shifts_show := _shifts_show(upper, bins, lifts):
        for number, (one, lift, along) in enumerate(zip(bins, lifts, places, strict=True)):
            _curve(upper, one, along, lift(one.unshifted), f"C{number}", _UNSHIFTED)
    _layout.finish(upper, reverse=True)  # The legend then has the order of the bins.
    _finish_below(lower, below)
    return shifts_show


def compared(found: Results, against: str | None, below: Below) -> Figure:
    panels = [panel for one in _columns.compared_sets(found) for panel in _panels_of(one, against)]
    figure, pairs = _layout.paired_panels(len(panels))
    shifts_show = [_draw_panel(*pair, panel, below) for pair, panel in zip(pairs, panels, strict=True)]

    dash = {} if any(one.is_joined for panel in panels for one in panel.bins) else _DASH
    key: list[Artist] = [
        Line2D([], [], color="black", label=_drawn_column(found).replace("_", " "), **(_DRAWN | dash))
    ]
    if any(shifts_show):
        key.append(Line2D([], [], color="black", label="unshifted prediction", **(_UNSHIFTED | dash)))
    if "prediction_plus" in found.columns:
        key.append(Patch(color="black", alpha=_layout.SHADE, linewidth=0, label="PDF uncertainty"))
    figure.legend(handles=key, loc="outside upper center", ncols=len(key), frameon=False)
    return figure
