"""Uncertainties over a set's members, broken down as LHAPDF does it (arXiv:1106.5788, section 2)."""

import math
from dataclasses import dataclass

import numpy as np

from .. import _core
from .._arrays import Array
from ._info import LhapdfError, _as_lhapdf_errors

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


def _ensemble(values: Array, info: PDFErrInfo) -> tuple[_core.Ensemble, Array]:
    """The rule, and the values to give it. LHAPDF ignores member 0 of replicas, and accepts a single one."""
    if info.coreType == "replicas" and info.nmemCore > 0:
        values = np.concatenate([[values[1]] * (2 if info.nmemCore == 1 else 1), values[1:]])
    with _as_lhapdf_errors():
        return _core.Ensemble(info.errType, len(values)), values


def deviations(values: Array, info: PDFErrInfo) -> Array:
    """A vector whose length is the symmetric error, at the set's own confidence level."""
    ensemble, members = _ensemble(values, info)
    return ensemble.deviations(members.tolist())


def _parts(values: Array, info: PDFErrInfo) -> tuple[float, list[tuple[float, float]]]:
    """The central value, and (plus, minus) for each part at the set's own confidence level."""
    ensemble, members = _ensemble(values, info)
    parts = ensemble.parts(members[:, np.newaxis].tolist())
    return parts[0][0][0], [(plus, minus) for _, (minus,), (plus,) in parts]


def _interval(replicas: Array, level: float) -> tuple[float, float, float]:
    """The median, and the distances to the replicas that enclose this many per cent."""
    if np.isnan(replicas).any():
        return math.nan, math.nan, math.nan
    ranked, count, median = np.sort(replicas), len(replicas), float(np.median(replicas))
    below, within = (math.floor(count * (100 + sign * level) / 200 + 0.5) for sign in (-1, 1))
    return median, ranked[within - 1] - median, median - ranked[min(below, count - 1)]


def uncertainty(values: Array, info: PDFErrInfo, level: float, alternative: bool) -> PDFUncertainty:
    stated = ONE_SIGMA if info.coreType == "replicas" or info.confLevel < 0 else info.confLevel
    level = stated if level < 0 else level
    with _as_lhapdf_errors():
        scale = _core.Ensemble.sigmas(level) / _core.Ensemble.sigmas(stated)
    central, ((plus, minus), *parts) = _parts(values, info)
    if alternative and info.coreType != "replicas":
        raise LhapdfError("alternative=True is for sets of replicas; leave it out for a Hessian set")
    if alternative:
        core, variations = np.split(values, [info.nmemCore + 1])
        central, plus, minus = map(float, _interval(core[1:], level))
        symmetric = (plus + minus) / 2
        # The variations count from the replicas' mean, which this moves to their median.
        _, (_, *parts) = _parts(np.concatenate([np.full_like(core, central), variations]), info)
    else:
        plus, minus = scale * plus, scale * minus
        symmetric = scale * float(np.linalg.norm(deviations(values, info)))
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
