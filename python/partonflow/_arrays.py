"""Broadcasting for the compiled functions, which take flat arrays."""

import os
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Path = str | os.PathLike[str]


def flat(values: ArrayLike) -> Array:
    return np.ascontiguousarray(values, dtype=np.float64).ravel()


def elementwise(function: Callable[..., Array], *arguments: ArrayLike) -> Any:
    """The result has the arguments' common shape, then any axis of its own. Scalars give a float."""
    arrays = np.broadcast_arrays(*map(np.asarray, arguments))
    result = function(*map(flat, arrays))
    shaped = result.reshape(arrays[0].shape + result.shape[1:])
    return shaped if shaped.ndim else float(shaped)
