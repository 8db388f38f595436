"""One member, with LHAPDF's calls."""

import math
import sys
from functools import partial
from typing import TYPE_CHECKING, Any

from ..table import Table
from . import _sources
from ._coupling import AlphaS, _root
from ._extrapolation import RULES
from ._info import _CONFIG, LhapdfError, PDFInfo, _as_lhapdf_errors, _OutOfRange, _whole

if TYPE_CHECKING:
    from ._set import PDFSet

_LEAST_BY_FORCE_POSITIVE = {0: -math.inf, 1: 0.0, 2: 1e-10}


def _is_sequence(value: Any) -> bool:
    return hasattr(value, "__iter__") and getattr(value, "ndim", 1) > 0 and not isinstance(value, str)


class PDF:
    """A set's member or an evolved table, from ``mkPDF``."""

    def __init__(self, source: _sources.Source, of_set: "PDFSet | None" = None, number: int = 0) -> None:
        self._source, self._set, self._number = source, of_set, number
        self._info = PDFInfo(source.entries, of_set._info if of_set is not None else _CONFIG)
        self._coupling = AlphaS(self._info, source.alpha_s, follows_keys=of_set is not None)
        self._codes = frozenset(source.codes)
        rule, force = str(self._info._text("Extrapolator")).lower(), self._info._number("ForcePositive", 0)
        if rule not in RULES or force not in _LEAST_BY_FORCE_POSITIVE:
            raise LhapdfError(
                f"Extrapolator is {rule!r} and ForcePositive {force:g}; give one of {', '.join(RULES)}, and "
                "0, 1 or 2"
            )
        self._extrapolate, self._least = RULES[rule], _LEAST_BY_FORCE_POSITIVE[int(force)]

    @staticmethod
    def _of_table(table: Table) -> "PDF":
        return PDF(_sources.of_table(table))

    def _value(self, pid: int, x: float, q: float) -> float:
        code = (pid if type(pid) is int else _whole(pid)) or 21
        if not 0 <= x <= 1 or math.isnan(q):
            raise _OutOfRange(
                f"x = {x}, Q = {q} is unphysical; x must lie between 0 and 1, and Q be a number"
            )
        if code not in self._codes:
            return 0.0
        source = self._source
        edges = source.edges
        if edges.x_first <= x <= edges.x_last and edges.q_first <= q <= edges.q_last:
            return max(source.xf(code, x, q), self._least)
        with _as_lhapdf_errors():
            value = self._extrapolate(partial(source.xf, code), edges, float(x), float(q))
        if source.on_extrapolation:
            source.on_extrapolation()
        return max(value, self._least)

    def _call(self, args: tuple[Any, ...], q_from: Any) -> Any:
        if len(args) not in (2, 3):
            raise LhapdfError(f"give (pid, x, scale) or (x, scale), not {len(args)} arguments")
        pid: Any = args[0] if len(args) == 3 else None
        x, scale = args[-2:]
        if _is_sequence(x) or _is_sequence(scale):
            xs, scales = (list(one) if _is_sequence(one) else None for one in (x, scale))
            if xs is not None and scales is not None and len(xs) != len(scales):
                raise LhapdfError(
                    f"there are {len(xs)} values of x, but {len(scales)} scales; give equally many"
                )
            count = len(xs or scales or ())
            points = zip(xs or [x] * count, scales or [scale] * count, strict=True)
            pids = list(pid) if _is_sequence(pid) else pid
            return [self._call((pids, *point), q_from) for point in points]
        x, q = float(x), q_from(float(scale))
        if pid is None:
            return {code: self._value(code, x, q) for code in self._source.codes}
        return [self._value(code, x, q) for code in pid] if _is_sequence(pid) else self._value(pid, x, q)

    def xfxQ(self, *args: Any) -> Any:
        """x f(x, Q) for ``(pid, x, Q)``, or a dict by PDG code for ``(x, Q)``.

        A list of codes gives a list. Lists of x and Q are taken pair by pair, and give a list of those
        results.
        """
        if (
            len(args) == 3
            and type(args[0]) is int
            and isinstance(args[1], float)
            and isinstance(args[2], (float, int))
        ):
            return self._value(args[0], args[1], abs(args[2]))
        return self._call(args, abs)

    def xfxQ2(self, *args: Any) -> Any:
        """As ``xfxQ``, with Q² in GeV²."""
        if (
            len(args) == 3
            and type(args[0]) is int
            and isinstance(args[1], float)
            and isinstance(args[2], (float, int))
        ):
            return self._value(args[0], args[1], _root(args[2]))
        return self._call(args, _root)

    def alphasQ(self, q: float) -> float:
        """The coupling at Q in GeV."""
        return self._coupling.alphasQ(q)

    def alphasQ2(self, q2: float) -> float:
        """The coupling at Q² in GeV²."""
        return self._coupling.alphasQ2(q2)

    def inRangeX(self, x: float) -> bool:
        """True within the knots, where nothing is extrapolated."""
        return bool(self._source.edges.x_first <= x <= self._source.edges.x_last)

    def inRangeQ2(self, q2: float) -> bool:
        """True if Q² is within the knots."""
        return bool(self._source.edges.q_first**2 <= q2 <= self._source.edges.q_last**2)

    def inRangeQ(self, q: float) -> bool:
        """True if Q is within the knots."""
        return self.inRangeQ2(q * q)

    def inRangeXQ(self, x: float, q: float) -> bool:
        """True if x and Q are within the knots."""
        return self.inRangeX(x) and self.inRangeQ(q)

    def inRangeXQ2(self, x: float, q2: float) -> bool:
        """True if x and Q² are within the knots."""
        return self.inRangeX(x) and self.inRangeQ2(q2)

    def flavors(self) -> list[int]:
        """The PDG codes, rising."""
        return list(self._source.codes)

    def hasFlavor(self, pid: int) -> bool:
        """True if it has this PDG code; 0 stands for the gluon."""
        return (pid or 21) in self._codes

    def quarkMass(self, id: int) -> float:
        """A quark's mass in GeV, or -1 for a code that is no quark."""
        return self._info._quark("M", id, -1.0)

    def quarkThreshold(self, id: int) -> float:
        """The scale at which the quark becomes active."""
        return self._info._quark("Threshold", id, self.quarkMass(id))

    def info(self) -> PDFInfo:
        """Its keys, with those of its set."""
        return self._info

    def set(self) -> "PDFSet":
        """The set that it belongs to."""
        if self._set is None:
            raise LhapdfError("an evolved table belongs to no set; make one with partonflow.write_set")
        return self._set

    @property
    def memberID(self) -> int:
        """Its number in its set."""
        return self._number

    @property
    def lhapdfID(self) -> int:
        """Its number among all published sets, or -1."""
        return -1 if self._set is None or self._set.lhapdfID < 0 else self._set.lhapdfID + self._number

    @property
    def type(self) -> str:
        """The key PdfType, such as "central" or "error"."""
        return (self._info._text("PdfType") or "").lower()

    @property
    def description(self) -> str:
        """The key PdfDesc."""
        return self._info._text("PdfDesc") or ""

    @property
    def orderQCD(self) -> int:
        """0 for LO, 1 for NLO and so on."""
        return int(self._info._number("OrderQCD"))

    @property
    def xMin(self) -> float:
        """The smallest x that the set states, which need not be its first knot."""
        return self._info._number("XMin", sys.float_info.epsilon)

    @property
    def xMax(self) -> float:
        """The largest x that the set states."""
        return self._info._number("XMax", 1.0)

    @property
    def q2Min(self) -> float:
        """The smallest Q² that the set states, in GeV²."""
        return self._info._number("QMin", 0.0) ** 2

    @property
    def q2Max(self) -> float:
        """The largest Q² that the set states, in GeV²."""
        return self._info._number("QMax") ** 2 if self._info.has_key("QMax") else sys.float_info.max

    def _print(self) -> None:
        if self._set is None:
            print(self.description)
            return
        number = f"; LHAPDF ID = {self.lhapdfID}" if self.lhapdfID > 0 else ""
        print(f"{self._set.name} PDF set, member #{self._number}, version {self._set.dataversion}{number}")

    def __repr__(self) -> str:
        return (
            f"<PDF {self._set.name}/{self._number}>" if self._set is not None else "<PDF of an evolved table>"
        )
