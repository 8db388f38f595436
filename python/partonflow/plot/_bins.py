"""How the points of a data set are divided into bins, and how the bins are set apart."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._arrays import Array
from . import _layout

Rows = NDArray[np.intp]

_MOST_IN_RANGE = 25  # Points in a bin that covers a range of values.
_GAP = 0.25  # Between two bins, as a part of the typical height of one.
_FINE_STEPS = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)


def _makes_bins(values: Array) -> bool:
    return 2 * len(np.unique(values)) <= len(values)


def prefers_x_bins(x: Array, q2: Array) -> bool:
    return _makes_bins(x) and len(np.unique(x)) < len(np.unique(q2))


def split(along: Array, across: Array) -> list[Rows]:
    """The rows of each bin in ``across``, in the order of ``along``.

    A bin has one value of ``across``. If that would leave most points alone, it has a range of values.
    """
    _, places, counts = np.unique(across, return_inverse=True, return_counts=True)
    if not _makes_bins(across):
        ranges = -(-len(across) // _MOST_IN_RANGE)
        places = ((np.cumsum(counts) - counts) * ranges // len(across))[places]
    order = np.argsort(along, kind="stable")
    return [order[places[order] == place] for place in np.unique(places)]


def is_one_curve(along: Array, across: Array) -> bool:
    """Whether a bin's points follow one path in x and Q², as those with a mean Q² for each x do."""
    steps = np.diff(across)
    is_monotonic = np.all(steps >= 0) or np.all(steps <= 0)
    return bool(along[0] < along[-1] and is_monotonic and not np.any(steps[np.diff(along) == 0]))


def side_by_side(along: Array, decades: float) -> Array:
    """Moves repeats in a sorted bin a little to the right, on an axis that spans so many decades."""
    repeat = np.arange(len(along)) - np.searchsorted(along, along)
    moved: Array = along * 10 ** (decades * repeat * min(0.02, 0.05 / max(repeat.max(), 1)))
    return moved


@dataclass(frozen=True)
class Lift:
    """What raises a bin clear of those below it."""

    factor: float = 1.0
    offset: float = 0.0

    def __call__(self, values: Array) -> Array:
        return self.factor * values + self.offset

    def __str__(self) -> str:
        if self.factor != 1:
            return rf" ($\times${self.factor:g})"
        return f" (+{self.offset:g})" if self.offset else ""


@dataclass(frozen=True)
class Outline:
    """The room that a bin takes up, at each of its sorted points."""

    along: Array
    low: Array
    high: Array


def lifts(outlines: Sequence[Outline], is_logarithmic: bool) -> list[Lift]:
    """Round factors for a logarithmic axis, or else round offsets. The first bin stays where it is."""
    scale = np.log if is_logarithmic else np.asarray
    grid = np.log(np.unique(np.concatenate([one.along for one in outlines])))
    gap = _GAP * float(np.median([scale(one.high).max() - scale(one.low).min() for one in outlines]))
    unit = _layout.round_up(gap / 2) if gap > 0 else 1.0
    ceiling = np.full(len(grid), -np.inf)
    found = []
    for one in outlines:
        at = np.log(one.along)
        low = np.interp(grid, at, scale(one.low))
        need = float(np.max((ceiling + gap - low)[(grid >= at[0]) & (grid <= at[-1])]))
        if need <= 0:
            lift = Lift()
        elif is_logarithmic:
            lift = Lift(factor=_layout.round_up(np.exp(need), _FINE_STEPS))
        else:
            lift = Lift(offset=unit * np.ceil(need / unit))
        ceiling = np.maximum(ceiling, np.interp(grid, at, scale(lift(one.high))))
        found.append(lift)
    return found
