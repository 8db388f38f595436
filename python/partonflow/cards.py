"""Run cards, and their comparison with measurements."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any, NamedTuple

from . import _core
from ._arrays import Path, listed
from ._options import options_of
from .data import Chi2Form, ChiSquare, _chi_square_from
from .dis import DisSettings
from .errors import InputError, _flags_as_keywords, _require_kind, _warn, _with_keywords
from .inputs import Input, _compiled_input
from .results import Results, _results_from
from .sets import PdfMember, PdfSet
from .table import Table
from .theory import Theory, _theory_from

Progress = Callable[[int, int], object]
"""Takes the members done, and their number."""


class Card:
    """A run card. Make one with ``Card.load`` or ``Card.parse``.

    Each of their ``overrides`` changes a key, as in "theory.order=NLO".
    """

    def __init__(self, source: str, is_path: bool, overrides: list[str]) -> None:
        self._made_from = source, is_path, overrides
        self._core = _core.Card.load(source, overrides) if is_path else _core.Card.parse(source, overrides)

    @staticmethod
    def load(path: Path, overrides: str | Iterable[str] = ()) -> "Card":
        """Reads a card from a file. Paths in the card are relative to the card's folder."""
        return Card(os.fspath(path), True, listed(overrides))

    @staticmethod
    def parse(text: str, overrides: str | Iterable[str] = ()) -> "Card":
        """Reads a card from YAML text."""
        return Card(text, False, listed(overrides))

    def parameters(self) -> dict[str, float]:
        """The values of its parameters, with those that follow from sum rules."""
        return dict(self._core.parameters())

    def with_parameters(self, values: Mapping[str, float]) -> "Card":
        """The same card, with these values."""
        return _card_from(self._core.with_parameters(list(values.items())))

    def to_yaml(self) -> str:
        """The card as text, with the overrides applied and with absolute paths. Comments are lost."""
        return self._core.to_yaml()

    def save(self, path: Path) -> None:
        """Writes ``to_yaml()``."""
        self._core.save(path)

    def theory(self) -> Theory:
        """The card's theory. For several members of a set, it is that of the first."""
        return _theory_from(self._core.theory())

    def input(self) -> Input:
        """The card's input. Of several members of a set, it is the first."""
        return _compiled_input(self._input_fields, "the card's input")

    def table(self, **options: Any) -> Table:
        """The card's input as a ``Table``: evolved, unless the card says ``evolve: false``.

        The options are those of ``Evolver``, and the card's accuracy is the default. The blocks ``output``
        and ``structure_functions`` play no part.
        """
        table = Table(self._core.table(options_of(**options)))
        _warn(table.warnings)
        return table

    def run(self, errors: bool = False, threads: int = 0, progress: Progress | None = None) -> Results:
        """Runs the card as ``partonflow evolve`` does, and returns its ``Results``.

        ``errors`` adds a column NAME_error for each value. ``progress`` gets the number of members done and
        their total.
        """
        results = _results_from(self._core.run(errors, threads, progress))
        _warn(results.warnings)
        return results

    def write_set(
        self, name: str, directory: Path = ".", threads: int = 0, progress: Progress | None = None
    ) -> None:
        """Writes the evolved members as the LHAPDF set ``directory/name``."""
        _warn(self._core.write_set(directory, name, threads, progress))

    def _input_fields(self) -> dict[str, Any]:
        return self._core.input()

    def __reduce__(self) -> tuple[Any, ...]:
        return Card, self._made_from

    def __repr__(self) -> str:
        source, is_path, overrides = self._made_from
        return (
            f"Card.load({source!r}, {overrides})"
            if is_path
            else f"<Card of {len(source.splitlines())} lines>"
        )


def _card_from(core: _core.Card) -> Card:
    card = Card.__new__(Card)
    card._made_from = core.to_yaml(), False, []
    card._core = core
    return card


class DataSetFit(NamedTuple):
    """How one file's data compare. ``normalisation`` is the fitted factor on the predictions."""

    name: str
    observable: str
    target: str
    points: int
    points_cut: int
    chi2: float
    normalisation: float


@dataclass(frozen=True)
class Comparison:
    """The points with their predictions and pulls, and each data set's fit. Printing it gives a summary."""

    points: Results
    data_sets: list[DataSetFit]
    summary: str = field(repr=False)
    chi_square: ChiSquare | None = field(default=None, repr=False)

    def __str__(self) -> str:
        return self.summary


def _comparison_from(fields: tuple[Any, ...]) -> Comparison:
    points, fits, summary, found = fields
    return Comparison(
        _results_from(points), [DataSetFit(*fit) for fit in fits], summary, _chi_square_from(found)
    )


def compare(
    card: Card | PdfMember | PdfSet | Table,
    files: Path | Iterable[Path] = (),
    *,
    observable: str | None = None,
    target: str | None = None,
    x_min: float | None = None,
    x_max: float | None = None,
    q2_min: float | None = None,
    q2_max: float | None = None,
    w2_min: float | None = None,
    normalisation_error: float | None = None,
    errors: bool = False,
    isoscalar: bool | None = None,
    series: Sequence[int] | None = None,
    columns: Mapping[str, str] | None = None,
    covariance: Path | None = None,
    chi2: Chi2Form | None = None,
    t0: bool | None = None,
    settings: DisSettings | None = None,
    variant: str | None = None,
) -> Comparison:
    """Predicts measurements and finds chi-square. The keywords are the flags of ``partonflow compare``.

    ``files`` are read after the card's own. A keyword that is not None overrides the card's block ``data``,
    but not a file's own entry in it.

    In place of a card you may give a table, a member or a set, whose own values are then used, with the
    structure functions' ``settings``. A whole set adds its uncertainty to the predictions.
    """
    _require_kind(card, Card, PdfMember, PdfSet, Table)
    _require_kind(settings, DisSettings, type(None))
    if isinstance(card, Card) and settings is not None:
        raise InputError("a card has its own settings; give them in its block structure_functions")
    options = SimpleNamespace(
        observable=observable,
        target=target,
        x_min=x_min,
        x_max=x_max,
        q2_min=q2_min,
        q2_max=q2_max,
        w2_min=w2_min,
        normalisation_error=normalisation_error,
        errors=errors,
        isoscalar=isoscalar,
        series=series,
        columns=None if columns is None else dict(columns),
        covariance=covariance,
        chi2=chi2,
        t0=t0,
        variant=variant,
    )
    paths: list[Path] = listed(files)
    more = () if isinstance(card, Card) else (settings or DisSettings(),)
    with _flags_as_keywords():
        comparison = _comparison_from(_core.compare(card._core, paths, options, *more))
    _warn(map(_with_keywords, comparison.points.warnings))
    return comparison
