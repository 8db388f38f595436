"""A whole set, with LHAPDF's calls."""

import os
from collections.abc import Iterable
from typing import Any

import numpy as np

from .._arrays import Array, Path
from ..sets import PdfSet
from . import _sources, _uncertainty
from ._info import _CONFIG, Info, LhapdfError, _as_lhapdf_errors, _whole
from ._pdf import PDF
from ._uncertainty import ONE_SIGMA, PDFErrInfo, PDFUncertainty


class PDFSet:
    """A set, from ``getPDFSet``."""

    def __init__(self, setname: Path) -> None:
        with _as_lhapdf_errors():
            self._set = PdfSet(os.fsdecode(setname))
        self._info = Info(self._set._core.metadata(), _CONFIG)

    def mkPDF(self, mem: int) -> PDF:
        """Reads one member."""
        number = _whole(mem)
        with _as_lhapdf_errors():
            return PDF(_sources.of_member(self._set.member(number)), self, number)

    def mkPDFs(self) -> list[PDF]:
        """Reads all members."""
        return [self.mkPDF(member) for member in range(self.size)]

    def keys(self) -> list[str]:
        """The keys of the global configuration and of the set's .info file."""
        return self._info.keys()

    def keys_local(self) -> list[str]:
        """The keys of the set's .info file."""
        return self._info.keys_local()

    def has_key(self, key: str) -> bool:
        """True if the key is in the set's .info file or in the global configuration."""
        return self._info.has_key(key)

    def has_key_local(self, key: str) -> bool:
        """True if the key is in the set's .info file."""
        return self._info.has_key_local(key)

    def get_entry(self, key: str, fallback: Any = None) -> Any:
        """The key's value, as text."""
        return self._info._text(key) if self.has_key(key) else fallback

    def _per_member(self, values: Iterable[float]) -> Array:
        array = np.array(list(values), dtype=np.float64)
        if array.shape != (self.size,):
            raise LhapdfError(
                f"{self.name} has {self.size} members; give one number for each, not {array.shape}"
            )
        return array

    def uncertainty(
        self, vals: Iterable[float], cl: float = ONE_SIGMA, alternative: bool = False
    ) -> PDFUncertainty:
        """The errors of a number that is given for each member, at a confidence level in per cent.

        A negative ``cl`` stands for the set's own. With ``alternative``, replicas give their median and
        quantiles.
        """
        return _uncertainty.uncertainty(self._per_member(vals), self.errorInfo, cl, alternative)

    def correlation(self, valsA: Iterable[float], valsB: Iterable[float]) -> float:
        """The correlation of two numbers over the set's members, from -1 to 1."""
        a, b = (_uncertainty.deviations(self._per_member(one), self.errorInfo) for one in (valsA, valsB))
        with np.errstate(invalid="ignore"):
            return float(a @ b / np.linalg.norm(a) / np.linalg.norm(b))

    def randomValueFromHessian(
        self, vals: Iterable[float], randoms: Iterable[float], symmetrise: bool = True
    ) -> float:
        """A replica of a number, from one Gaussian random number for each eigenvector (arXiv:1205.4024)."""
        values, info, steps = (
            self._per_member(vals),
            self.errorInfo,
            np.array(list(randoms), dtype=np.float64),
        )
        slopes = _uncertainty.deviations(values, info)
        if info.coreType == "replicas" or steps.shape != slopes.shape:
            raise LhapdfError("this needs a Hessian set, and one random number for each of its eigenvectors")
        if info.coreType == "hessian" and not symmetrise:
            up, down = (values[1 : info.nmemCore + 1] - values[0]).reshape(-1, 2).T
            slopes = np.where(steps < 0, -down, up)
        return float(values[0] + self.uncertainty(values).scale * (steps @ slopes))

    def _checkPdfType(self, pdftypes: Iterable[str]) -> None:
        """Raises LhapdfError unless the members' types are those that ErrorType calls for."""
        types, info = [os.fsdecode(one) for one in pdftypes], self.errorInfo
        if len(types) != self.size:
            raise LhapdfError(f"{self.name} has {self.size} members; give a type for each, not {len(types)}")
        core = {"replicas": "replica", "hessian": "error", "symmhessian": "error"}.get(info.coreType)
        if core is None:
            raise LhapdfError(
                f"{self.name} has the ErrorType {self.errorType!r}, which calls for no types of member"
            )
        allowed = [("central",), *[(core,)] * info.nmemCore, *[("variation", "central")] * info.nmemPar]
        for member, (own, wanted) in enumerate(zip(types, allowed, strict=False)):
            if own not in wanted:
                raise LhapdfError(
                    f"member {member} of {self.name} has the type {own!r}, but ErrorType calls for "
                    f"{wanted[0]!r}; correct one of the two in the set's files"
                )

    def _print(self) -> None:
        print(f"{self.name}, version {self.dataversion}; {self.size} PDF members")

    @property
    def name(self) -> str:
        """The set's name."""
        return self._set.name

    @property
    def size(self) -> int:
        """The number of members, which ``len`` gives too."""
        return len(self._set)

    @property
    def errSize(self) -> int:
        """The number of members beside the central one."""
        return self.size - 1

    @property
    def errorSize(self) -> int:
        """Another name for ``errSize``."""
        return self.errSize

    @property
    def description(self) -> str:
        """The key SetDesc."""
        return self._info._text("SetDesc") or ""

    @property
    def lhapdfID(self) -> int:
        """The number of its member 0 among all published sets, or -1."""
        return int(self._info._number("SetIndex", -1))

    @property
    def dataversion(self) -> int:
        """The key DataVersion, or -1."""
        return int(self._info._number("DataVersion", -1))

    @property
    def errorType(self) -> str:
        """The key ErrorType, such as "replicas" or "symmhessian+as"."""
        return (self._info._text("ErrorType") or "unknown").lower()

    @property
    def errorConfLevel(self) -> float:
        """In per cent; -1 for replicas that state none."""
        return self._info._number(
            "ErrorConfLevel", -1.0 if self.errorType.startswith("replicas") else ONE_SIGMA
        )

    @property
    def errorInfo(self) -> PDFErrInfo:
        """What its members are."""
        return PDFErrInfo._parse(self.errorType, self.errorConfLevel, self.size)

    def __len__(self) -> int:
        return self.size

    def __repr__(self) -> str:
        return f"<PDFSet {self.name}>"
