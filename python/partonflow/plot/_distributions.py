"""Distributions, from tables, sets and fits."""

from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from .._arrays import Array, listed
from ..errors import InputError, _require_kind
from ..fit_results import FitResult
from ..flavours import FLAVOURS, Flavour, _index, _is_sum
from ..sets import PdfMember, PdfSet, Uncertainty
from ..table import Table
from . import _labels, _layout

_USUAL = ("g", "u", "d", "ubar", "dbar", "s", "c")
_FIT_ACCURACY = 1e-4  # Finer than a line's width.

Source = Table | PdfMember | PdfSet | FitResult
"""A set or a member is drawn as it stands. A whole set, or a fit with members, has a band."""


def _central(source: Source) -> Table | PdfMember:
    _require_kind(source, Table, PdfMember, PdfSet, FitResult)
    if isinstance(source, FitResult):
        return source.table(accuracy=_FIT_ACCURACY)
    return source.member() if isinstance(source, PdfSet) else source


def _has_members(source: Source) -> bool:
    return (
        len(source.members) > 1
        if isinstance(source, FitResult)
        else isinstance(source, PdfSet) and len(source) > 1
    )


def _found(function: Callable[..., Array], *sources: Source) -> Array | Uncertainty:
    """``function(*sources)``. Whole sets are taken member by member; a fit's band leaves the rest central."""
    varied = [place for place, source in enumerate(sources) if _has_members(source)]
    if not all(isinstance(sources[place], PdfSet) for place in varied):
        varied = varied[:1]
    fixed = [None if place in varied else _central(source) for place, source in enumerate(sources)]

    def of_members(*members: Table | PdfMember) -> Array:
        rest = iter(members)
        return function(*(source or next(rest) for source in fixed))

    first = sources[varied[0]] if varied else None
    if isinstance(first, FitResult):
        return first.band(of_members, accuracy=_FIT_ACCURACY)
    sets = [source for place in varied if isinstance(source := sources[place], PdfSet)]
    return sets[0].band(of_members, *sets[1:]) if sets else of_members()


def _columns(source: Table | PdfMember, x: ArrayLike, q: ArrayLike, flavours: Sequence[Flavour]) -> Array:
    return np.column_stack([source.xf(x, q, flavour) for flavour in flavours])


def _draw(axes: Axes, along: Array, found: Array | Uncertainty, label: str | None) -> Array:
    central = found.central if isinstance(found, Uncertainty) else found
    (line,) = axes.plot(along, central, label=label, linestyle=_layout.LINES[len(axes.lines) // 10 % 4])
    if isinstance(found, Uncertainty):
        _layout.shade(axes, along, central - found.minus, central + found.plus, line.get_color())
    return central


def _draw_each(
    axes: Axes, along: Array, found: Array | Uncertainty, flavours: Sequence[Flavour]
) -> list[Array]:
    curves = []
    for k, flavour in enumerate(flavours):
        name = str(flavour) if _is_sum(flavour) else (*FLAVOURS, "photon")[_index(flavour)]
        one = Uncertainty(*(part[:, k] for part in found)) if isinstance(found, Uncertainty) else found[:, k]
        curves.append(_draw(axes, along, one, _labels.symbol(name)))
    return curves


def _x_values(x: ArrayLike | None, *sources: Source) -> Array:
    if x is not None:
        return np.asarray(x, dtype=np.float64)
    return np.geomspace(max(1e-5, *(_central(source).x_min for source in sources)), 0.9, 300)


def _distributions(
    source: Source,
    x: ArrayLike,
    q: ArrayLike,
    along: str,
    title: str,
    flavours: Flavour | Sequence[Flavour],
    axes: Axes | None,
) -> Figure:
    names: list[Flavour] = listed(flavours)
    found = _found(lambda one: _columns(one, x, q, names), source)
    try:
        kind = str(_central(source).theory.kind)
    except InputError:  # A set may say too little for a theory.
        kind = ""
    axes = _layout.new_axes(axes)
    _layout.label_axes(axes, _labels.AXIS[along], _labels.distribution(kind), title)
    _layout.choose_scale(axes, _draw_each(axes, np.asarray(x if along == "x" else q), found, names))
    return _layout.finish(axes)


def against_x(
    table: Source,
    q: float,
    flavours: Flavour | Sequence[Flavour] = _USUAL,
    x: ArrayLike | None = None,
    axes: Axes | None = None,
) -> Figure:
    """Distributions at one scale. ``flavours`` may name sums such as "u_v"."""
    return _distributions(table, _x_values(x, table), q, "x", f"$Q$ = {q:g} GeV", flavours, axes)


def against_q(
    table: Source, x: float, flavours: Flavour | Sequence[Flavour] = _USUAL, axes: Axes | None = None
) -> Figure:
    """Distributions at one x, over the whole range of Q."""
    central = _central(table)
    scales = np.geomspace(central.q_min, central.q_max, 300)
    return _distributions(table, x, scales, "Q", f"$x$ = {x:g}", flavours, axes)


def ratio(
    table: Source,
    reference: Source,
    q: float,
    flavours: Flavour | Sequence[Flavour] = ("g", "u", "ubar"),
    x: ArrayLike | None = None,
    axes: Axes | None = None,
    label: str = "ratio of $x f(x, Q)$ to the reference",
) -> Figure:
    """One over the other, at one scale. Two whole sets are divided member by member.

    Beside a fit with members, the band is that of the first source that has any.
    """
    along = _x_values(x, table, reference)
    names: list[Flavour] = listed(flavours)
    with np.errstate(divide="ignore", invalid="ignore"):
        found = _found(
            lambda above, below: _columns(above, along, q, names) / _columns(below, along, q, names),
            table,
            reference,
        )
    axes = _layout.new_axes(axes)
    _layout.label_axes(axes, _labels.AXIS["x"], label, f"$Q$ = {q:g} GeV")
    _draw_each(axes, along, found, names)
    return _layout.finish(axes)


def band(
    along: ArrayLike,
    values: Uncertainty | ArrayLike,
    label: str | None = None,
    *,
    xlabel: str = "$x$",
    ylabel: str = "",
    axes: Axes | None = None,
) -> Figure:
    """Any curve with its band, such as what ``PdfSet.band`` or ``FitResult.band`` gives.

    Call it again with ``axes=figure.axes[0]`` to add a curve.
    """
    axes = _layout.new_axes(axes)
    if not axes.get_xlabel():
        _layout.label_axes(axes, xlabel, ylabel)
    found = values if isinstance(values, Uncertainty) else np.asarray(values, dtype=np.float64)
    _draw(axes, np.asarray(along, dtype=np.float64), found, label)
    return _layout.finish(axes)
