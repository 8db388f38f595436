"""Operators in the form that PineAPPL takes, and FK tables made with them."""

import os
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, flat, listed
from .errors import InputError, _require_kind
from .evolution import Operator
from .flavours import _CODES, _PHOTON, Flavour, _weights
from .theory import alpha_s

_BYTES_AT_ONCE = 200e6
# Rounding reaches 1e-12 or so in bins whose terms cancel.
_AGREEMENT = 1e-7
_REMEDY = "use the grid itself, as in grid.convolve(hadrons, [table.xfxQ2], table.alphasQ2)"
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
    operator: Operator, q2: ArrayLike, x: ArrayLike, pids: int | Sequence[int] | None = None
) -> Iterator[OperatorSlice]:
    """Yields the operator at each Q² in GeV², with its rows at ``x``, as PineAPPL's ``Grid.evolve`` takes it.

    ``pids`` are the rows' PDG codes, or PineAPPL's codes of the evolution basis; the default is all flavours.
    """
    _require_kind(operator, Operator)
    codes = _codes_of(operator)
    rows = codes if pids is None else [int(pid) for pid in listed(pids)]
    mixing = _mixing(operator, rows)
    scales, x1, x0 = flat(q2), flat(x), operator.x_nodes
    at_once = max(1, int(_BYTES_AT_ONCE / (8 * len(codes) ** 2 * max(len(x1), 1) * len(x0))))
    for first in range(0, len(scales), at_once):
        some = scales[first : first + at_once]
        for scale, of_xf in zip(some.tolist(), operator.matrices(np.sqrt(some), x1), strict=True):
            of_f = np.tensordot(mixing, of_xf, axes=1) * (x0 / x1[:, None])[:, None, :]
            yield OperatorSlice(operator.start**2, codes, x0.tolist(), scale, rows, x1.tolist(), of_f)


def _codes_of(operator: Operator) -> list[int]:
    return [*_CODES, 22] if operator.theory.qed else list(_CODES)


def _mixing(operator: Operator, pids: Sequence[int]) -> Array:
    """The weight of each flavour in each of these codes."""
    flavours = len(_codes_of(operator))
    return np.array([_row_of(pid, flavours) for pid in pids])


def _row_of(pid: int, flavours: int) -> list[float]:
    if pid not in (*_CODES, 0, 22, *_SUMS):
        raise InputError(
            f"the code {pid} is no flavour that evolves, as only quarks, gluons and photons do; leave it "
            "out, or delete those channels of the grid"
        )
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
    needs pineappl 1.0 or later. It raises InputError unless the table and the grid predict the same for a
    test input. An FK table has no error estimate: it is as accurate as was asked for those inputs that the
    operator ``fits``.
    """
    try:
        import pineappl  # type: ignore[import-not-found,import-untyped,unused-ignore]
    except ImportError as error:
        raise ImportError("FK tables need PineAPPL: pip install pineappl") from error
    _require_kind(operator, Operator)
    _require_kind(grid, pineappl.grid.Grid)
    probe = _Probe(operator)
    with _panics_as_errors(probe.failures):
        if _has_repeated_bins(grid):
            # PineAPPL adds up the scales bin by bin, and finds a bin by its limits.
            limits = [[(float(i), i + 1.0)] for i in range(grid.bins())]
            bins = pineappl.boc.BinsWithFillLimits.from_limits_and_normalizations(
                limits, list(grid.bin_normalizations())
            )
            table = _evolved(pineappl, _with_bins(pineappl, grid, bins), operator, probe)
            table = pineappl.fk_table.FkTable(_with_bins(pineappl, table, grid.bwfl()))
        else:
            table = _evolved(pineappl, grid, operator, probe)
        probe.require_agreement(grid, table)
    return table


class _Probe:
    """A test input, evolved by the very matrices that make an FK table, so both agree to rounding."""

    def __init__(self, operator: Operator) -> None:
        self._theory = operator.theory
        self._codes = _codes_of(operator)
        self._x0 = operator.x_nodes
        # Each flavour has a size and a shape of its own, so that no two can be mixed up or cancel.
        k = np.arange(len(self._codes))[:, None]
        self._start: Array = np.sqrt(2 + k) * self._x0 ** (0.013 * k - 0.2) * (1 - self._x0) ** (3 + 0.1 * k)
        self._x1: Array = np.empty(0)
        self._evolved: dict[float, Array] = {}
        self.failures: list[BaseException] = []

    def passing(self, slices: Iterator[OperatorSlice]) -> Iterator[OperatorSlice]:
        """Evolves the input by each slice of all flavours, and keeps any error that PineAPPL would hide."""
        try:
            for one in slices:
                self._x1 = np.array(one.x1)
                self._evolved[one.fac1] = np.tensordot(one.matrix, self._start / self._x0) * self._x1
                yield one
        except (Exception, KeyboardInterrupt) as error:
            self.failures.append(error)
            raise

    def _at_start(self, pid: int, x: float, _q2: float) -> float:
        return float(self._start[self._codes.index(pid or 21), np.abs(self._x0 - x).argmin()])

    def _at_scale(self, pid: int, x: float, q2: float) -> float:
        if q2 not in self._evolved:
            self._evolved[q2] = self._evolved[min(self._evolved, key=lambda known: abs(known - q2))]
        column = self._evolved[q2][:, np.abs(self._x1 - x).argmin()]
        return float(column[self._codes.index(pid or 21)]) if (pid or 21) in self._codes else 0.0

    def require_agreement(self, grid: Any, table: Any) -> None:
        hadrons = grid.convolutions
        wanted = grid.convolve(
            hadrons, [self._at_scale] * len(hadrons), cache(lambda q2: alpha_s(self._theory, q2**0.5))
        )
        got = table.convolve(hadrons, [self._at_start] * len(hadrons))
        if len(got) != len(wanted):
            raise InputError(f"PineAPPL made an FK table of {len(got)} bins from {len(wanted)}; {_REMEDY}")
        rounding = 1e-14 * np.abs(wanted).max()
        for place in np.flatnonzero(~np.isclose(got, wanted, rtol=_AGREEMENT, atol=rounding)):
            raise InputError(
                f"for a test input, the FK table gives {got[place]:.8g} in bin {place}, but its grid gives "
                f"{wanted[place]:.8g}, so no table is returned; {_REMEDY}"
            )


def _evolved(pineappl: Any, grid: Any, operator: Operator, probe: _Probe) -> Any:
    types = _type_of(grid, operator)
    orders = np.ones(len(grid.orders()), dtype=bool)
    needed = grid.evolve_info(orders)
    scales = needed.frg1 if types.time_like else needed.fac1
    if len(scales) == 0:
        raise InputError("the grid is empty; fill it first")
    pids = sorted({int(pid) for pid in needed.pids1})
    # In the flavour basis, PineAPPL takes the row 21 for a gluon that the grid calls 0, and then has none
    # for a gluon that it calls 21. In the evolution basis it takes each code as it stands.
    if 0 in pids and grid.pid_basis == pineappl.pids.PidBasis.Pdg:
        if 21 in pids:
            grid = _with_bins(pineappl, grid, grid.bwfl())
            grid.rotate_pid_basis(pineappl.pids.PidBasis.Evol)
            return _evolved(pineappl, grid, operator, probe)
        pids = [pid or 21 for pid in pids]
    mixing = _mixing(operator, pids)
    slices = (
        (
            pineappl.evolution.OperatorSliceInfo(
                *one._replace(pids1=pids)[:-1], pineappl.pids.PidBasis.Pdg, types
            ),
            np.tensordot(mixing, one.matrix, axes=1),
        )
        for one in probe.passing(operator_slices(operator, scales, needed.x1))
    )
    # Any error is raised here first, since within PineAPPL it would also print a panic.
    operator.matrices(np.sqrt(scales), [min(needed.x1)])
    couplings = alpha_s(operator.theory, np.sqrt(needed.ren1))
    return grid.evolve([slices], orders, (1.0, 1.0, 1.0), list(needed.ren1), list(couplings))


def _has_repeated_bins(grid: Any) -> bool:
    """Limits count as equal up to rounding, as they do in PineAPPL."""
    limits = np.array(grid.bin_limits()).reshape(grid.bins(), -1)
    return any(
        np.isclose(limits[:place], own, rtol=1e-9, atol=1e-14).all(axis=1).any()
        for place, own in enumerate(limits)
    )


def _with_bins(pineappl: Any, grid_or_table: Any, bins: Any) -> Any:
    """A copy as a grid. It goes through a file, since PineAPPL has no other way to copy or to convert."""
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "copy.pineappl")
        grid_or_table.write(path)
        copy = pineappl.grid.Grid.read(path)
    copy.set_bwfl(bins)
    return copy


@contextmanager
def _panics_as_errors(failures: list[BaseException]) -> Iterator[None]:
    """A panic is no Exception, so users could not catch it. ``failures`` are our own errors behind it."""
    try:
        yield
    except BaseException as error:
        if failures:
            raise failures[0] from None
        if type(error).__name__ != "PanicException":
            raise
        raise InputError(f"PineAPPL cannot make an FK table of this grid ({error}); {_REMEDY}") from None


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
