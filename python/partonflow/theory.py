"""What is solved: the kind, the order, the coupling, the flavours, recombination and QED."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from numpy.typing import ArrayLike

from . import _core
from ._arrays import elementwise
from .errors import _require_choice, _require_kind

Order = Literal["LO", "NLO", "NNLO", "N3LO"]
Kind = Literal["unpolarised", "polarised", "transversity", "fragmentation", "unpolarized", "polarized"]


@dataclass(frozen=True)
class FixedFlavours:
    """The same number of flavours at every scale."""

    nf: int = 4


@dataclass(frozen=True)
class ThresholdRatios:
    """The scale at which each heavy quark becomes active, over its mass."""

    charm: float = 1.0
    bottom: float = 1.0
    top: float = 1.0


@dataclass(frozen=True)
class VariableFlavours:
    """The masses of the heavy quarks in GeV: pole masses, or m(m) with ``masses="msbar"``.

    A quark of infinite mass is never active, and one of mass zero always is. ``threshold_over_mass`` moves
    the thresholds away from the masses, and may be a dict such as {"charm": 2}. ``intrinsic`` adds the NLO
    matching terms of a heavy quark that is present below its threshold.
    """

    charm: float = 1.51
    bottom: float = 4.92
    top: float = 172.5
    masses: Literal["pole", "msbar"] = "pole"
    threshold_over_mass: ThresholdRatios | Mapping[str, float] = ThresholdRatios()
    intrinsic: bool = False

    def __post_init__(self) -> None:
        _require_choice("masses", self.masses, "pole", "msbar")
        _require_kind(self.threshold_over_mass, ThresholdRatios, Mapping)
        if isinstance(self.threshold_over_mass, Mapping):
            object.__setattr__(self, "threshold_over_mass", ThresholdRatios(**self.threshold_over_mass))


def _check_running(order: object, flavours: object) -> None:
    _require_choice("order", order, None, "LO", "NLO", "NNLO", "N3LO")
    _require_kind(flavours, VariableFlavours, FixedFlavours, type(None))


@dataclass(frozen=True)
class AlphaS:
    """The strong coupling, which runs from ``value`` at the scale ``q``.

    ``nf`` is the number of active flavours at ``q``; by default the quark masses decide. Give ``order`` and
    ``flavours`` only if the coupling runs with others than the distributions. With ``running="expanded"``,
    the running is expanded about the one-loop solution.
    """

    value: float = 0.118
    q: float = 91.1876
    nf: int | None = None
    order: Order | None = None
    flavours: VariableFlavours | FixedFlavours | None = None
    running: Literal["exact", "expanded"] = "exact"

    def __post_init__(self) -> None:
        _check_running(self.order, self.flavours)
        _require_choice("running", self.running, "exact", "expanded")


@dataclass(frozen=True)
class Lambda:
    """The strong coupling in closed form, from Lambda in GeV.

    ``nf`` is the number of flavours that this Lambda belongs to: by default the fixed number, or 4. ``order``
    and ``flavours`` are as in ``AlphaS``.
    """

    gev: float
    nf: int | None = None
    order: Order | None = None
    flavours: VariableFlavours | FixedFlavours | None = None

    def __post_init__(self) -> None:
        _check_running(self.order, self.flavours)


@dataclass(frozen=True)
class Recombination:
    """The Mueller-Qiu terms for gluon recombination, in a hadron of radius ``radius_fm``.

    ``k_ht`` sets the higher-twist gluon at the start, as ``k_ht`` times (xg)². Without it, that term is left
    out.
    """

    radius_fm: float = 1.0
    k_ht: float | None = None


@dataclass(frozen=True)
class N3loKernels:
    """The four-loop splitting functions as known in 2026, or in 2024 for the benchmark arXiv:2406.16188.

    For each approximate kernel, 1 or 2 is one of its two published variations, and 0 their mean. ``qq`` is
    the pure singlet. The last three are approximate only in the set of 2024.
    """

    set: Literal[2026, 2024] = 2026
    qq: int = 0
    qg: int = 0
    gq: int = 0
    gg: int = 0
    plus: int = 0
    minus: int = 0
    sea: int = 0

    def __post_init__(self) -> None:
        _require_choice("set", self.set, 2026, 2024)


@dataclass(frozen=True)
class Qed:
    """The photon as a parton. ``alpha`` runs at one loop from its value at ``q``.

    With ``leptons`` the photon also splits into leptons. They are not evolved, so their momentum is lost.
    """

    alpha: float = 1 / 127.93
    q: float = 91.1876
    leptons: bool = True


@dataclass(frozen=True)
class Theory:
    """The equations that are solved. The fields are the keys of a card's block ``theory``.

    ``order`` is "LO", "NLO", "NNLO" or "N3LO". ``solution`` is "exact", "expanded" or "truncated". ``kind``
    is "unpolarised", "polarised", "transversity" or "fragmentation". To change one field, use
    ``dataclasses.replace``.
    """

    order: Order = "NNLO"
    alpha_s: AlphaS | Lambda = AlphaS()
    flavours: VariableFlavours | FixedFlavours = VariableFlavours()
    mu_r2_over_mu_f2: float = 1.0
    solution: Literal["exact", "expanded", "truncated"] = "exact"
    recombination: Recombination | None = None
    kind: Kind = "unpolarised"
    n3lo: N3loKernels = N3loKernels()
    qed: Qed | bool | None = None
    """True becomes ``Qed()``, and False None."""

    def __post_init__(self) -> None:
        _require_choice("order", self.order, "LO", "NLO", "NNLO", "N3LO")
        _require_choice("solution", self.solution, "exact", "expanded", "truncated")
        _require_kind(self.alpha_s, AlphaS, Lambda)
        _require_kind(self.flavours, VariableFlavours, FixedFlavours)
        _require_kind(self.recombination, Recombination, type(None))
        _require_kind(self.n3lo, N3loKernels)
        _require_kind(self.qed, Qed, bool, type(None))
        if isinstance(self.qed, bool):
            object.__setattr__(self, "qed", Qed() if self.qed else None)
        _require_kind(self.kind, str)
        object.__setattr__(self, "kind", _core.kind_name(self.kind))  # So that both spellings compare equal.


def alpha_s(theory: Theory, q: ArrayLike, nf: int | None = None) -> Any:
    """The coupling of a theory at each ``q``."""
    return elementwise(lambda scales: _core.alpha_s(theory, scales, nf), q)


def alpha_em(theory: Theory, q: ArrayLike) -> Any:
    """The electromagnetic coupling of a theory with QED at each ``q``."""
    return elementwise(lambda scales: _core.alpha_em(theory, scales), q)


def _flavours_from(fields: dict[str, Any]) -> VariableFlavours | FixedFlavours:
    return FixedFlavours(**fields) if "nf" in fields else VariableFlavours(**fields)


def _theory_from(fields: dict[str, Any]) -> Theory:
    coupling, flavours, recombination = (fields.pop(key) for key in ("alpha_s", "flavours", "recombination"))
    qed = fields.pop("qed")
    if coupling["flavours"] is not None:
        coupling["flavours"] = _flavours_from(coupling["flavours"])
    return Theory(
        alpha_s=Lambda(**coupling) if "gev" in coupling else AlphaS(**coupling),
        flavours=_flavours_from(flavours),
        recombination=Recombination(**recombination) if recombination else None,
        n3lo=N3loKernels(**fields.pop("n3lo")),
        qed=Qed(**qed) if qed else None,
        **fields,
    )
