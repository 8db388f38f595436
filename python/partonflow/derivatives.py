"""Derivatives of distributions and predictions."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, flat
from .dis import Predictor
from .errors import _require_kind, _warn
from .evolution import Evolver
from .flavours import _PHOTON, FLAVOURS, Flavour, _index
from .inputs import Input
from .table import Table

Change = Callable[[Array], Mapping[Any, ArrayLike] | ArrayLike]


@dataclass(frozen=True)
class Direction:
    """How the input and the theory change with one parameter: each field is the derivative of what it names.

    ``input`` and ``nucleon`` are functions like ``Input.xf``. ``alpha_s`` is that of the reference value, or
    of Lambda. The masses go by differences of two more evolutions.
    """

    input: Change | None = None
    nucleon: Change | None = None
    alpha_s: float = 0.0
    radius_fm: float = 0.0
    k_ht: float = 0.0
    charm: float = 0.0
    bottom: float = 0.0
    top: float = 0.0


def _with_inputs(direction: Direction) -> SimpleNamespace:
    _require_kind(direction, Direction)
    fields = {
        name: Input(1.0, given) if callable(given) else given for name, given in vars(direction).items()
    }
    return SimpleNamespace(**fields)


class Derivatives:
    """An evolution together with its derivatives along some directions.

    ``table`` is the evolution itself. The first axis of each derivative is the direction.
    """

    def __init__(self, evolver: Evolver, start: Input, directions: Sequence[Direction]) -> None:
        _require_kind(evolver, Evolver)
        _require_kind(start, Input)
        given = [_with_inputs(direction) for direction in directions]
        self._size = len(given)
        self._core = _core.Derivatives(evolver._core, start, given)
        self.table = Table(self._core.table())
        lost = [_core.lost_heavy_starts(one.input, evolver._core) for one in given if one.input is not None]
        _warn([*self.table.warnings, *self._core.warnings(), *filter(None, lost)])

    def xf(self, x: ArrayLike, q: ArrayLike, flavour: Flavour | None = None, nf: int | None = None) -> Array:
        """The derivatives of ``Table.xf``."""
        xs, qs = np.broadcast_arrays(x, q)
        if flavour is not None and _index(flavour) == _PHOTON:
            return np.moveaxis(
                self._core.photon(flat(xs), flat(qs), nf).reshape(*xs.shape, self._size), -1, 0
            )
        values = self._core.xf(flat(xs), flat(qs), nf).reshape(*xs.shape, self._size, len(FLAVOURS))
        slopes: Array = np.moveaxis(values, -2, 0)
        return slopes if flavour is None else slopes[..., _index(flavour)]

    def predictions(self, predictor: Predictor) -> Array:
        """The derivatives of ``predictor.values``."""
        _require_kind(predictor, Predictor)
        return self._core.predictions(predictor._core).reshape(self._size, *predictor._shape)

    def __len__(self) -> int:
        return self._size

    def __repr__(self) -> str:
        return f"<Derivatives along {self._size} directions>"


class PredictionMatrix(NamedTuple):
    """Predictions are ``np.tensordot(values, start(x), 2)``: the last axes are node and flavour.

    With QED, the photon is a 14th flavour.
    """

    x: Array
    values: Array


def prediction_matrix(evolver: Evolver, example: Input, predictor: Predictor) -> PredictionMatrix:
    """Predictions as a linear function of the input, at the nodes on which ``example`` is accurate."""
    for given, kind in ((evolver, Evolver), (example, Input), (predictor, Predictor)):
        _require_kind(given, kind)
    x, values = _core.prediction_matrix(evolver._core, example, predictor._core)
    return PredictionMatrix(
        x, values.reshape(*predictor._shape, len(x), len(FLAVOURS) + bool(evolver.theory.qed))
    )
