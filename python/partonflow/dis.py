"""Massless structure functions and reduced cross sections."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, flat
from .errors import _require_choice
from .table import Table
from .theory import Order


@dataclass(frozen=True)
class DisSettings:
    """The ``structure_functions`` block of a card.

    ``target`` is a name such as "deuteron", or (Z, A); without it the distributions count as they stand.
    """

    order: Order | None = None
    mu_r2_over_q2: float = 1.0
    mu_f2_over_q2: float = 1.0
    target: str | tuple[int, int] | None = None
    target_mass: bool = False
    nucleon_mass: float = 0.938272
    sin2_theta_w: float = 0.23122
    z_mass: float = 91.1876
    ckm: Literal["cabibbo", "full"] | Sequence[Sequence[float]] = "cabibbo"
    sqrt_s: float | None = None

    def __post_init__(self) -> None:
        _require_choice("order", self.order, None, "LO", "NLO", "NNLO")
        if isinstance(self.ckm, str):
            _require_choice("ckm", self.ckm, "cabibbo", "full")


class Predictor:
    """Observables at fixed points, prepared once for any number of tables.

    ``observable`` is a name such as "F2", "xF3_nu" or "sigma_NC_eplus", or an array of names. It broadcasts
    with ``x``, ``q`` and ``y``. A table with another grid or theory than ``example`` is prepared for anew.
    """

    def __init__(
        self,
        example: Table,
        observable: str | Sequence[str],
        x: ArrayLike,
        q: ArrayLike,
        y: ArrayLike | None = None,
        settings: DisSettings | None = None,
    ) -> None:
        names, xs, qs, ys = np.broadcast_arrays(observable, x, q, 0.0 if y is None else y)
        self._shape = names.shape
        self._core = _core.Predictor(
            example._core,
            names.ravel().tolist(),
            flat(xs),
            flat(qs),
            None if y is None else flat(ys).tolist(),
            settings or DisSettings(),
        )

    def values(self, table: Table) -> Any:
        """The predictions."""
        return self._shaped(self._core.values(table._core))

    def errors(self, table: Table) -> Any:
        """Estimates, on the safe side, of their absolute numerical errors."""
        return self._shaped(self._core.errors(table._core))

    def _shaped(self, values: Array) -> Any:
        return values.reshape(self._shape) if self._shape else float(values[0])

    def __repr__(self) -> str:
        return f"<Predictor for points of shape {self._shape}>"


def structure_function(
    table: Table,
    observable: str | Sequence[str],
    x: ArrayLike,
    q: ArrayLike,
    y: ArrayLike | None = None,
    settings: DisSettings | None = None,
) -> Any:
    """The values of a ``Predictor`` that is used once."""
    return Predictor(table, observable, x, q, y, settings).values(table)
