"""Distributions at a starting scale."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, Path, elementwise
from .errors import InputError
from .flavours import _PHOTON, FLAVOURS, _index
from .theory import Kind


@dataclass(frozen=True)
class Input:
    """The distributions x f(x) at the starting scale ``q``.

    ``xf`` is your function. It gets an array of x, and returns a dict from flavour to array; a flavour that
    is left out is zero. It may instead return an array of shape (len(x), 13), in the order of ``FLAVOURS``.
    For QED the dict may have "photon", or the array a 14th column. ``xf`` is never called below ``x_min``.

    ``nf`` is the number of active flavours at ``q``; by default the masses decide. Give ``is_proton=False``
    for another hadron, so that structure functions do not apply isospin to it. The other fields are set by
    ``in_nucleus`` and by the readers.

    An input from a set or a table knows its own interpolation errors. A function of yours counts as exact,
    even if it calls such an input.
    """

    q: float
    xf: Callable[[Array], Mapping[Any, ArrayLike] | ArrayLike]
    nf: int | None = None
    x_min: float = 0.0
    mass_number: int = 1
    nucleon: "Input | None" = None
    is_proton: bool = True
    bearable_accuracy: float | None = field(default=None, repr=False)
    warnings: tuple[str, ...] = field(default=(), repr=False)
    kind: Kind | None = field(default=None, repr=False)
    protons: int | None = None
    relative_error: float = field(default=0.0, repr=False)
    # The reader's function. It outlives replace(xf=...), so that what the new one loses can be told.
    _source: "_Compiled | None" = field(default=None, repr=False, compare=False)

    def in_nucleus(self, a: int, nucleon: "Input | None" = None, protons: int | None = None) -> "Input":
        """The same distributions as those of a nucleus of mass number ``a``, per nucleon.

        Recombination is driven by the gluon of ``nucleon``, or without it by that of the nucleus.
        ``protons`` is its Z, which tells it from other nuclei with that mass number.
        """
        if protons is None and a == self.mass_number:
            protons = self.protons
        return replace(
            self, mass_number=a, nucleon=nucleon, is_proton=self.is_proton and a == 1, protons=protons
        )

    def __call__(self, x: ArrayLike) -> Array:
        """All of ``FLAVOURS`` at each x, along a last axis."""
        result: Array = elementwise(lambda xs: np.ascontiguousarray(self._sample(xs)[:, :_PHOTON]), x)
        return result

    def photon(self, x: ArrayLike) -> Any:
        """The photon at each x, which is zero if the input has none."""
        if isinstance(self.xf, Input):
            return self.xf.photon(x)
        if isinstance(self.xf, _Compiled):
            return elementwise(self.xf.native.photon, x)
        return elementwise(lambda xs: self._sample(xs)[:, _PHOTON:].sum(axis=1), x)

    def _replaced(self) -> "Input | None":
        """The reader's input that ``xf`` is known to stand in for."""
        if isinstance(self.xf, Input):
            return self.xf if isinstance(self.xf.xf, _Compiled) else self.xf._replaced()
        if self._source is None or isinstance(self.xf, _Compiled):
            return None
        return replace(self, xf=self._source)

    def _without_photon(self, x: Array) -> Array:
        values = self._sample(x)
        if values.shape[1] > _PHOTON:
            raise InputError("xf gave a photon, but the theory has no QED; give qed=True, or leave it out")
        return values

    def _sample(self, x: Array) -> Array:
        """With a last column for the photon, if ``xf`` gives one."""
        given = self.xf(x)
        shape = (len(x), len(FLAVOURS))
        if not isinstance(given, Mapping):
            if np.shape(given) not in (shape, (len(x), _PHOTON + 1)):
                raise InputError(f"xf gave the shape {np.shape(given)}; return a dict, or the shape {shape}")
            return np.ascontiguousarray(given, dtype=np.float64)
        places = set(map(_index, given))
        if len(places) < len(given):
            raise InputError(f"xf names a flavour twice among {list(given)}")
        values = np.zeros((len(x), _PHOTON + (_PHOTON in places)))
        for flavour, column in given.items():
            values[:, _index(flavour)] = column
        return values


@dataclass(frozen=True, repr=False)
class _Compiled:
    """A function in the library. It is pickled as the way to make it again."""

    native: _core.NativeSampler
    make: Callable[[], dict[str, Any]]
    origin: str

    def __call__(self, x: Array) -> Array:
        return self.native(x)

    def __repr__(self) -> str:
        return f"<{self.origin}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _remade, (self.make, self.origin)


def _remade(make: Callable[[], dict[str, Any]], origin: str) -> _Compiled:
    return _Compiled(make()["xf"], make, origin)


def _nucleon_fields(make: Callable[[], dict[str, Any]]) -> dict[str, Any]:
    return dict(make()["nucleon"])


def _compiled_input(make: Callable[[], dict[str, Any]], origin: str) -> Input:
    fields = make()
    fields["xf"] = fields["_source"] = _Compiled(fields["xf"], make, origin)
    if fields["nucleon"]:
        fields["nucleon"] = _compiled_input(partial(_nucleon_fields, make), f"the nucleon of {origin}")
    return Input(**fields)


def _preset_fields(name: str) -> dict[str, Any]:
    return _core.preset(name)


def _table_fields(path: str, q: float, nf: int | None) -> dict[str, Any]:
    return _core.read_input_table(path, q, nf)


def preset(name: str) -> Input:
    """A built-in input, at its published scale.

    The names are "les-houches", "les-houches-polarised", "mrs-g", "sk-nucleon" and "sk-calcium".
    """
    return _compiled_input(partial(_preset_fields, name), f"preset {name}")


def read_input_table(path: Path, q: float, nf: int | None = None) -> Input:
    """Reads an input at the scale ``q`` from a text table with a column x and columns of x f(x)."""
    return _compiled_input(partial(_table_fields, os.path.abspath(path), q, nf), f"table {os.fspath(path)}")
