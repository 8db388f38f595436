"""LHAPDF's rules for points outside a set's knots (arXiv:1412.7420)."""

import math
from collections.abc import Callable
from typing import NamedTuple

from ._info import _OutOfRange

Inside = Callable[[float, float], float]
"""One flavour at an x and a Q within the knots."""


class Edges(NamedTuple):
    """The outermost knots, and their neighbours where the continuation needs them."""

    x_first: float
    x_second: float
    x_last: float
    q_first: float
    q_before_last: float
    q_last: float


def _straight_line(at: float, edge: float, inner: float, value_at: Callable[[float], float]) -> float:
    """In the logarithm of x or Q, and in that of the values too if they are well above zero."""
    steps = (math.log(at / edge) if at else -math.inf) / math.log(inner / edge)
    outer_value, inner_value = value_at(edge), value_at(inner)
    if min(outer_value, inner_value) <= 1e-3:
        return outer_value + steps * (inner_value - outer_value)
    try:
        return outer_value * math.exp(steps * math.log(inner_value / outer_value))
    except OverflowError:
        return math.inf


def continuation(inside: Inside, edges: Edges, x: float, q: float) -> float:
    if x > edges.x_last:
        raise _OutOfRange(
            f"x = {x} is above the set's last knot, {edges.x_last}; LHAPDF does not extrapolate there"
        )
    if q < edges.q_first:
        start = continuation(inside, edges, x, edges.q_first)
        above = continuation(inside, edges, x, edges.q_first * math.sqrt(1.01))
        # The power of Q² goes from the slope at the edge to 1, so that the distribution vanishes with Q.
        slope = max((above / start - 1) / 0.01, -2.5) if abs(start) >= 1e-5 else 1
        share = (q / edges.q_first) ** 2
        return start * math.pow(share, 1 + (slope - 1) * share)
    if x < edges.x_first:
        return _straight_line(
            x, edges.x_first, edges.x_second, lambda knot: continuation(inside, edges, knot, q)
        )
    if q > edges.q_last:
        return _straight_line(q, edges.q_last, edges.q_before_last, lambda knot: inside(x, knot))
    return inside(x, q)


def nearest(inside: Inside, edges: Edges, x: float, q: float) -> float:
    return inside(min(max(x, edges.x_first), edges.x_last), min(max(q, edges.q_first), edges.q_last))


def error(inside: Inside, edges: Edges, x: float, q: float) -> float:
    raise _OutOfRange(
        f"x = {x}, Q = {q} GeV is outside x from {edges.x_first} to {edges.x_last} and Q from "
        f"{edges.q_first} to "
        f"{edges.q_last} GeV, and the key Extrapolator is 'error'; stay within those, or make it "
        "'continuation'"
    )


RULES = {"continuation": continuation, "nearest": nearest, "error": error}
