"""The ranges and the accuracy of a table, as the compiled functions take them."""

from types import SimpleNamespace

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import flat


def options_of(
    accuracy: float | None = None,
    x_min: float | None = None,
    x_max: float = 0.9,
    q_min: float | None = None,
    q_max: float | None = None,
    scales: ArrayLike = (),
    points: ArrayLike = (),
) -> SimpleNamespace:
    return SimpleNamespace(
        accuracy=accuracy,
        x_min=x_min,
        x_max=x_max,
        q_min=q_min,
        q_max=q_max,
        scales=flat(scales).tolist(),
        points=np.asarray(points, dtype=np.float64).tolist(),
    )
