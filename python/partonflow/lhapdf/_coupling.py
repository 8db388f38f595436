"""A member's strong coupling."""

import enum
import math
from collections.abc import Callable
from functools import cached_property

from .. import _core
from ._info import _QUARKS, Info, LhapdfError, _as_lhapdf_errors, _OutOfRange, _whole

# The mass of a quark that was given none, so that it is never active.
_FAR_AWAY = 1e30


class FlavorScheme(enum.IntEnum):
    """Whether the coupling's number of flavours changes with the scale."""

    FIXED, VARIABLE = range(2)


def _root(q2: float) -> float:
    if not q2 >= 0:
        raise _OutOfRange(f"Q2 is {q2}; it must be a number of GeV2 that is not negative")
    return math.sqrt(q2)


class AlphaS:
    """The coupling of a member, from ``mkAlphaS``, or one of your own, from ``mkBareAlphaS``.

    As in LHAPDF, the ``set`` methods do not change the values of a coupling that comes from a table.
    """

    def __init__(
        self, info: Info, inside: Callable[[float], float] | None, follows_keys: bool = True
    ) -> None:
        self._info, self._inside, self._follows_keys = Info({}, info), inside, follows_keys

    @staticmethod
    def _bare(kind: str) -> "AlphaS":
        if kind.lower() not in ("ipol", "ode", "analytic"):
            raise LhapdfError(f"there is no coupling of the type {kind!r}; give 'ode' or 'analytic'")
        return AlphaS(Info({"AlphaS_Type": kind, "AlphaS_OrderQCD": "5", "AlphaS_NumFlavors": "6"}), None)

    def _change(self, key: str, value: object) -> None:
        if not self._follows_keys:
            raise LhapdfError("an evolved table's coupling cannot be changed; use mkBareAlphaS")
        self._info._entries[key] = str(value)
        if self.type != "ipol":
            self._inside = None

    def _change_quark(self, prefix: str, pid: int, value: float) -> None:
        if not 1 <= abs(_whole(pid)) <= 6:
            raise LhapdfError(f"{pid} is no quark; give a code from 1 to 6")
        self._change(prefix + _QUARKS[abs(_whole(pid)) - 1], float(value))

    def _from_keys(self, q: float) -> float:
        if self.type == "ipol":
            raise LhapdfError("a bare coupling has no table; make one of the type 'ode' or 'analytic'")
        keys = {key: str(self._info._text(key)) for key in self._info.keys()}  # noqa: SIM118
        if self.type == "ode" and "AlphaS_MZ" not in keys and "AlphaS_Reference" not in keys:
            raise LhapdfError("the coupling has no starting value; call setMZ and setAlphaSMZ")
        if self.type == "analytic" and not any(key.startswith("AlphaS_Lambda") for key in keys):
            raise LhapdfError("the coupling has no Lambda; call setLambda")
        if self.flavorScheme() == "VARIABLE" and max(map(self.quarkThreshold, (4, 5, 6))) < 0:
            raise LhapdfError(
                "the coupling has no masses; call setQuarkMass, or setFlavorScheme('FIXED', nf)"
            )
        for pid, quark in enumerate(_QUARKS, 1):
            threshold = self.quarkThreshold(pid) if self.quarkThreshold(pid) >= 0 else _FAR_AWAY
            keys[f"AlphaS_Threshold{quark}"] = str(threshold)
            keys[f"AlphaS_M{quark}"] = str(self.quarkMass(pid) if self.quarkMass(pid) >= 0 else threshold)
        return _core.alpha_s_of_keys(keys, q)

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
        q = abs(float(q))
        if self._table and q > self._table[-1][0]:
            return float(self._table[-1][1])
        if self._table and q < self._table[0][0]:
            first_q, first = self._table[0]
            next_q, following = next(knot for knot in self._table if knot[0] > first_q)
            power = math.log(following / first) / math.log(next_q / first_q)
            return first * math.pow(q / first_q, power) if q else math.inf
        with _as_lhapdf_errors():
            return (self._inside or self._from_keys)(q)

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

    def flavorScheme(self, as_str: bool = True) -> str | FlavorScheme:
        """Either "FIXED" or "VARIABLE", or that ``FlavorScheme``."""
        name = self._info._text("AlphaS_FlavorScheme") or self._info._text("FlavorScheme") or "variable"
        scheme = FlavorScheme.FIXED if name.lower() == "fixed" else FlavorScheme.VARIABLE
        return scheme.name if as_str else scheme

    def setFlavorScheme(self, scheme: str | int, nf: int) -> None:
        """``nf`` is the fixed number of flavours, or the largest; -1 sets no limit."""
        found = [one for one in FlavorScheme if scheme in (one.name, one.value)]
        most = 6 if nf == -1 and found == [FlavorScheme.VARIABLE] else _whole(nf)
        if not found or not 3 <= most <= 6:
            raise LhapdfError(
                f"the scheme is {scheme!r} with {nf} flavours; give FIXED or VARIABLE, and 3 to 6"
            )
        self._change("AlphaS_FlavorScheme", found[0].name)
        self._change("AlphaS_NumFlavors", most)

    def setOrderQCD(self, order: int) -> None:
        """Sets the number of loops, up to 5. With 0 the coupling is constant."""
        if not 0 <= _whole(order) <= 5:
            raise LhapdfError(f"the order is {order}; give 0 to 5 loops")
        self._change("AlphaS_OrderQCD", _whole(order))

    def setMZ(self, mz: float) -> None:
        """Sets the scale of ``setAlphaSMZ``, in GeV."""
        self._change("MZ", float(mz))

    def setAlphaSMZ(self, alphas: float) -> None:
        """Sets the value from which the type "ode" runs."""
        self._change("AlphaS_MZ", float(alphas))

    def setLambda(self, id: int, val: float) -> None:
        """Sets Lambda in GeV for 3, 4 or 5 flavours, for the type "analytic"."""
        if id not in (3, 4, 5):
            raise LhapdfError(f"Lambda is given for {id} flavours; give it for 3, 4 or 5")
        self._change(f"AlphaS_Lambda{_whole(id)}", float(val))

    def setQuarkMass(self, id: int, value: float) -> None:
        """Sets a mass in GeV."""
        self._change_quark("AlphaS_M", id, value)

    def setQuarkThreshold(self, id: int, value: float) -> None:
        """Sets the scale in GeV above which the quark counts."""
        self._change_quark("AlphaS_Threshold", id, value)

    def numFlavorsQ(self, q: float) -> int:
        """The number of active flavours at Q."""
        most = int(self._info._number("AlphaS_NumFlavors", self._info._number("NumFlavors", 5)))
        if self.flavorScheme() == "FIXED":
            return most
        return min(
            most, max((quark for quark in range(1, 7) if 0 <= self.quarkThreshold(quark) < abs(q)), default=0)
        )

    def numFlavorsQ2(self, q2: float) -> int:
        """The number of active flavours at Q²."""
        return self.numFlavorsQ(_root(q2))
