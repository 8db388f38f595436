"""LHAPDF6 sets: reading, checking and writing."""

import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from types import SimpleNamespace
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, Path, elementwise, flat
from ._moments import Moments
from ._options import options_of
from .errors import InputError, _require_choice, _require_kind, _warn
from .flavours import Flavours
from .inputs import Input, _compiled_input
from .table import Table, _LhapdfCalls
from .theory import Kind, Theory, _theory_from

_ONE_SIGMA = 68.2689492137

Interpolation = Literal["smooth", "lhapdf"]


def _is_lhapdf(interpolation: Interpolation) -> bool:
    _require_choice("interpolation", interpolation, "smooth", "lhapdf")
    return interpolation == "lhapdf"


class Uncertainty(NamedTuple):
    """A central value, and the sizes of its errors downwards and upwards."""

    central: Array
    minus: Array
    plus: Array


def _combined(ensemble: _core.Ensemble, values: ArrayLike, level: float) -> Uncertainty:
    """Combines ``values[member, ...]``. Each part of the result has the shape of one member's values."""
    array = np.asarray(values, dtype=np.float64)
    parts, warnings = ensemble.combine(array.reshape(len(array), -1).tolist(), level)
    _warn(warnings)
    return Uncertainty(*(np.reshape(part, array.shape[1:]) for part in parts))


class Departure(NamedTuple):
    """How far one flavour of a set is from its own evolution, in one region of x."""

    flavour: str
    x_from: float
    x_to: float
    largest: float


class TriedSolution(NamedTuple):
    """The root mean square of a set's departures from one solution, which ``keys`` select in a card."""

    theory: Theory
    keys: str
    departure: float


@dataclass(frozen=True)
class SetReport:
    """What ``partonflow check`` finds. Printing it gives that command's text."""

    name: str
    q_start: float
    momentum: float
    up_valence: float
    down_valence: float
    strange_valence: float
    faults: list[str]
    warnings: list[str]
    alpha_s_departure: float
    departures: list[Departure] = field(repr=False)
    text: str = field(repr=False)
    kind: Kind = "unpolarised"
    solutions: tuple[TriedSolution, ...] = field(default=(), repr=False)
    """The closest first."""

    def __str__(self) -> str:
        return self.text


class PdfMember(_LhapdfCalls, Moments):
    """One member of a set. ``xf`` interpolates as LHAPDF does; outside the knots it raises RangeError.

    Its moments, luminosities and structure functions are those of the set's own values, with no evolution.
    """

    def __init__(self, of_set: "PdfSet", number: int) -> None:
        self._set, self._number = of_set, number
        self._core: _core.PdfMember = of_set._core.member(number)

    @staticmethod
    def load(name: Path) -> "PdfMember":
        """Reads a member by a name such as "CT18NNLO/3". A set's name alone gives member 0."""
        of_set, _, number = os.fspath(name).rpartition("/")
        if of_set and number.strip().isdecimal() and not os.path.isdir(name):
            return PdfSet(of_set).member(int(number))
        return PdfSet(name).member()

    @property
    def theory(self) -> Theory:
        """The theory that the set was evolved in, from its keys and its numbers."""
        return _theory_from(self._core.theory())

    @property
    def x_min(self) -> float:
        """The first x knot."""
        return self._core.ranges()[0]

    @property
    def q_min(self) -> float:
        """The first Q knot."""
        return self._core.ranges()[1]

    @property
    def q_max(self) -> float:
        """The last Q knot."""
        return self._core.ranges()[2]

    def flavors(self) -> list[int]:
        """The PDG codes of its columns, as in LHAPDF."""
        return sorted(self._core.codes())

    def _other(self, code: int, x: ArrayLike, q: ArrayLike) -> Any:
        def at(xs: Array, qs: Array) -> Array:
            return np.array([self._core.xf_of_code(code, *point) for point in zip(xs, qs, strict=True)])

        return elementwise(at, x, q)

    def table(self, interpolation: Interpolation = "smooth", **options: Any) -> Table:
        """The set's own values as a ``Table``, with no evolution. The options are those of ``Evolver``."""
        table = Table(self._core.table(options_of(**options), _is_lhapdf(interpolation)))
        _warn(table.warnings)
        return table

    def _table_for(self, scales: Array) -> _core.Table:
        return self.table(
            q_min=scales.min(initial=self.q_max),
            q_max=scales.max(initial=self.q_min) if scales.size else None,
        )._core

    def _has_photon(self) -> bool:
        return 22 in self._other_codes and self.theory.qed is not None

    def alpha_s(self, q: ArrayLike) -> Any:
        """The strong coupling, from the set's own table or formula."""
        return elementwise(lambda qs: np.array([self._core.alpha_s(one) for one in qs]), q)

    def input(
        self, q: float | None = None, nf: int | None = None, interpolation: Interpolation = "smooth"
    ) -> Input:
        """The member at the scale ``q``, by default its lowest, as an input for an evolution.

        ``interpolation="lhapdf"`` joins the knots by LHAPDF's rule, which is less accurate.
        """
        if nf is not None and q is None:
            raise InputError("nf belongs to a scale; give q beside it")
        make = partial(self._input_fields, q, nf, _is_lhapdf(interpolation))
        return _compiled_input(make, f"{self._set.name} member {self._number}")

    def _input_fields(self, q: float | None, nf: int | None, by_lhapdf: bool = False) -> dict[str, Any]:
        return self._core.input(q, nf, by_lhapdf)

    def __reduce__(self) -> tuple[Any, ...]:
        return PdfMember, (self._set, self._number)

    def __repr__(self) -> str:
        return f"{self._set!r}.member({self._number})"


class PdfSet:
    """An LHAPDF6 set: a folder, or a name on LHAPDF_DATA_PATH or among the downloads of ``get_set``.

    ``len`` gives its number of members, and iterating reads them one by one.
    """

    def __init__(self, name_or_path: Path) -> None:
        self._given = os.fspath(name_or_path)
        self._core = _core.PdfSet(self._given)

    @property
    def name(self) -> str:
        """The set's name."""
        return self._core.name()

    def theory(self, member: int = 0) -> Theory:
        """The theory that the set was evolved in, from its keys and its numbers."""
        return _theory_from(self._core.theory(member))

    def member(self, member: int = 0) -> PdfMember:
        """Reads a member's grid."""
        return PdfMember(self, member)

    def input(self, member: int = 0, interpolation: Interpolation = "smooth") -> Input:
        """A member at its lowest scale, as an input for an evolution."""
        return self.member(member).input(interpolation=interpolation)

    def uncertainty(self, values: ArrayLike, confidence_level: float = _ONE_SIGMA) -> Uncertainty:
        """Combines ``values[member, ...]`` by the set's own rule, at a confidence level in per cent."""
        return _combined(_core.Ensemble(self._core), values, confidence_level)

    def band(
        self, function: Callable[..., ArrayLike], *others: "PdfSet", confidence_level: float = _ONE_SIGMA
    ) -> Uncertainty:
        """The uncertainty of ``function(member)`` over the set's members.

        With ``others``, the function also gets the same member of each of those sets. In a ratio of two sets
        whose members belong together, their common errors then cancel.
        """
        for other in others:
            _require_kind(other, PdfSet)
            if len(other) != len(self):
                raise InputError(
                    f"{self.name} has {len(self)} members and {other.name} {len(other)}, so they cannot be "
                    "taken member by member; use one member of either"
                )
        return self.uncertainty(
            [np.asarray(function(*members)) for members in zip(self, *others, strict=True)], confidence_level
        )

    def moment(self, flavours: Flavours, n: ArrayLike, q: ArrayLike, nf: int | None = None) -> Uncertainty:
        """As ``Table.moment``, with the set's uncertainty."""
        return self.band(lambda member: member.moment(flavours, n, q, nf))

    def luminosity(self, channel: str, mass: ArrayLike, sqrt_s: float, **options: Any) -> Uncertainty:
        """As ``Table.luminosity``, with the set's uncertainty."""
        return self.band(lambda member: member.luminosity(channel, mass, sqrt_s, **options))

    def check(self, member: int = 0, kind: Kind | None = None) -> SetReport:
        """Sum rules, metadata faults, and the departure from the set's own evolution.

        Without ``kind``, it takes the one that the set states, or another that the numbers clearly suggest.
        """
        fields = self._core.check(member, kind)
        fields["departures"] = [Departure(*departure) for departure in fields["departures"]]
        fields["solutions"] = tuple(
            TriedSolution(_theory_from(one), *rest) for one, *rest in fields["solutions"]
        )
        return SetReport(**fields)

    def __iter__(self) -> Iterator[PdfMember]:
        return map(self.member, range(len(self)))

    def __len__(self) -> int:
        return self._core.size()

    def __reduce__(self) -> tuple[Any, ...]:
        return PdfSet, (self._given,)

    def __repr__(self) -> str:
        return f"PdfSet({self._given!r})"


def write_set(
    name: str,
    members: Table | Iterable[Table],
    directory: Path = ".",
    *,
    description: str = "Evolved with partonflow",
    authors: str = "unknown",
    reference: str = "",
    error_type: str = "",
    confidence_level: float = _ONE_SIGMA,
    particle: int | None = None,
    accuracy: float | None = None,
    x_knots: ArrayLike = (),
    q_knots: ArrayLike = (),
) -> None:
    """Writes the set ``directory/name``, whole or not at all. ``members`` may be a generator.

    The knots are chosen so that LHAPDF's interpolation keeps ``accuracy`` up to x = 0.99, unless you give
    them. The default is 1e-4, or the tables' own accuracy if a looser one was asked for.
    """
    info = _set_info(
        description=description,
        authors=authors,
        reference=reference,
        error_type=error_type,
        confidence_level=confidence_level,
        particle=particle,
        accuracy=accuracy,
        x_knots=x_knots,
        q_knots=q_knots,
    )
    tables = [members] if isinstance(members, Table) else members
    _warn(_core.write_set(directory, name, map(_core_of, tables), info))


def _set_info(x_knots: ArrayLike, q_knots: ArrayLike, **others: Any) -> SimpleNamespace:
    if unknown := set(others) - set(write_set.__kwdefaults__ or {}):
        raise InputError(f"write_set has no keyword {sorted(unknown)}; leave that out")
    return SimpleNamespace(x_knots=flat(x_knots).tolist(), q_knots=flat(q_knots).tolist(), **others)


def _core_of(table: Table) -> _core.Table:
    _require_kind(table, Table)
    return table._core
