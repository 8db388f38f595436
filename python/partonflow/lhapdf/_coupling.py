"""A member's strong coupling."""

import math
from collections.abc import Callable
from functools import cached_property

from ._info import Info, _as_lhapdf_errors, _OutOfRange


def _root(q2: float) -> float:
    if not q2 >= 0:
        raise _OutOfRange(f"Q2 is {q2}; it must be a number of GeV2 that is not negative")
    return math.sqrt(q2)


class AlphaS:
    """The coupling of a member, from ``mkAlphaS``. It cannot be changed."""

    def __init__(self, info: Info, inside: Callable[[float], float]) -> None:
        self._info, self._inside = info, inside

    @property
    def type(self) -> str:
        """How it is found: "ipol", "ode" or "analytic"."""
        return str(self._info._text("AlphaS_Type")).lower()

    @cached_property
    def _table(self) -> list[tuple[float, float]]:
        columns = [self._info.get_entry(key) for key in ("AlphaS_Qs", "AlphaS_Vals")]
        if self.type != "ipol" or not all(isinstance(column, list) for column in columns):
            return []
        return list(zip(*columns, strict=True)) if len(columns[0]) == len(columns[1]) > 1 else []

    def alphasQ(self, q: float) -> float:
        """At Q in GeV. Above a set's table of it, it is constant; below, it follows a power of Q."""
        q = abs(q)
        if self._table and q > self._table[-1][0]:
            return float(self._table[-1][1])
        if self._table and q < self._table[0][0]:
            first_q, first = self._table[0]
            next_q, following = next(knot for knot in self._table if knot[0] > first_q)
            power = math.log(following / first) / math.log(next_q / first_q)
            return first * math.pow(q / first_q, power) if q else math.inf
        with _as_lhapdf_errors():
            return self._inside(q)

    def alphasQ2(self, q2: float) -> float:
        """At Q² in GeV²."""
        return self.alphasQ(_root(q2))

    def orderQCD(self) -> int:
        """The key AlphaS_OrderQCD."""
        return int(self._info._number("AlphaS_OrderQCD"))

    def quarkMass(self, id: int) -> float:
        """In GeV, as the coupling takes it."""
        return self._info._quark("AlphaS_M", id, self._info._quark("M", id, -1.0))

    def quarkThreshold(self, id: int) -> float:
        """The scale above which the quark counts."""
        return self._info._quark(
            "AlphaS_Threshold", id, self._info._quark("Threshold", id, self.quarkMass(id))
        )

    def flavorScheme(self) -> str:
        """Either "FIXED" or "VARIABLE"."""
        return str(
            self._info._text("AlphaS_FlavorScheme") or self._info._text("FlavorScheme") or "variable"
        ).upper()

    def numFlavorsQ(self, q: float) -> int:
        """The number of active flavours at Q."""
        most = int(self._info._number("AlphaS_NumFlavors", self._info._number("NumFlavors", 5)))
        if self.flavorScheme() == "FIXED":
            return most
        return min(
            most, max((quark for quark in range(1, 7) if self.quarkThreshold(quark) < abs(q)), default=0)
        )

    def numFlavorsQ2(self, q2: float) -> int:
        """The number of active flavours at Q²."""
        return self.numFlavorsQ(_root(q2))
