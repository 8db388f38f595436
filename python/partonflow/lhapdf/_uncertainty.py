"""Uncertainties over a set's members, broken down as LHAPDF does it (arXiv:1106.5788, section 2)."""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from .._arrays import Array
from ._info import LhapdfError

ONE_SIGMA = 100 * math.erf(math.sqrt(0.5))


@dataclass(frozen=True)
class PDFErrInfo:
    """What the members are. ``qparts`` lists the parts that add in quadrature, as (name, members)."""

    qparts: list[list[tuple[str, int]]]
    confLevel: float
    errType: str

    @staticmethod
    def _parse(error_type: str, level: float, members: int) -> "PDFErrInfo":
        core, *rest = [part.strip() for part in error_type.split("+") if part.strip()] or [""]
        parts = [[(name, 1 if name[0] in "#$" else 2) for name in part.split("*") if name] for part in rest]
        others = sum(count for part in parts for _, count in part)
        return PDFErrInfo([[(core, members - 1 - others)], *parts], level, error_type)

    @property
    def coreType(self) -> str:
        """One of "replicas", "hessian" and "symmhessian"."""
        return self.qparts[0][0][0]

    @property
    def qpartNames(self) -> list[str]:
        """A name for each part."""
        names = [",".join(name for name, _ in part) for part in self.qparts]
        return [f"[{name}]" if len(part) > 1 else name for name, part in zip(names, self.qparts, strict=True)]

    @property
    def nmemCore(self) -> int:
        """The number of replicas or eigenvector members."""
        return self.qparts[0][0][1]

    @property
    def nmemPar(self) -> int:
        """The number of members that vary a parameter, such as the coupling."""
        return sum(count for part in self.qparts[1:] for _, count in part)


@dataclass(frozen=True)
class PDFUncertainty:
    """A central value with its errors: in all, from the fit (``_pdf``) and from parameters (``_par``).

    ``scale`` is the factor from the set's confidence level to the one asked for. ``errparts`` has (plus,
    minus) for each part. For each ending there are also ``errs``, ``errmin``, ``errmax`` and ``errrange``.
    """

    central: float
    errplus: float
    errminus: float
    errsymm: float
    scale: float
    errplus_pdf: float
    errminus_pdf: float
    errsymm_pdf: float
    errplus_par: float
    errminus_par: float
    errsymm_par: float
    err_par: float
    errparts: list[tuple[float, float]]

    def __getattr__(self, name: str) -> float | list[float]:
        stem, bar, part = name.partition("_")
        if stem not in ("errs", "errmin", "errmax", "errrange") or bar + part not in ("", "_pdf", "_par"):
            raise AttributeError(f"a PDFUncertainty has no {name}")
        minus, plus = getattr(self, f"errminus{bar}{part}"), getattr(self, f"errplus{bar}{part}")
        low, high = self.central - minus, self.central + plus
        found: dict[str, float | list[float]] = {
            "errs": [minus, plus],
            "errmin": low,
            "errmax": high,
            "errrange": [low, high],
        }
        return found[stem]


def _sigmas(level: float) -> float:
    if not 0 < level < 100:
        raise LhapdfError(f"the confidence level is {level}; give it in per cent, between 0 and 100")
    return NormalDist().inv_cdf(0.5 + level / 200)


def _require_rule(info: PDFErrInfo) -> None:
    if info.coreType not in ("replicas", "hessian", "symmhessian"):
        raise LhapdfError(
            f"the set's ErrorType is {info.errType!r}; it must be replicas, hessian or symmhessian"
        )
    if info.nmemCore < 1 or (info.coreType == "hessian" and info.nmemCore % 2):
        raise LhapdfError(
            f"{info.nmemCore} error members do not make a set of type {info.errType}; check NumMembers"
        )


def deviations(values: Array, info: PDFErrInfo) -> Array:
    """A vector whose length is the symmetric error, at the set's own confidence level."""
    _require_rule(info)
    core = values[1 : info.nmemCore + 1]
    found: Array
    if info.coreType == "replicas":
        found = (core - core.mean()) / math.sqrt(max(len(core) - 1, 1))
    else:
        found = (core[::2] - core[1::2]) / 2 if info.coreType == "hessian" else core - values[0]
    return found


def _interval(replicas: Array, level: float) -> tuple[float, float, float]:
    """The median, and the distances to the replicas that enclose this many per cent."""
    if np.isnan(replicas).any():
        return math.nan, math.nan, math.nan
    ranked, count, median = np.sort(replicas), len(replicas), float(np.median(replicas))
    below, within = (math.floor(count * (100 + sign * level) / 200 + 0.5) for sign in (-1, 1))
    return median, ranked[within - 1] - median, median - ranked[min(below, count - 1)]


def _variations(values: Array, central: float, info: PDFErrInfo) -> list[tuple[float, float]]:
    changes = iter(values[info.nmemCore + 1 :] - central)
    envelopes = []
    for part in info.qparts[1:]:
        reach = [0.0]
        for name, count in part:
            some = [next(changes) for _ in range(count)]
            reach += [*some, -some[0]] if name.startswith("$") else some
        envelopes.append((float(np.max(reach)), -float(np.min(reach)) + 0.0))
    return envelopes


def uncertainty(values: Array, info: PDFErrInfo, level: float, alternative: bool) -> PDFUncertainty:
    core = values[1 : info.nmemCore + 1]
    stated = ONE_SIGMA if info.coreType == "replicas" or info.confLevel < 0 else info.confLevel
    level = stated if level < 0 else level
    scale = _sigmas(level) / _sigmas(stated)
    plus = minus = symmetric = float(np.linalg.norm(deviations(values, info)))
    central = float(core.mean() if info.coreType == "replicas" else values[0])
    if info.coreType == "hessian":
        pairs = core.reshape(-1, 2) - central
        plus, minus = (float(np.linalg.norm((sign * pairs).max(axis=1).clip(min=0))) for sign in (1, -1))
    if alternative and info.coreType != "replicas":
        raise LhapdfError("alternative=True is for sets of replicas; leave it out for a Hessian set")
    if alternative:
        central, plus, minus = map(float, _interval(core, level))
        symmetric = (plus + minus) / 2
    else:
        plus, minus, symmetric = scale * plus, scale * minus, scale * symmetric
    parts = _variations(values, central, info)
    up, down = (scale * math.hypot(*(part[side] for part in parts)) for side in (0, 1))
    total_plus, total_minus = math.hypot(plus, up), math.hypot(minus, down)
    return PDFUncertainty(
        central=central,
        errplus=total_plus,
        errminus=total_minus,
        errsymm=(total_plus + total_minus) / 2,
        scale=scale,
        errplus_pdf=plus,
        errminus_pdf=minus,
        errsymm_pdf=symmetric,
        errplus_par=up,
        errminus_par=down,
        errsymm_par=(up + down) / 2,
        err_par=(up + down) / 2,
        errparts=[(plus, minus), *parts],
    )
