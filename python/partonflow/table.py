"""Evolved distributions."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import elementwise
from .flavours import FLAVOURS, Flavour, _index
from .theory import Theory, _theory_from

_CODES = (-6, -5, -4, -3, -2, -1, 21, 1, 2, 3, 4, 5, 6)


class _LhapdfCalls:
    """The calls of LHAPDF's objects, for anything with ``xf`` and ``alpha_s``."""

    def xf(self, x: ArrayLike, q: ArrayLike, flavour: Flavour | None = None, nf: int | None = None) -> Any:
        raise NotImplementedError

    def alpha_s(self, q: ArrayLike) -> Any:
        raise NotImplementedError

    def _one(self, code: Any, x: ArrayLike, q: ArrayLike) -> Any:
        is_absent = not isinstance(code, str) and code != 21 and abs(code) > 6
        return 0 * abs(self.xf(x, q, "g")) if is_absent else self.xf(x, q, code)

    def xfxQ(self, *arguments: Any) -> Any:
        """As in LHAPDF: ``xfxQ(pid, x, Q)``, with a code or a list; or ``xfxQ(x, Q)`` for a dict by code."""
        if len(arguments) == 2:
            return dict(zip(_CODES, np.moveaxis(self.xf(*arguments), -1, 0), strict=True))
        codes, x, q = arguments
        if isinstance(codes, (list, tuple, np.ndarray)):
            return np.stack([self._one(code, x, q) for code in codes], axis=-1)
        return self._one(codes, x, q)

    def xfxQ2(self, *arguments: Any) -> Any:
        """As ``xfxQ``, with Q² in GeV²."""
        return self.xfxQ(*arguments[:-1], np.sqrt(arguments[-1]))

    def alphasQ(self, q: ArrayLike) -> Any:
        """As in LHAPDF."""
        return self.alpha_s(q)

    def alphasQ2(self, q2: ArrayLike) -> Any:
        """As in LHAPDF."""
        return self.alpha_s(np.sqrt(q2))

    def flavors(self) -> list[int]:
        """The PDG codes, as in LHAPDF."""
        return sorted(_CODES)


class Table(_LhapdfCalls):
    """Evolved distributions. A query outside its ranges raises RangeError.

    Arguments broadcast. Exactly on a mass it gives the upper side, unless ``nf`` says otherwise.
    """

    def __init__(self, core: _core.Table) -> None:
        self._core = core

    def xf(self, x: ArrayLike, q: ArrayLike, flavour: Flavour | None = None, nf: int | None = None) -> Any:
        """x f(x, Q) of one flavour, or of all along a last axis in the order of ``FLAVOURS``."""
        if flavour is None:
            return elementwise(lambda xs, qs: self._core.xf(xs, qs, nf), x, q)
        index = _index(flavour)
        if nf is None and isinstance(x, (float, int)) and isinstance(q, (float, int)):
            return self._core.xf_at(index, x, q)
        return elementwise(lambda xs, qs: self._core.xf_of(index, xs, qs, nf), x, q)

    def error(self, x: ArrayLike, q: ArrayLike, flavour: Flavour | None = None, nf: int | None = None) -> Any:
        """An estimate, on the safe side, of the absolute numerical error of ``xf``."""
        chosen = slice(None) if flavour is None else _index(flavour)
        return elementwise(lambda xs, qs: self._core.error(xs, qs, nf)[:, chosen], x, q)

    def alpha_s(self, q: ArrayLike, nf: int | None = None) -> Any:
        """The coupling."""
        return elementwise(lambda qs: self._core.alpha_s(qs, nf), q)

    def nf(self, q: float) -> int:
        """The number of active flavours."""
        return self._core.nf(q)

    def moment(
        self, flavours: Flavour | Mapping[Any, float], n: float, q: float, nf: int | None = None
    ) -> float:
        """The integral of x^(n-1) f, for one flavour or a dict of weights. Below x_min, f is continued."""
        weights = [0.0] * len(FLAVOURS)
        for flavour, weight in flavours.items() if isinstance(flavours, Mapping) else [(flavours, 1.0)]:
            weights[_index(flavour)] += weight
        return self._core.moment(weights, n, q, nf)

    def momentum(self, q: float) -> float:
        """The momentum sum over all flavours."""
        return self.moment(dict.fromkeys(FLAVOURS, 1.0), 2, q)

    def valence_number(self, quark: Flavour, q: float) -> float:
        """The number of quarks of this flavour less that of antiquarks."""
        return self.moment({quark: 1.0, 6 - _index(quark): -1.0}, 1, q)

    @property
    def accuracy(self) -> float:
        """The accuracy reached."""
        return self._core.accuracy()

    @property
    def warnings(self) -> list[str]:
        """Empty unless something calls for care."""
        return self._core.warnings()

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
        """A versioned, checksummed copy, as pickle uses."""
        return self._core.to_bytes()

    @staticmethod
    def from_bytes(data: bytes) -> "Table":
        """Raises InputError if the data are damaged."""
        return Table(_core.Table.from_bytes(data))

    def __reduce__(self) -> tuple[Any, ...]:
        return Table.from_bytes, (self.to_bytes(),)

    def __repr__(self) -> str:
        return (
            f"<Table {self.theory.order}, x from {self.x_min:g}, Q from {self.q_min:g} to {self.q_max:g} "
            f"GeV, accuracy {self.accuracy:.1e}>"
        )
