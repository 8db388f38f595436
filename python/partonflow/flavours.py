"""The order and the names of the flavours."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from . import _core
from .errors import InputError

FLAVOURS = ("tbar", "bbar", "cbar", "sbar", "ubar", "dbar", "g", "d", "u", "s", "c", "b", "t")
"""The order along the last axis of every array that holds all flavours."""

Flavour = str | int
"""A name such as "ubar" or "gluon", or a PDG code. With QED there is "photon" too."""

Flavours = Flavour | Mapping[Any, float]
"""A flavour, a named sum such as "u_v" or "singlet", or a dict of those with their weights."""

_PHOTON = len(FLAVOURS)
_CODES = (-6, -5, -4, -3, -2, -1, 21, 1, 2, 3, 4, 5, 6)


def _index(flavour: Flavours) -> int:
    try:
        return _cached_index(flavour)
    except TypeError:
        raise InputError(
            f"{flavour!r} is not one flavour; ask for each by itself. Look-ups also take a sum, as a dict "
            "such as {'u': 1, 'd': 1}"
        ) from None


@cache
def _cached_index(flavour: Flavour) -> int:
    if str(flavour).lower() in ("photon", "xphoton", "gamma", "22"):
        return _PHOTON
    index = _core.flavour_index(str(flavour))
    if index < 0:
        sums = "" if _named_sum(str(flavour)) else ". Look-ups also take sums such as u_v, d_v and singlet"
        raise InputError(f"{flavour!r} is no flavour; give a PDG code or one of {', '.join(FLAVOURS)}{sums}")
    return index


@cache
def _named_sum(name: str) -> list[float] | None:
    return _core.combination(name) if _core.flavour_index(name) < 0 else None


def _is_sum(flavours: Flavours) -> bool:
    return isinstance(flavours, Mapping) or _named_sum(str(flavours)) is not None


def _weights(flavours: Flavours) -> tuple[list[float], float]:
    """Of the flavours, and of the photon."""
    weights = [0.0] * (_PHOTON + 1)
    for name, weight in flavours.items() if isinstance(flavours, Mapping) else [(flavours, 1.0)]:
        terms = _named_sum(str(name))
        for index, share in enumerate(terms) if terms else [(_index(name), 1.0)]:
            weights[index] += weight * share
    return weights[:_PHOTON], weights[_PHOTON]
