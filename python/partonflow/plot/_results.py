"""The results of a card."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from matplotlib.figure import Figure

from .._arrays import Array
from ..errors import InputError
from ..results import Results
from . import _columns, _comparison, _labels, _layout

_MOST_PANELS = 12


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
    places = _layout.spread(found[across], _MOST_PANELS)
    shown = _labels.quantities(names, found.settings.get("theory.kind", ""))
    figure, panels = _layout.panels(len(places))
    for axes, place in zip(panels, places, strict=True):
        title = f"${across}$ = {place:.4g}" + (" GeV" if across == "Q" else "")
        _layout.label_axes(axes, _labels.AXIS[along], "ratio to the reference" if reference else shown, title)
        curves = []
        for number, name in enumerate(names):
            for member in np.unique(members):
                rows = np.flatnonzero((found[across] == place) & (members == member))
                rows = rows[np.argsort(found[along][rows], kind="stable")]
                at, divisor = found[along][rows], _divisor(found, reference, name)[rows]
                curves.append(found[name][rows] / divisor)
                axes.plot(
                    at,
                    curves[-1],
                    _layout.LINES[number // 10 % 4],
                    color=f"C{number}",
                    label=_labels.symbol(name),
                    marker="." if len(at) < 12 else "",
                )
                if name + "_plus" in found.columns:
                    minus, plus = (found[name + side][rows] / divisor for side in ("_minus", "_plus"))
                    _layout.shade(axes, at, curves[-1] - minus, curves[-1] + plus, f"C{number}")
        _layout.choose_scale(axes, () if reference else curves)
    return _layout.finish_panels(figure, beside=True)


def results(
    found: Results,
    columns: str | Sequence[str] | None = None,
    against: str | None = None,
    reference: Results | None = None,
    below: Literal["pull", "ratio"] = "pull",
) -> Figure:
    """The results of a card, with any uncertainty bands, or those of a comparison: data with predictions.

    ``against`` is "x" or "Q"; by default, whichever has more values. For a card, at most 12 values of the
    other are shown, and with ``reference`` it draws the ratio to those results.

    For a comparison it draws every point, with its ``shifted_prediction`` if there is one and else its
    ``prediction``. Under each panel, ``below`` chooses the "pull" or the "ratio" of data to that prediction.
    """
    if below not in ("pull", "ratio"):
        raise InputError(f"below is {below!r}; choose from pull, ratio")
    if found.labels:
        return _comparison.compared(found, against, below)
    return _evolved(found, _columns.chosen(found, columns), against, reference)
