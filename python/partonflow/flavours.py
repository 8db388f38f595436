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

_PHOTON = len(FLAVOURS)


@cache
def _index(flavour: Flavour) -> int:
    if str(flavour).lower() in ("photon", "xphoton", "gamma", "22"):
        return _PHOTON
    index = _core.flavour_index(str(flavour))
    if index < 0:
        raise InputError(f"{flavour!r} is no flavour; give a PDG code or one of {', '.join(FLAVOURS)}")
    return index


def _weights(flavours: Flavour | Mapping[Any, float]) -> tuple[list[float], float]:
    """Of the flavours, and of the photon."""
    weights = [0.0] * (_PHOTON + 1)
    for flavour, weight in flavours.items() if isinstance(flavours, Mapping) else [(flavours, 1.0)]:
        weights[_index(flavour)] += weight
    return weights[:_PHOTON], weights[_PHOTON]
