"""What is solved: the order, the coupling, the flavours and recombination."""

from dataclasses import dataclass
from typing import Any, Literal

from numpy.typing import ArrayLike

from . import _core
from ._arrays import elementwise
from .errors import _require_choice

Order = Literal["LO", "NLO", "NNLO"]


@dataclass(frozen=True)
class AlphaS:
    """The coupling runs from ``value`` at ``q``. Without ``nf``, the masses tell the flavours there."""

    value: float = 0.118
    q: float = 91.1876
    nf: int | None = None


@dataclass(frozen=True)
class Lambda:
    """The coupling in closed form. ``nf`` says whose Lambda this is: by default the fixed number, or 4."""

    gev: float
    nf: int | None = None


@dataclass(frozen=True)
class FixedFlavours:
    """The same number of flavours at every scale."""

    nf: int = 4


@dataclass(frozen=True)
class VariableFlavours:
    """Heavy-quark masses in GeV; m(m) for "msbar". Infinity: never active. Zero: always active."""

    charm: float = 1.51
    bottom: float = 4.92
    top: float = 172.5
    masses: Literal["pole", "msbar"] = "pole"

    def __post_init__(self) -> None:
        _require_choice("masses", self.masses, "pole", "msbar")


@dataclass(frozen=True)
class Recombination:
    """The Mueller-Qiu terms. Without ``k_ht`` there is no higher-twist gluon."""

    radius_fm: float = 1.0
    k_ht: float | None = None


@dataclass(frozen=True)
class Theory:
    """The ``theory`` block of a card. Vary one with ``dataclasses.replace``."""

    order: Order = "NNLO"
    alpha_s: AlphaS | Lambda = AlphaS()
    flavours: VariableFlavours | FixedFlavours = VariableFlavours()
    mu_r2_over_mu_f2: float = 1.0
    solution: Literal["exact", "expanded"] = "exact"
    recombination: Recombination | None = None

    def __post_init__(self) -> None:
        _require_choice("order", self.order, "LO", "NLO", "NNLO")
        _require_choice("solution", self.solution, "exact", "expanded")
        for value, kinds in (
            (self.alpha_s, (AlphaS, Lambda)),
            (self.flavours, (VariableFlavours, FixedFlavours)),
            (self.recombination, (Recombination, type(None))),
        ):
            if not isinstance(value, kinds):
                raise TypeError(f"{value!r} must be {' or '.join(kind.__name__ for kind in kinds)}")


def alpha_s(theory: Theory, q: ArrayLike, nf: int | None = None) -> Any:
    """The coupling of a theory at each ``q``."""
    return elementwise(lambda scales: _core.alpha_s(theory, scales, nf), q)


def _theory_from(fields: dict[str, Any]) -> Theory:
    coupling, flavours, recombination = (fields.pop(key) for key in ("alpha_s", "flavours", "recombination"))
    return Theory(
        alpha_s=Lambda(**coupling) if "gev" in coupling else AlphaS(**coupling),
        flavours=FixedFlavours(**flavours) if "nf" in flavours else VariableFlavours(**flavours),
        recombination=Recombination(**recombination) if recombination else None,
        **fields,
    )
