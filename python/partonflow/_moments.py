"""Moments and luminosities, of tables and of sets as they stand."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, elementwise, flat
from .errors import InputError, _require_kind, _warn
from .flavours import _PHOTON, FLAVOURS, Flavour, Flavours, _index, _weights


def _each_moment(
    moment: Callable[..., tuple[float, float, str]], of_error: bool, *arguments: ArrayLike
) -> Any:
    """Broadcasts a function that gives a value, its error and a warning."""
    said: list[str] = []

    def at(*columns: Array) -> Array:
        found = [moment(*row) for row in zip(*columns, strict=True)]
        said.extend(warning for _, _, warning in found if warning and not of_error)
        return np.array([error if of_error else value for value, error, _ in found], dtype=np.float64)

    result = elementwise(at, *arguments)
    _warn(said[:3])
    return result


class Moments:
    def _table_for(self, scales: Array) -> _core.Table:
        raise NotImplementedError

    def _moments(self, flavours: Flavours, n: ArrayLike, q: ArrayLike, nf: int | None, of_error: bool) -> Any:
        weights, of_photon = _weights(flavours)
        # Just below a mass lies its lower side.
        table = self._table_for(flat(q) if nf is None else np.append(flat(q), flat(q) * (1 - 1e-12)))

        def moment(one_n: float, one_q: float) -> tuple[float, float, str]:
            value, error, warning = table.moment(weights, one_n, one_q, nf)
            if not of_photon:
                return value, error, warning
            photon, its_error, its_warning = table.photon_moment(one_n, one_q, nf)
            return value + of_photon * photon, error + abs(of_photon) * its_error, warning or its_warning

        return _each_moment(moment, of_error, n, q)

    def _has_photon(self) -> bool:
        raise NotImplementedError

    def moment(self, flavours: Flavours, n: ArrayLike, q: ArrayLike, nf: int | None = None) -> Any:
        """The integral of x^(n-1) f, for a flavour or a sum of flavours. ``n`` and ``q`` broadcast.

        Below x_min, f is extrapolated. If that spoils the accuracy, there is a ResultWarning.
        """
        return self._moments(flavours, n, q, nf, of_error=False)

    def moment_error(self, flavours: Flavours, n: ArrayLike, q: ArrayLike, nf: int | None = None) -> Any:
        """An estimate, on the safe side, of the absolute error of ``moment``."""
        return self._moments(flavours, n, q, nf, of_error=True)

    def momentum(self, q: ArrayLike) -> Any:
        """The momentum sum over all flavours, with the photon if the theory has QED."""
        return self.moment(dict.fromkeys(FLAVOURS, 1.0) | {"photon": float(self._has_photon())}, 2, q)

    def valence_number(self, quark: Flavour, q: ArrayLike) -> Any:
        """The number of quarks of this flavour minus that of antiquarks."""
        if boson := {_PHOTON: "photon", _index("g"): "gluon"}.get(_index(quark)):
            raise InputError(f"the {boson} has no valence number; name a quark")
        return self.moment({FLAVOURS[_index(quark)]: 1.0, 6 - _index(quark): -1.0}, 1, q)

    def tensor_charge(self, q: ArrayLike, *, error: bool = False) -> Any:
        """For transversity, the tensor charge of u minus that of d; or with ``error``, its error."""
        return _each_moment(self._table_for(flat(q)).tensor_charge, error, q)

    def luminosity(
        self,
        channel: str,
        mass: ArrayLike,
        sqrt_s: float,
        *,
        q: ArrayLike | None = None,
        y_max: float | None = None,
        other: "Moments | None" = None,
        error: bool = False,
    ) -> Any:
        """The parton luminosity dL/dM² in GeV⁻², for a pair of this mass, or with ``error`` its error.

        ``channel`` is "gg", "gq", "qq", "qqbar", or two names as in "u dbar". ``q`` is the factorisation
        scale, by default the mass. ``y_max`` limits the pair's rapidity. ``other`` is the second hadron, if
        it differs.
        """
        scales = mass if q is None else q
        first = self._table_for(flat(scales))
        if other is not None:
            _require_kind(other, *Moments.__subclasses__())
        second = first if other is None else other._table_for(flat(scales))
        return _each_moment(
            lambda m, mu: first.luminosity(channel, m, sqrt_s, mu, y_max, second), error, mass, scales
        )
