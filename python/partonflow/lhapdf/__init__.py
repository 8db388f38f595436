"""LHAPDF's Python interface, without LHAPDF: ``from partonflow import lhapdf`` in place of ``import lhapdf``.

The names, the call shapes, the interpolation and the extrapolation are those of LHAPDF 6.5.
``mkPDF`` also takes an evolved table.
"""

import enum
import operator
import os
from typing import Any

from ..errors import _warn
from ..sets import PdfMember
from ..table import Table
from ._coupling import AlphaS, FlavorScheme
from ._info import Info, LhapdfError, PDFInfo, getConfig, setVerbosity, verbosity
from ._paths import (
    _member_with_id,
    availablePDFSets,
    findFile,
    paths,
    pathsAppend,
    pathsPrepend,
    setPaths,
)
from ._pdf import PDF
from ._set import PDFSet
from ._uncertainty import PDFErrInfo, PDFUncertainty

__version__ = "6.5.3"


class PIDCode(enum.IntEnum):
    """The partons' codes."""

    ATOP, ABOTTOM, ACHARM, ASTRANGE, AUP, ADOWN, GLUON, DOWN, UP, STRANGE, CHARM, BOTTOM, TOP = range(-6, 7)


(ATOP, ABOTTOM, ACHARM, ASTRANGE, AUP, ADOWN, GLUON, DOWN, UP, STRANGE, CHARM, BOTTOM, TOP) = PIDCode


def version() -> str:
    """The version of LHAPDF whose answers this module gives."""
    return __version__


def getPDFSet(setname: str) -> PDFSet:
    """The set of that name or path."""
    return PDFSet(setname)


def mkPDF(*args: Any) -> PDF:
    """One member, from ``("CT18NNLO", 3)``, ``"CT18NNLO/3"`` or its number ``14003``; or from a ``Table``."""
    if len(args) == 2:
        return PDFSet(args[0]).mkPDF(args[1])
    if len(args) != 1:
        raise LhapdfError(
            "mkPDF takes a set's name and a member, 'SET/MEMBER', a member's number, or a table"
        )
    (given,) = args
    if isinstance(given, Table):
        return PDF._of_table(given)
    if isinstance(given, PdfMember):
        return PDFSet(given._set._given).mkPDF(given._number)
    if hasattr(given, "__index__"):
        return mkPDF(*_member_with_id(operator.index(given)))
    name, _, member = str(given).rpartition("/")
    return (
        mkPDF(name.strip(), int(member))
        if name and member.strip().isdecimal()
        else mkPDF(str(given).strip(), 0)
    )


def mkPDFs(setname: str) -> list[PDF]:
    """All members of a set."""
    return PDFSet(setname).mkPDFs()


def mkAlphaS(*args: Any) -> AlphaS:
    """A member's coupling. The arguments are those of ``mkPDF``."""
    return mkPDF(*args)._coupling


def mkBareAlphaS(as_type: str) -> AlphaS:
    """A coupling of the type "ode" or "analytic", to be defined by its ``set`` methods."""
    return AlphaS._bare(os.fsdecode(as_type))


def weightxQ2(id: int, x: float, Q2: float, basepdf: PDF, newpdf: PDF, aschk: float = 5e-2) -> float:
    """The new distribution over the old. It warns if their couplings differ by more than ``aschk``."""
    if aschk >= 0:
        old, new = basepdf.alphasQ2(Q2), newpdf.alphasQ2(Q2)
        if not 2 * abs(old - new) < aschk * (abs(old) + abs(new)):
            _warn([f"alpha_s at Q2 = {Q2:g} GeV2 is {old:.5g} for the old PDF, but {new:.5g} for the new"])
    return float(newpdf.xfxQ2(id, x, Q2) / basepdf.xfxQ2(id, x, Q2))


def weightxQ(id: int, x: float, Q: float, basepdf: PDF, newpdf: PDF, aschk: float = 5e-2) -> float:
    """As ``weightxQ2``, with Q in GeV."""
    return weightxQ2(id, x, Q * Q, basepdf, newpdf, aschk)


def weightxxQ2(
    id1: int, id2: int, x1: float, x2: float, Q2: float, basepdf: PDF, newpdf: PDF, aschk: float = 5e-2
) -> float:
    """The product of ``weightxQ2`` for two partons."""
    return weightxQ2(id1, x1, Q2, basepdf, newpdf, aschk) * weightxQ2(id2, x2, Q2, basepdf, newpdf, -1)


def weightxxQ(
    id1: int, id2: int, x1: float, x2: float, Q: float, basepdf: PDF, newpdf: PDF, aschk: float = 5e-2
) -> float:
    """As ``weightxxQ2``, with Q in GeV."""
    return weightxxQ2(id1, id2, x1, x2, Q * Q, basepdf, newpdf, aschk)


__all__ = [
    "PDF",
    "AlphaS",
    "FlavorScheme",
    "Info",
    "LhapdfError",
    "PDFErrInfo",
    "PDFInfo",
    "PDFSet",
    "PDFUncertainty",
    "PIDCode",
    "availablePDFSets",
    "findFile",
    "getConfig",
    "getPDFSet",
    "mkAlphaS",
    "mkBareAlphaS",
    "mkPDF",
    "mkPDFs",
    "paths",
    "pathsAppend",
    "pathsPrepend",
    "setPaths",
    "setVerbosity",
    "verbosity",
    "version",
    "weightxQ",
    "weightxQ2",
    "weightxxQ",
    "weightxxQ2",
]
