"""Operators in the form that PineAPPL takes, and FK tables made with them."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, flat
from .errors import InputError, _require_kind
from .evolution import Operator
from .flavours import _CODES, _PHOTON, Flavour, _weights
from .theory import alpha_s

_BYTES_AT_ONCE = 200e6
# PineAPPL's codes for the evolution basis.
_SUMS = {100: "singlet", 200: "valence"} | {
    base + k: f"{letter}{k}" for base, letter in ((100, "T"), (200, "V")) for k in (3, 8, 15, 24, 35)
}


class OperatorSlice(NamedTuple):
    """An operator at one scale, with the names of PineAPPL's ``OperatorSliceInfo``.

    ``matrix`` is indexed [pids1, x1, pids0, x0]. It takes f, not x f, at Q² = ``fac0`` to f at Q² = ``fac1``.
    """

    fac0: float
    pids0: list[int]
    x0: list[float]
    fac1: float
    pids1: list[int]
    x1: list[float]
    matrix: Array


def operator_slices(
    operator: Operator, q2: ArrayLike, x: ArrayLike, pids: Sequence[int] | None = None
) -> Iterator[OperatorSlice]:
    """Yields the operator at each Q² in GeV², with its rows at ``x``, as PineAPPL's ``Grid.evolve`` takes it.

    ``pids`` are the rows' PDG codes, or PineAPPL's codes of the evolution basis; the default is all flavours.
    """
    _require_kind(operator, Operator)
    codes = [*_CODES, 22] if operator.theory.qed else list(_CODES)
    rows = codes if pids is None else [int(pid) for pid in pids]
    mixing = np.array([_row_of(pid, len(codes)) for pid in rows])
    scales, x1, x0 = flat(q2), flat(x), operator.x_nodes
    at_once = max(1, int(_BYTES_AT_ONCE / (8 * len(codes) ** 2 * max(len(x1), 1) * len(x0))))
    for first in range(0, len(scales), at_once):
        some = scales[first : first + at_once]
        for scale, of_xf in zip(some.tolist(), operator.matrices(np.sqrt(some), x1), strict=True):
            of_f = np.tensordot(mixing, of_xf, axes=1) * (x0 / x1[:, None])[:, None, :]
            yield OperatorSlice(operator.start**2, codes, x0.tolist(), scale, rows, x1.tolist(), of_f)


def _row_of(pid: int, flavours: int) -> list[float]:
    name: Flavour = _SUMS.get(pid, pid)
    weights, of_photon = _weights(name)
    if of_photon and flavours == _PHOTON:
        raise InputError(
            "a photon is asked for, but the theory has no QED; give qed=True, or delete those channels"
        )
    return [*weights, of_photon][:flavours]


def fk_table(grid: Any, operator: Operator) -> Any:
    """Turns a PineAPPL grid into an FK table at the operator's starting scale.

    It takes all of the grid's orders at their central scales, with the coupling of the operator's theory, and
    needs pineappl 1.0 or later. An FK table has no error estimate: it is as accurate as was asked for those
    inputs that the operator ``fits``.
    """
    try:
        import pineappl  # type: ignore[import-not-found,import-untyped,unused-ignore]
    except ImportError as error:
        raise ImportError("FK tables need PineAPPL: pip install pineappl") from error
    _require_kind(operator, Operator)
    types = _type_of(grid, operator)
    orders = [True] * len(grid.orders())
    needed = grid.evolve_info(np.array(orders))
    scales = needed.frg1 if types.time_like else needed.fac1
    # PineAPPL looks for the gluon under 21, even in a grid that calls it 0.
    pids = sorted({int(pid) or 21 for pid in needed.pids1})
    slices = (
        (pineappl.evolution.OperatorSliceInfo(*one[:-1], pineappl.pids.PidBasis.Pdg, types), one.matrix)
        for one in _checked_slices(operator, scales, needed.x1, pids)
    )
    couplings = alpha_s(operator.theory, np.sqrt(needed.ren1))
    return grid.evolve([slices], orders, (1.0, 1.0, 1.0), list(needed.ren1), list(couplings))


def _checked_slices(operator: Operator, q2: Array, x: Array, pids: list[int]) -> Iterator[OperatorSlice]:
    """Raises any error now: within PineAPPL it would become a panic."""
    operator.matrices(np.sqrt(q2), x[np.argsort(x)[:1]])
    for pid in pids:
        _row_of(pid, 14 if operator.theory.qed else 13)
    return operator_slices(operator, q2, x, pids)


def _type_of(grid: Any, operator: Operator) -> Any:
    kind = operator.theory.kind
    wanted = kind in ("polarised", "transversity"), kind == "fragmentation"
    for convolution in grid.convolutions:
        types = convolution.convolution_types
        if (types.polarized, types.time_like) != wanted:
            raise InputError(
                f"the grid has a hadron with polarized={types.polarized} and time_like={types.time_like}, "
                "but "
                f"the operator's kind is {kind}; use that kind, or for mixed grids operator_slices"
            )
    return grid.convolutions[0].convolution_types
