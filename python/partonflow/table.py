"""Evolved distributions."""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, elementwise
from ._moments import Moments
from .errors import Notice, _notices_from
from .flavours import _CODES, _PHOTON, FLAVOURS, Flavours, _index, _is_sum, _weights
from .theory import Theory, _theory_from

_INDEX_OF_CODE = {code: index for index, code in enumerate(_CODES)}
_USUAL_INDICES: dict[Any, int] = {name: _index(name) for name in (*FLAVOURS, *_CODES, 0, "photon", 22)}
_SCALARS = (float, int)
_NAMES = (str, int, np.integer, float)


class _LhapdfCalls:
    """Look-ups in a table or a set's member, also as LHAPDF's objects spell them."""

    _core: _core.Table | _core.PdfMember

    def xf(self, x: ArrayLike, q: ArrayLike, flavour: Flavours | None = None, nf: int | None = None) -> Any:
        """x f(x, Q) of a flavour, of a sum such as "u_v" or ``{"u": 1, "d": -1}``, or else of all flavours.

        All flavours lie along a last axis, in the order of ``FLAVOURS``.
        """
        # Written out, as each call that this spares is a good part of the time.
        if (
            nf is None
            and (type(x) is float or isinstance(x, _SCALARS))
            and (type(q) is float or isinstance(q, _SCALARS))
        ):
            if flavour is None:
                return self._core.xf_all(x, q)
            if isinstance(flavour, _NAMES) and flavour in _USUAL_INDICES:
                return self._core.xf_at(_USUAL_INDICES[flavour], x, q)
        return self._xf_of_arrays(x, q, flavour, nf)

    # Apart from xf, whose every call would otherwise pay for the closures.
    def _xf_of_arrays(self, x: ArrayLike, q: ArrayLike, flavour: Flavours | None, nf: int | None) -> Any:
        if flavour is None:
            return elementwise(lambda xs, qs: self._core.xf(xs, qs, nf), x, q)
        if _is_sum(flavour):
            weights, of_photon = _weights(flavour)
            total = elementwise(lambda xs, qs: self._core.xf(xs, qs, nf) @ weights, x, q)
            return total + of_photon * self.xf(x, q, "photon", nf) if of_photon else total
        index = _index(flavour)
        return elementwise(lambda xs, qs: self._core.xf_of(index, xs, qs, nf), x, q)

    def alpha_s(self, q: ArrayLike) -> Any:
        raise NotImplementedError

    def _one(self, code: Any, x: ArrayLike, q: ArrayLike) -> Any:
        is_other = not isinstance(code, str) and code != 21 and abs(code) > 6
        return self._other(int(code), x, q) if is_other else self.xf(x, q, code)

    def _other(self, code: int, x: ArrayLike, q: ArrayLike) -> Any:
        """A code that is no quark or gluon."""
        return 0 * abs(self.xf(x, q, "g"))

    def xfxQ(self, *arguments: Any) -> Any:
        """As in LHAPDF: ``xfxQ(pid, x, Q)``, with a code or a list; or ``xfxQ(x, Q)`` for a dict by code."""
        if len(arguments) == 3:
            code, x, q = arguments
            if type(code) is int and code in _INDEX_OF_CODE and type(x) is float and type(q) is float:
                return self._core.xf_at(_INDEX_OF_CODE[code], x, q)
        elif len(arguments) == 2 and not self._other_codes:
            x, q = arguments
            if type(x) is float and type(q) is float:
                return self._core.xf_by_code(x, q)
        return self._any_call(arguments)

    @cached_property
    def _other_codes(self) -> list[int]:
        return [code for code in self.flavors() if code not in _INDEX_OF_CODE]

    def _any_call(self, arguments: tuple[Any, ...]) -> Any:
        if len(arguments) == 2:
            found = dict(zip(_CODES, np.moveaxis(self.xf(*arguments), -1, 0), strict=True))
            return found | {code: self._other(code, *arguments) for code in self._other_codes}
        codes, x, q = arguments
        if isinstance(codes, (list, tuple, np.ndarray)):
            return np.stack([self._one(code, x, q) for code in codes], axis=-1)
        return self._one(codes, x, q)

    def xfxQ2(self, *arguments: Any) -> Any:
        """As ``xfxQ``, with Q² in GeV²."""
        if len(arguments) == 3:
            code, x, q2 = arguments
            if type(code) is int and code in _INDEX_OF_CODE and type(x) is type(q2) is float and q2 > 0:
                return self._core.xf_at(_INDEX_OF_CODE[code], x, math.sqrt(q2))
        if arguments and type(arguments[-1]) is float and arguments[-1] > 0:
            return self.xfxQ(*arguments[:-1], math.sqrt(arguments[-1]))
        return self.xfxQ(*arguments[:-1], np.sqrt(arguments[-1]))

    def alphasQ(self, q: ArrayLike) -> Any:
        """The strong coupling at Q, under LHAPDF's name."""
        return self.alpha_s(q)

    def alphasQ2(self, q2: ArrayLike) -> Any:
        """The same at Q² in GeV²."""
        return self.alpha_s(np.sqrt(q2))

    def flavors(self) -> list[int]:
        raise NotImplementedError


class AccuracyScope(NamedTuple):
    """An accuracy bounds |error| / max(|value|, ``floor`` times the largest flavour there).

    It holds from ``x_min`` to ``x_max``; they are None if it holds at chosen points alone.
    """

    floor: float
    x_min: float | None
    x_max: float | None


class Table(_LhapdfCalls, Moments):
    """Evolved distributions, as ``evolve`` returns them. A point outside its ranges raises RangeError.

    The arguments broadcast as in NumPy. Exactly on a threshold you get the upper side, unless ``nf`` names
    the lower.
    """

    def __init__(self, core: _core.Table) -> None:
        self._core: _core.Table = core

    def error(
        self, x: ArrayLike, q: ArrayLike, flavour: Flavours | None = None, nf: int | None = None
    ) -> Any:
        """An estimate, on the safe side, of the absolute numerical error of ``xf``.

        It includes the error of interpolating a set or a table that was the input. For a sum such as "u_v",
        what cancels in the sum cancels in its error too.
        """
        if flavour is not None and _is_sum(flavour):
            weights, of_photon = _weights(flavour)
            error = elementwise(lambda xs, qs: self._core.error_of_sum(weights, xs, qs, nf), x, q)
            return error + abs(of_photon) * self.error(x, q, "photon", nf) if of_photon else error
        if flavour is not None and _index(flavour) == _PHOTON:
            return elementwise(lambda xs, qs: self._core.photon_error(xs, qs, nf), x, q)
        chosen = slice(None) if flavour is None else _index(flavour)
        return elementwise(lambda xs, qs: self._core.error(xs, qs, nf)[:, chosen], x, q)

    def alpha_s(self, q: ArrayLike, nf: int | None = None) -> Any:
        """The strong coupling."""
        return elementwise(lambda qs: self._core.alpha_s(qs, nf), q)

    def nf(self, q: float) -> int:
        """The number of active flavours."""
        return self._core.nf(q)

    def _table_for(self, scales: Array) -> _core.Table:
        return self._core

    def _has_photon(self) -> bool:
        return self._core.has_photon()

    def _other(self, code: int, x: ArrayLike, q: ArrayLike) -> Any:
        return self.xf(x, q, code) if code in self._other_codes else super()._other(code, x, q)

    def flavors(self) -> list[int]:
        """The PDG codes, as in LHAPDF."""
        return sorted([*_CODES, 22] if self._has_photon() else _CODES)

    @property
    def accuracy(self) -> float:
        """The relative accuracy that was reached; see ``accuracy_scope``. At 1, no digit is sure."""
        return self._core.accuracy()

    @property
    def accuracy_scope(self) -> AccuracyScope:
        """The floor and the range of x that ``accuracy`` is for."""
        return AccuracyScope(*self._core.accuracy_scope())

    @property
    def warnings(self) -> list[str]:
        """The warnings of the evolution, such as a missed accuracy."""
        return self._core.warnings()

    @property
    def notices(self) -> tuple[Notice, ...]:
        """The same warnings as data. A stored table keeps only their texts, under the code "other"."""
        return _notices_from(self._core.notices())

    @property
    def theory(self) -> Theory:
        """The theory that it was evolved in."""
        return _theory_from(self._core.theory())

    @property
    def x_min(self) -> float:
        """The smallest x."""
        return self._core.ranges()[0]

    @property
    def q_min(self) -> float:
        """The lowest scale."""
        return self._core.ranges()[1]

    @property
    def q_max(self) -> float:
        """The highest scale."""
        return self._core.ranges()[2]

    def to_bytes(self) -> bytes:
        """The table as bytes, which later releases can read too. Pickle uses this."""
        return self._core.to_bytes()

    @staticmethod
    def from_bytes(data: bytes) -> "Table":
        """Reads what ``to_bytes`` gave. Raises InputError if the data are damaged."""
        return Table(_core.Table.from_bytes(data))

    def __reduce__(self) -> tuple[Any, ...]:
        return Table.from_bytes, (self.to_bytes(),)

    def __repr__(self) -> str:
        floor, x_min, x_max = self.accuracy_scope
        scope = f"for x from {x_min:g} to {x_max:g}" if x_max else "at its points"
        return (
            f"<Table {self.theory.order}, x from {self.x_min:g}, Q from {self.q_min:g} to {self.q_max:g} "
            f"GeV, accuracy {self.accuracy:.1e} {scope} with floor {floor:g}>"
        )
