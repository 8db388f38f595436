"""Plots, with matplotlib: the extra ``plot``.

Each function draws on ``axes``, or on a new figure, and returns the figure.
"""

from collections.abc import Callable, Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array
from .errors import InputError, _require_kind
from .flavours import FLAVOURS, Flavour, _index
from .results import Results
from .sets import PdfMember, PdfSet, Uncertainty
from .table import Table

try:
    from matplotlib import pyplot
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
except ImportError as error:
    raise ImportError("plots need matplotlib: pip install matplotlib") from error

_USUAL = ("g", "u", "d", "ubar", "dbar", "s", "c")
_COORDINATES = ("member", "x", "Q", "Q2", "nf")
_AXIS_LABELS = {"x": "$x$", "Q": "$Q$ [GeV]", "Q2": "$Q^2$ [GeV$^2$]"}
_MOST_PANELS = 12

Source = Table | PdfMember | PdfSet
"""A set or a member is drawn as it stands; a whole set with its uncertainty."""


def _label(name: str) -> str:
    if name == "photon":
        return r"$\gamma$"
    if name in FLAVOURS:
        return rf"$\bar {name[0]}$" if name.endswith("bar") else f"${name}$"
    return name.replace("$", r"\$")


def _prepare(axes: Axes | None, along: str, label: str, title: str = "") -> Axes:
    axes = axes or pyplot.subplots(layout="constrained")[1]
    axes.set(xscale="log", xlabel=_AXIS_LABELS[along], ylabel=label, title=title)
    axes.grid(alpha=0.25)
    return axes


def _finish(axes: Axes, curves: Sequence[Array] = ()) -> Figure:
    """Takes a logarithmic scale where the curves differ much in size and are mostly positive."""
    peaks = [np.nanmax(np.abs(curve)) for curve in curves if np.any(curve[np.isfinite(curve)])]
    is_positive = all(np.nanmin(curve) >= -0.02 * max(peaks, default=0) for curve in curves)
    if peaks and is_positive and max(peaks) > 10 * min(peaks):
        axes.set(yscale="log", ylim=(min(peaks) * 1e-3, 2 * max(peaks)))
    axes.legend(fontsize="small")
    figure: Any = axes.figure
    return figure  # type: ignore[no-any-return]


def _central(source: Source) -> Table | PdfMember:
    _require_kind(source, Table, PdfMember, PdfSet)
    return source.member() if isinstance(source, PdfSet) else source


def _found(function: Callable[..., Array], *sources: Source) -> Array | Uncertainty:
    """``function(*sources)``, with any whole sets taken member by member."""
    sets = [source for source in sources if isinstance(source, PdfSet) and len(source) > 1]
    fixed = [None if source in sets else _central(source) for source in sources]

    def of_members(*members: PdfMember) -> Array:
        rest = iter(members)
        return function(*(source or next(rest) for source in fixed))

    return sets[0].band(of_members, *sets[1:]) if sets else of_members()


def _columns(source: Table | PdfMember, x: ArrayLike, q: ArrayLike, flavours: Sequence[Flavour]) -> Array:
    return np.column_stack([source.xf(x, q, flavour) for flavour in flavours])


def _draw(axes: Axes, along: Array, found: Array | Uncertainty, flavours: Sequence[Flavour]) -> list[Array]:
    curves = []
    for index, flavour in enumerate(flavours):
        curves.append((found.central if isinstance(found, Uncertainty) else found)[:, index])
        (line,) = axes.plot(along, curves[-1], label=_label((*FLAVOURS, "photon")[_index(flavour)]))
        if isinstance(found, Uncertainty):
            low, high = curves[-1] - found.minus[:, index], curves[-1] + found.plus[:, index]
            axes.fill_between(along, low, high, color=line.get_color(), alpha=0.25, linewidth=0)
    return curves


def _x_values(x: ArrayLike | None, *sources: Source) -> Array:
    lowest = max(1e-5, *(_central(source).x_min for source in sources))
    return np.geomspace(lowest, 0.9, 300) if x is None else np.asarray(x, dtype=np.float64)


def against_x(
    table: Source,
    q: float,
    flavours: Sequence[Flavour] = _USUAL,
    x: ArrayLike | None = None,
    axes: Axes | None = None,
) -> Figure:
    """Distributions at one scale."""
    along = _x_values(x, table)
    found = _found(lambda source: _columns(source, along, q, flavours), table)
    axes = _prepare(axes, "x", "$x f(x)$", f"$Q$ = {q:g} GeV")
    return _finish(axes, _draw(axes, along, found, flavours))


def against_q(
    table: Source, x: float, flavours: Sequence[Flavour] = _USUAL, axes: Axes | None = None
) -> Figure:
    """Distributions at one x, over the whole range of Q."""
    central = _central(table)
    along = np.geomspace(central.q_min, central.q_max, 300)
    found = _found(lambda source: _columns(source, x, along, flavours), table)
    axes = _prepare(axes, "Q", "$x f(x)$", f"$x$ = {x:g}")
    return _finish(axes, _draw(axes, along, found, flavours))


def ratio(
    table: Source,
    reference: Source,
    q: float,
    flavours: Sequence[Flavour] = ("g", "u", "ubar"),
    x: ArrayLike | None = None,
    axes: Axes | None = None,
) -> Figure:
    """One over the other, at one scale. Two whole sets are divided member by member."""
    along = _x_values(x, table, reference)
    with np.errstate(divide="ignore", invalid="ignore"):
        found = _found(
            lambda above, below: _columns(above, along, q, flavours) / _columns(below, along, q, flavours),
            table,
            reference,
        )
    axes = _prepare(axes, "x", "ratio", f"$Q$ = {q:g} GeV")
    _draw(axes, along, found, flavours)
    return _finish(axes)


def _panels(count: int) -> tuple[Figure, list[Axes]]:
    across = min(count, 2 if count == 4 else 3)
    down = -(-count // across)
    figure, grid = pyplot.subplots(
        down, across, figsize=(4.8 * across, 3.9 * down), layout="constrained", squeeze=False
    )
    for unused in grid.flat[count:]:
        unused.set_visible(False)
    return figure, list(grid.flat[:count])


def _spread(values: Array, most: int) -> Array:
    """The distinct values, thinned evenly."""
    distinct = np.unique(values)
    chosen: Array = distinct[np.unique(np.linspace(0, len(distinct) - 1, most).round().astype(int))]
    return chosen


def _chosen_columns(found: Results, columns: Sequence[str] | None) -> list[str]:
    for name in columns or ():
        if name not in found.columns:
            raise InputError(f"there is no column {name!r}; choose from {', '.join(found.columns)}")
    extras = {name + ending for name in found.columns for ending in ("_minus", "_plus", "_error")}
    plain = [name for name in found.columns if name not in _COORDINATES and name not in extras]
    return list(columns or [name for name in plain if np.any(found[name])])


def _divisor(found: Results, reference: Results | None, name: str) -> Array:
    if reference is None:
        return np.ones(len(found.values))
    if name not in reference.columns or not all(
        np.array_equal(found[key], reference[key]) for key in ("x", "Q")
    ):
        raise InputError(f"a ratio needs the column {name} at the same points in both results")
    return np.where(reference[name] == 0, np.nan, reference[name])


def _evolved(found: Results, names: list[str], along: str | None, reference: Results | None) -> Figure:
    along = along or ("x" if len(np.unique(found["x"])) >= len(np.unique(found["Q"])) else "Q")
    across = "Q" if along == "x" else "x"
    members = found["member"] if "member" in found.columns else np.zeros(len(found.values))
    places = _spread(found[across], _MOST_PANELS)
    figure, panels = _panels(len(places))
    for axes, place in zip(panels, places, strict=True):
        title = f"${across}$ = {place:g}" + (" GeV" if across == "Q" else "")
        _prepare(axes, along, "ratio" if reference else "$x f$" if set(names) <= set(FLAVOURS) else "", title)
        curves = []
        for number, name in enumerate(names):
            for member in np.unique(members):
                rows = np.flatnonzero((found[across] == place) & (members == member))
                rows = rows[np.argsort(found[along][rows], kind="stable")]
                at, divisor = found[along][rows], _divisor(found, reference, name)[rows]
                curves.append(found[name][rows] / divisor)
                colour, label = f"C{number}", _label(name) if member == members.min() else None
                axes.plot(
                    at,
                    curves[-1],
                    "-" if number < 10 else "--",
                    color=colour,
                    label=label,
                    marker="." if len(at) < 12 else "",
                )
                if name + "_plus" in found.columns:
                    minus, plus = (found[name + side][rows] / divisor for side in ("_minus", "_plus"))
                    axes.fill_between(
                        at, curves[-1] - minus, curves[-1] + plus, color=colour, alpha=0.25, linewidth=0
                    )
        _finish(axes, () if reference else curves)
    return figure


def _fullest(x: Array, most: int) -> Array:
    """Up to ``most`` of the values that occur most often, spread over their range."""
    distinct, counts = np.unique(x, return_counts=True)
    if len(distinct) > most:
        distinct = distinct[counts >= min(np.sort(counts)[-most], counts.max() // 3)]
    return _spread(distinct, most)


def _compared(found: Results, along: str | None) -> Figure:
    names = list(dict.fromkeys(found.labels))
    figure, panels = _panels(len(names))
    for axes, name in zip(panels, names, strict=True):
        rows = np.array(found.labels) == name
        x, q2, data, error, pull = (found[key][rows] for key in ("x", "Q2", "data", "uncertainty", "pull"))
        prediction = data - pull * error  # With any fitted normalisation, as the pulls have it.
        minus, plus = (
            found[key][rows] if key in found.columns else None
            for key in ("prediction_minus", "prediction_plus")
        )
        is_against_x = along == "x" if along else 2 * len(np.unique(x)) > len(x)
        places = () if is_against_x else _fullest(x, 10)
        shown = len(x) if is_against_x else np.isin(x, places).sum()
        title = f"{_label(name)}: mean squared pull {np.mean(pull**2):.2f}\n{shown} of {len(x)} points shown"
        _prepare(axes, "x" if is_against_x else "Q2", "data and prediction")
        axes.set_title(title, fontsize="medium")
        if is_against_x:
            axes.errorbar(x, data, error, fmt="o", markersize=3, label="data")
            axes.plot(x, prediction, "x", color="black", zorder=3, label="prediction")
            if minus is not None and plus is not None:
                axes.vlines(x, prediction - minus, prediction + plus, color="black", alpha=0.25, linewidth=4)
        for number, place in enumerate(places):
            band = np.flatnonzero(x == place)
            band = band[np.argsort(q2[band])]
            style: dict[str, Any] = {"color": f"C{number}", "markersize": 3}
            axes.errorbar(q2[band], data[band], error[band], fmt="o", label=f"$x$ = {place:g}", **style)
            axes.plot(q2[band], prediction[band], marker="_", **style)
            if minus is not None and plus is not None:
                low, high = (prediction - minus)[band], (prediction + plus)[band]
                axes.fill_between(q2[band], low, high, color=style["color"], alpha=0.25, linewidth=0)
        axes.legend(fontsize="x-small", loc="upper left", bbox_to_anchor=(1, 1))
    return figure


def results(
    found: Results,
    columns: Sequence[str] | None = None,
    against: str | None = None,
    reference: Results | None = None,
) -> Figure:
    """The results of a card, with any uncertainty bands, or those of a comparison: data with predictions.

    ``against`` is "x" or "Q"; by default, whichever has more values. Of the other, at most 12 values are
    shown, or 10 for data. With ``reference``, it draws the ratio to those results.
    """
    if found.labels:
        return _compared(found, against)
    return _evolved(found, _chosen_columns(found, columns), against, reference)


def curves_with_data(
    curves: Mapping[str, Results], data: Results, window: Callable[[float], float] = lambda x: 0.1
) -> Figure:
    """A panel against Q² for each x of ``curves``, which are named results with one column of values.

    It shows the points of a comparison whose x is within the relative distance ``window(x)``.
    """
    places = np.unique(next(iter(curves.values()))["x"])
    figure, panels = _panels(len(places))
    for axes, place in zip(panels, places, strict=True):
        _prepare(axes, "Q2", "", f"$x$ = {place:g}")
        for (name, found), style in zip(curves.items(), cycle((":", "-", "--", "-."))):
            rows = found["x"] == place
            values = found[_chosen_columns(found, None)[0]]
            axes.plot(found["Q"][rows] ** 2, values[rows], style, color="black", label=_label(name))
        is_near = np.abs(data["x"] / place - 1) <= window(place)
        for number, name in enumerate(dict.fromkeys(data.labels)):
            rows = is_near & (np.array(data.labels) == name)
            if rows.any():
                q2, value, error = (data[key][rows] for key in ("Q2", "data", "uncertainty"))
                axes.errorbar(q2, value, error, fmt="o", markersize=3, color=f"C{number}", label=_label(name))
        _finish(axes)
    return figure
