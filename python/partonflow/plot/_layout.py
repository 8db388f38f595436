"""Panels, ticks and legends that do not overprint."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import pyplot, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure

from .._arrays import Array

MARKERS = "os^vDP<>Xp"
LINES = ("-", "--", "-.", ":")
SHADE = 0.25  # The opacity of a band.


def new_axes(axes: Axes | None) -> Axes:
    return axes or pyplot.subplots(figsize=(6.4, 4.4), layout="constrained")[1]


def _grid_shape(count: int) -> tuple[int, int]:
    across = min(count, 2 if count == 4 else 4 if count in (7, 8) or count > 12 else 3)
    return -(-count // across), across


def panels(count: int, height: float = 3.7, width: float = 4.8) -> tuple[Figure, list[Axes]]:
    down, across = _grid_shape(count)
    figure, grid = pyplot.subplots(
        down, across, figsize=(width * across + 0.8, height * down + 0.4), layout="constrained", squeeze=False
    )
    for unused in grid.flat[count:]:
        unused.remove()
    return figure, list(grid.flat[:count])


def paired_panels(count: int) -> tuple[Figure, list[tuple[Axes, Axes]]]:
    """Each panel has a low one under it, with the same horizontal axis."""
    down, across = _grid_shape(count)
    figure = pyplot.figure(figsize=(6.2 * across + 0.6, 5.4 * down + 0.3), layout="constrained")
    grid = figure.add_gridspec(2 * down, across, height_ratios=[3, 1] * down, hspace=0)
    pairs = []
    for place in range(count):
        row, column = divmod(place, across)
        upper = figure.add_subplot(grid[2 * row, column])
        upper.tick_params(which="both", labelbottom=False)
        pairs.append((upper, figure.add_subplot(grid[2 * row + 1, column], sharex=upper)))
        figure.align_ylabels(pairs[-1])
    return figure, pairs


def label_axes(axes: Axes, along: str, values: str, title: str = "") -> None:
    axes.set(xscale="log", xlabel=along, ylabel=values)
    axes.set_title(title, fontsize="medium")
    axes.tick_params(which="both", direction="in", top=True, right=True, pad=5)
    axes.grid(alpha=0.2)


def _tidy_ticks(axis: Axis) -> None:
    """On a short logarithmic axis, matplotlib labels so many ticks that they run into each other."""
    if axis.get_scale() != "log":
        return
    low, high = sorted(axis.get_view_interval())
    decades = math.log10(high / low)
    axis.set_minor_formatter(ticker.NullFormatter())
    if decades < 2.2:
        is_short = decades < 0.8
        axis.set_major_locator(
            ticker.MaxNLocator(4)
            if is_short
            else ticker.LogLocator(subs=(1, 2, 5) if decades < 1.5 else (1, 3))
        )
        axis.set_major_formatter(ticker.FuncFormatter(lambda value, _: f"{value:g}"))


def choose_scale(axes: Axes, curves: Sequence[Array]) -> None:
    """Logarithmic where the curves differ much in size and are mostly positive."""
    peaks = [np.nanmax(np.abs(curve)) for curve in curves if np.any(curve[np.isfinite(curve)])]
    is_positive = all(np.nanmin(curve) >= -0.02 * max(peaks, default=0) for curve in curves)
    if peaks and is_positive and max(peaks) > 10 * min(peaks):
        axes.set(yscale="log", ylim=(min(peaks) * 1e-3, 2 * max(peaks)))


def finish(axes: Axes, with_legend: bool = True, reverse: bool = False) -> Figure:
    """The legend goes beside the axes, if the figure makes room for it."""
    figure: Any = axes.get_figure()
    _tidy_ticks(axes.xaxis)
    _tidy_ticks(axes.yaxis)
    labels = axes.get_legend_handles_labels()[1]
    if with_legend and labels and figure.figure.get_layout_engine() is None:
        axes.legend(fontsize="small", reverse=reverse)
    elif with_legend and labels:
        axes.legend(
            loc="upper left",
            bbox_to_anchor=(1.01, 1),
            borderaxespad=0,
            frameon=False,
            fontsize="small",
            ncols=-(-len(labels) // 15),
            reverse=reverse,
        )
    return figure  # type: ignore[no-any-return]


def finish_panels(figure: Figure, beside: bool = False) -> Figure:
    """One legend for all panels, above them or beside them."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        finish(axes, with_legend=False)
        handles, labels = axes.get_legend_handles_labels()
        for handle, label in zip(handles, labels, strict=True):
            entries.setdefault(label, handle)
    if entries:
        per_row = max(1, int(figure.get_figwidth() / (0.7 + 0.08 * max(map(len, entries)))))
        place: dict[str, Any] = (
            {"loc": "outside right upper", "ncols": -(-len(entries) // 15)}
            if beside
            else {"loc": "outside upper center", "ncols": per_row}
        )
        figure.legend(list(entries.values()), list(entries), frameon=False, **place)
    return figure


def points(
    axes: Axes, along: Array, values: Array, errors: Array | None, number: int, label: str | None = None
) -> None:
    marker = MARKERS[number % len(MARKERS)]
    axes.errorbar(
        along, values, errors, fmt=marker, markersize=3.5, linewidth=0.9, color=f"C{number}", label=label
    )


def shade(axes: Axes, along: Array, low: Array, high: Array, colour: Any) -> None:
    axes.fill_between(along, low, high, color=colour, alpha=SHADE, linewidth=0)


def round_up(size: float, steps: Sequence[float] = (1, 2, 3, 5)) -> float:
    """To one of ``steps`` times a power of ten."""
    power = 10.0 ** math.floor(math.log10(size))
    return min(step * power for step in (*steps, 10) if step * power >= size)


def spread(values: Array, most: int) -> Array:
    """The distinct values, thinned evenly."""
    distinct = np.unique(values)
    chosen: Array = distinct[np.unique(np.linspace(0, len(distinct) - 1, most).round().astype(int))]
    return chosen
