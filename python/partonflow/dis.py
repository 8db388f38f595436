"""Structure functions and reduced cross sections."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, flat
from ._moments import _each_moment
from .errors import _require_choice, _require_kind
from .sets import PdfMember, PdfSet
from .table import Table
from .theory import Order


@dataclass(frozen=True)
class HeavyMasses:
    """The quark masses in structure functions, in GeV.

    The default is the theory's. An infinite mass leaves that quark out.
    """

    charm: float | None = None
    bottom: float | None = None
    top: float | None = None
    scheme: Literal["pole", "msbar"] | None = None

    def __post_init__(self) -> None:
        _require_choice("scheme", self.scheme, None, "pole", "msbar")


@dataclass(frozen=True)
class DisSettings:
    """The settings of structure functions. The fields are the keys of a card's block of that name.

    ``target`` is a name such as "deuteron", or (Z, A), and is made from a proton by isospin. Without it the
    distributions are used as they are. ``scheme`` is "massless", "fixed-flavour" or "FONLL". ``masses`` may
    be a dict such as {"charm": 1.43}.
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
    z_width: float = 2.4955
    w_mass: float = 80.369
    alpha_em: float = 1 / 137.035999
    polarisation: float = 0.0
    isoscalar: bool = False
    scheme: Literal["massless", "fixed-flavour", "FONLL", "FONLL-A", "FONLL-B", "FONLL-C"] = "massless"
    masses: HeavyMasses | Mapping[str, Any] = HeavyMasses()
    damping: bool = True

    def __post_init__(self) -> None:
        _require_kind(self.scheme, str)
        _require_kind(self.masses, HeavyMasses, Mapping)
        if isinstance(self.masses, Mapping):
            object.__setattr__(self, "masses", HeavyMasses(**self.masses))
        _require_choice("order", self.order, None, "LO", "NLO", "NNLO", "N3LO")
        if isinstance(self.ckm, str):
            _require_choice("ckm", self.ckm, "cabibbo", "full")


class Predictor:
    """Observables at fixed points, prepared once for any number of tables.

    ``observable`` is a name such as "F2", "R", "sigma_NC_eplus", "g1" or "xF_ee", or an array of names. It
    broadcasts with ``x``, ``q`` and ``y``. For a table with another grid, order or masses than
    ``example``, the weights are computed again, which is slow. A set's member is used without evolution.
    """

    def __init__(
        self,
        example: Table | PdfMember,
        observable: str | Sequence[str],
        x: ArrayLike,
        q: ArrayLike,
        y: ArrayLike | None = None,
        settings: DisSettings | None = None,
    ) -> None:
        names, xs, qs, ys = np.broadcast_arrays(observable, x, q, 0.0 if y is None else y)
        self._shape = names.shape
        settings = settings or DisSettings()
        _require_kind(settings, DisSettings)
        self._points = np.column_stack([flat(xs), flat(qs) * math.sqrt(abs(settings.mu_f2_over_q2))])
        self._last: tuple[PdfMember, Table] | None = None
        self._core = _core.Predictor(
            self._table_of(example),
            names.ravel().tolist(),
            flat(xs),
            flat(qs),
            None if y is None else flat(ys).tolist(),
            settings,
        )

    def _table_of(self, source: Table | PdfMember) -> _core.Table:
        _require_kind(source, Table, PdfMember)
        if isinstance(source, Table):
            return source._core
        last = self._last
        if last is None or last[0] is not source:
            # Target-mass corrections reach below the smallest x.
            x_min = max(source.x_min, 1e-9, self._points[:, 0].min(initial=1.0) / 10)
            last = self._last = source, source.table(points=self._points, x_min=x_min)
        return last[1]._core

    def values(self, table: Table | PdfMember) -> Any:
        """The predictions."""
        return self._shaped(self._core.values(self._table_of(table)))

    def errors(self, table: Table | PdfMember) -> Any:
        """Estimates, on the safe side, of their absolute errors, with those of a set or a table."""
        return self._shaped(self._core.errors(self._table_of(table)))

    def _shaped(self, values: Array) -> Any:
        return values.reshape(self._shape) if self._shape else float(values[0])

    def __repr__(self) -> str:
        return f"<Predictor for points of shape {self._shape}>"


def structure_function(
    table: Table | PdfMember | PdfSet,
    observable: str | Sequence[str],
    x: ArrayLike,
    q: ArrayLike,
    y: ArrayLike | None = None,
    settings: DisSettings | None = None,
) -> Any:
    """A structure function or cross section, such as "F2", from a table or a set's member.

    The arguments broadcast. For a whole set it returns an ``Uncertainty``. For many tables at the same
    points, a ``Predictor`` is faster.
    """
    if isinstance(table, PdfSet):
        return table.band(lambda member: structure_function(member, observable, x, q, y, settings))
    return Predictor(table, observable, x, q, y, settings).values(table)


def _table_and_settings(
    source: Table | PdfMember, q: ArrayLike, settings: DisSettings | None
) -> tuple[_core.Table, DisSettings]:
    settings = settings or DisSettings()
    _require_kind(source, Table, PdfMember)
    _require_kind(settings, DisSettings)
    return source._table_for(flat(q) * math.sqrt(abs(settings.mu_f2_over_q2))), settings


def structure_function_moment(
    table: Table | PdfMember,
    observable: str,
    n: ArrayLike,
    q: ArrayLike,
    settings: DisSettings | None = None,
    *,
    error: bool = False,
) -> Any:
    """The integral of x^(n-2) times a structure function: with n = 1, "xg1" gives the integral of g1.

    With ``error``, its absolute error. The part below x_min is as in ``Table.moment``.
    """
    core, given = _table_and_settings(table, q, settings)
    return _each_moment(
        lambda one_n, one_q: _core.structure_function_moment(core, observable, one_n, one_q, given),
        error,
        n,
        q,
    )


def bjorken_sum(
    table: Table | PdfMember, q: ArrayLike, settings: DisSettings | None = None, *, error: bool = False
) -> Any:
    """The integral of g1 of the proton minus that of the neutron; or with ``error``, its error."""
    core, given = _table_and_settings(table, q, settings)
    return _each_moment(lambda one_q: _core.bjorken_sum(core, one_q, given), error, q)
