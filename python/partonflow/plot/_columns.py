"""What there is to draw in a table of results."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .._arrays import listed
from ..errors import InputError
from ..results import Results
from . import _labels

_COORDINATES = ("member", "x", "Q", "Q2", "nf")


def chosen(found: Results, columns: str | Sequence[str] | None = None) -> list[str]:
    """The columns that were asked for, or else all that hold values other than zero."""
    asked: list[str] = [] if columns is None else listed(columns)
    for name in asked:
        if name not in found.columns:
            raise InputError(f"there is no column {name!r}; choose from {', '.join(found.columns)}")
    extras = {name + ending for name in found.columns for ending in ("_minus", "_plus", "_error")}
    plain = [name for name in found.columns if name not in _COORDINATES and name not in extras]
    return asked or [name for name in plain if np.any(found[name])]


@dataclass(frozen=True)
class ComparedSet:
    """The rows of one data set in a comparison. No other set of that comparison has the same title."""

    title: str
    observables: list[str]
    points: Results


def _rows_by_key(found: Results, name: str) -> list[tuple[str, list[int]]]:
    """For each data set of this name, its key in the header and its rows.

    Files in different folders can have one name, and then only the header's counts tell their rows apart.
    Rows that the header does not account for are taken as one set.
    """
    rows = [row for row, label in enumerate(found.labels) if label == name]
    summary = re.compile(rf"{re.escape(name)}: .* for (\d+) points")
    counts = {
        key: int(match[1])
        for key, text in found.settings.items()
        if re.fullmatch(r"data\.\d+", key) and (match := summary.match(text))
    }
    if sum(counts.values()) != len(rows):
        return [(next(iter(counts), ""), rows)]
    ends = np.cumsum(list(counts.values()))
    return [(key, rows[end - n : end]) for (key, n), end in zip(counts.items(), ends, strict=True) if n]


def compared_sets(found: Results) -> list[ComparedSet]:
    """Each is titled by its experiment, with its file's name and its number where those are needed."""
    parts = [(name, *part) for name in dict.fromkeys(found.labels) for part in _rows_by_key(found, name)]
    parts.sort(key=lambda part: part[2][0])
    experiments = [found.settings.get(f"{key}.experiment", "") for _, key, _ in parts]
    titles = [
        f"{own} ({name})" if own and experiments.count(own) > 1 else own or name
        for own, (name, _, _) in zip(experiments, parts, strict=True)
    ]
    return [
        ComparedSet(
            _labels.plain(f"{title}, set {key.removeprefix('data.')}" if titles.count(title) > 1 else title),
            list(filter(None, found.settings.get(f"{key}.observable", "").split(" and "))),
            replace(found, values=found.values[rows], labels=[name] * len(rows)),
        )
        for title, (name, key, rows) in zip(titles, parts, strict=True)
    ]
