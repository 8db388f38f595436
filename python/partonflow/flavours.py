"""The order and the names of the flavours."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from . import _core
from .errors import InputError

FLAVOURS = ("tbar", "bbar", "cbar", "sbar", "ubar", "dbar", "g", "d", "u", "s", "c", "b", "t")
"""The order along the last axis of every array that holds all flavours."""

Flavour = str | int
"""A name such as "ubar" or "gluon", or a PDG code."""


@cache
def _index(flavour: Flavour) -> int:
    index = _core.flavour_index(str(flavour))
    if index < 0:
        raise InputError(f"{flavour!r} is no flavour; give a PDG code or one of {', '.join(FLAVOURS)}")
    return index


def _weights(flavours: Flavour | Mapping[Any, float]) -> list[float]:
    weights = [0.0] * len(FLAVOURS)
    for flavour, weight in flavours.items() if isinstance(flavours, Mapping) else [(flavours, 1.0)]:
        weights[_index(flavour)] += weight
    return weights
