"""What a PDF reads: a set's member, or an evolved table."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from ..errors import _warn
from ..flavours import _index
from ..sets import PdfMember
from ..table import Table
from ..theory import FixedFlavours, alpha_s
from ._extrapolation import Edges
from ._info import _QUARKS

# A table has no knots, so its continuation takes a step of this factor inwards.
_TABLE_STEP = 1.1


class Source(NamedTuple):
    xf: Callable[[int, float, float], float]
    alpha_s: Callable[[float], float]
    edges: Edges
    codes: list[int]
    entries: dict[str, str]
    on_extrapolation: Callable[[], None] | None = None


def of_member(member: PdfMember) -> Source:
    core = member._core
    x, q = core.x_knots(), core.q_knots()
    edges = Edges(x[0], x[1], x[-1], q[0], q[-2], q[-1])
    return Source(core.unclipped_xf, core.alpha_s, edges, member.flavors(), core.metadata())


def of_table(table: Table) -> Source:
    theory, core = table.theory, table._core
    x_min, q_min, q_max = table.x_min, table.q_min, table.q_max
    edges = Edges(
        x_min,
        min(x_min * _TABLE_STEP, 1),
        1,
        q_min,
        max(q_max / _TABLE_STEP, math.sqrt(q_min * q_max)),
        q_max,
    )

    def warn() -> None:
        _warn(
            [
                f"the table is extrapolated by LHAPDF's rule beyond x = {x_min:g} or Q from {q_min:g} to "
                f"{q_max:g} "
                "GeV, which is not accurate; evolve with a wider x_min, q_min or q_max"
            ]
        )

    return Source(
        lambda code, x, q: core.xf_at(_index(code), x, q),
        lambda q: alpha_s(theory, q),
        edges,
        table.flavors(),
        _entries_of(table),
        warn,
    )


def _entries_of(table: Table) -> dict[str, str]:
    """The keys that a set with this table as its one member would have."""
    theory = table.theory
    order = ("LO", "NLO", "NNLO", "N3LO").index(theory.order)
    entries: dict[str, object] = {
        "PdfType": "central",
        "PdfDesc": "Evolved with partonflow",
        "Flavors": table.flavors(),
        "OrderQCD": order,
        "AlphaS_OrderQCD": ("LO", "NLO", "NNLO", "N3LO").index(theory.alpha_s.order or theory.order),
        "AlphaS_Type": "ode",
        "ForcePositive": 0,
        "XMin": table.x_min,
        "XMax": 1,
        "QMin": table.q_min,
        "QMax": table.q_max,
    }
    flavours = theory.flavours
    if isinstance(flavours, FixedFlavours):
        most = flavours.nf
        masses = thresholds = [0.0] * most + [math.inf] * (6 - most)
    else:
        masses = [0.0, 0.0, 0.0, flavours.charm, flavours.bottom, flavours.top]
        ratios: Any = flavours.threshold_over_mass
        thresholds = [
            m * r for m, r in zip(masses, (1, 1, 1, ratios.charm, ratios.bottom, ratios.top), strict=True)
        ]
        most = sum(map(math.isfinite, masses))
    entries |= {
        "FlavorScheme": "fixed" if isinstance(flavours, FixedFlavours) else "variable",
        "NumFlavors": most,
    }
    for quark, mass, threshold in zip(_QUARKS, masses, thresholds, strict=True):
        entries |= {f"M{quark}": mass, f"Threshold{quark}": threshold}
    return {key: str(value) for key, value in entries.items()}
