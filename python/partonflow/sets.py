"""LHAPDF6 sets: reading, checking and writing."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, Path, elementwise
from .errors import InputError, _warn
from .flavours import FLAVOURS, Flavour, _index
from .inputs import Input, _compiled_input
from .table import Table, _LhapdfCalls
from .theory import Theory, _theory_from

_ONE_SIGMA = 68.2689492137


class Uncertainty(NamedTuple):
    """A central value, and the sizes of its errors downwards and upwards."""

    central: Array
    minus: Array
    plus: Array


class Departure(NamedTuple):
    """How far one flavour of a set is from its own evolution, in one region of x."""

    flavour: str
    x_from: float
    x_to: float
    largest: float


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

    def __str__(self) -> str:
        return self.text


class PdfMember(_LhapdfCalls):
    """One member of a set, interpolated as LHAPDF does it. Outside its knots it raises RangeError."""

    def __init__(self, of_set: "PdfSet", number: int) -> None:
        self._set, self._number = of_set, number
        self._core = of_set._core.member(number)

    def xf(self, x: ArrayLike, q: ArrayLike, flavour: Flavour | None = None, nf: int | None = None) -> Any:
        """As ``Table.xf``."""
        chosen = slice(None) if flavour is None else _index(flavour)

        def at(xs: Array, qs: Array) -> Array:
            rows = [self._core.xf(one_x, one_q, nf) for one_x, one_q in zip(xs, qs, strict=True)]
            return np.array(rows).reshape(-1, len(FLAVOURS))[:, chosen]

        return elementwise(at, x, q)

    def alpha_s(self, q: ArrayLike) -> Any:
        """By the set's own table or formula."""
        return elementwise(lambda qs: np.array([self._core.alpha_s(one) for one in qs]), q)

    def input(self, q: float | None = None, nf: int | None = None) -> Input:
        """By default from the lowest Q knot."""
        if nf is not None and q is None:
            raise InputError("nf belongs to a scale; give q beside it")
        return _compiled_input(partial(self._input_fields, q, nf), f"{self._set.name} member {self._number}")

    def _input_fields(self, q: float | None, nf: int | None) -> dict[str, Any]:
        return self._core.input(q, nf)

    def __reduce__(self) -> tuple[Any, ...]:
        return PdfMember, (self._set, self._number)

    def __repr__(self) -> str:
        return f"{self._set!r}.member({self._number})"


class PdfSet:
    """An LHAPDF6 set: a folder, or a name on LHAPDF_DATA_PATH. ``len`` gives its number of members."""

    def __init__(self, name_or_path: Path) -> None:
        self._given = os.fspath(name_or_path)
        self._core = _core.PdfSet(self._given)

    @property
    def name(self) -> str:
        """That of its folder."""
        return self._core.name()

    def theory(self, member: int = 0) -> Theory:
        """The theory that the set states."""
        return _theory_from(self._core.theory(member))

    def member(self, member: int = 0) -> PdfMember:
        """Reads a member's grid."""
        return PdfMember(self, member)

    def input(self, member: int = 0) -> Input:
        """A member at its lowest Q knot."""
        return self.member(member).input()

    def uncertainty(self, values: ArrayLike, confidence_level: float = _ONE_SIGMA) -> Uncertainty:
        """Combines ``values[member, ...]`` by the set's own rule, at a confidence level in per cent."""
        array = np.asarray(values, dtype=np.float64)
        parts = self._core.uncertainty(array.reshape(len(array), -1).tolist(), confidence_level)
        return Uncertainty(*(np.reshape(part, array.shape[1:]) for part in parts))

    def check(self, member: int = 0) -> SetReport:
        """Sum rules, metadata faults, and the departure from the evolution that the set states."""
        fields = self._core.check(member)
        fields["departures"] = [Departure(*departure) for departure in fields["departures"]]
        return SetReport(**fields)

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
) -> None:
    """Writes the set ``directory/name``, whole or not at all. ``members`` may be a generator."""
    info = SimpleNamespace(
        description=description,
        authors=authors,
        reference=reference,
        error_type=error_type,
        confidence_level=confidence_level,
        particle=particle,
    )
    tables = [members] if isinstance(members, Table) else members
    _warn(_core.write_set(directory, name, (table._core for table in tables), info))
