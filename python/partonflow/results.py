"""Tables of results, as cards give them and as the program writes them."""

import csv
import json
import pathlib
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from . import _core
from ._arrays import Array, Path, flat
from .errors import FileError, InputError, Notice, _notices_from

_FORMAT = 1
_TOTALS = ("chi2", "points")
_COMMON_KEYS = ("partonflow", "format", "settings", "warnings", "columns", "sets", "rows", *_TOTALS)


@dataclass(frozen=True, eq=False, repr=False)
class Results:
    """Numbers with the settings that gave them. ``results["g"]`` is a column.

    ``labels`` names the data set of each row of a comparison. ``inputs`` are the files that the run read.
    ``totals`` has a comparison's "chi2" and "points". ``json_entries`` are the further keys of a fit's JSON
    file, each with its value as JSON text. ``notices`` are the warnings as data, which files do not keep.
    """

    columns: list[str]
    values: Array
    settings: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)
    digits: int = 12
    inputs: tuple[pathlib.Path, ...] = ()
    totals: dict[str, float] = field(default_factory=dict)
    json_entries: tuple[tuple[str, str], ...] = ()
    notices: tuple[Notice, ...] = ()

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update({"totals": {}, **state})  # Earlier pickles have none.

    def __getitem__(self, column: str) -> Array:
        if column not in self.columns:
            raise KeyError(f"there is no column {column!r}; choose from {', '.join(self.columns)}")
        return self.values[:, self.columns.index(column)]

    def write(self, path: Path) -> None:
        """Writes JSON if the name ends in ".json", and else CSV. It never replaces an input of the run."""
        _core.write_results(self, flat(self.values), path)

    def __str__(self) -> str:
        return _core.results_text(self, flat(self.values))

    def __repr__(self) -> str:
        return f"<Results: {len(self.values)} rows of {', '.join(self.columns)}>"


def _results_from(fields: dict[str, Any]) -> Results:
    values = fields.pop("values").reshape(-1, len(fields["columns"]))
    inputs = tuple(fields.pop("inputs"))
    fields["totals"] = dict(fields["totals"])
    fields["json_entries"] = tuple(fields["json_entries"])
    fields["notices"] = _notices_from(fields["notices"])
    return Results(values=values, settings=dict(fields.pop("settings")), inputs=inputs, **fields)


def _csv_document(text: str) -> dict[str, Any]:
    lines = text.split("\n")
    notes = [line[2:].partition(": ")[::2] for line in lines if line.startswith("# ")]
    columns, *rows = csv.reader(line for line in lines if line and not line.startswith("#"))
    first = 1 if columns[0] == "set" else 0
    settings = {key: value for key, value in notes if key not in ("partonflow", "warning")}
    return {
        "format": int(settings.pop("format")),
        "settings": settings,
        "warnings": [value for key, value in notes if key == "warning"],
        "columns": columns[first:],
        "sets": [row[0] for row in rows if first],
        "rows": [row[first:] for row in rows],
    }


def read_results(path: Path) -> Results:
    """Reads a CSV or JSON file that ``partonflow evolve``, ``compare`` or ``fit`` wrote."""
    try:
        text = pathlib.Path(path).read_text(encoding="utf-8-sig")
        document = json.loads(text) if text.lstrip().startswith("{") else _csv_document(text)
        if document["format"] > _FORMAT:
            raise ValueError(f"format {document['format']} needs a later release")
        values = np.array(document["rows"], dtype=np.float64).reshape(
            len(document["rows"]), len(document["columns"])
        )
        return Results(
            document["columns"],
            values,
            document["settings"],
            document["warnings"],
            document.get("sets", []),
            totals={key: document[key] for key in _TOTALS if key in document},
            json_entries=tuple(
                (key, json.dumps(own)) for key, own in document.items() if key not in _COMMON_KEYS
            ),
        )
    except OSError as error:
        raise FileError(f"{path}: cannot open: {error.strerror}") from error
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"{path}: this is no whole result file of partonflow ({error!r})") from error
