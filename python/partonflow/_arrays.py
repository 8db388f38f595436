"""Arguments in the shapes that the compiled functions take: flat arrays and lists."""

import os
from collections.abc import Callable, Iterable
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Path = str | os.PathLike[str]

_Name = TypeVar("_Name")


def listed(names: _Name | Iterable[_Name]) -> list[_Name]:
    """One name, path or code counts as a list of one, and is not taken letter by letter."""
    is_one = isinstance(names, (str, bytes, os.PathLike)) or not isinstance(names, Iterable)
    return cast("list[_Name]", [names] if is_one else list(cast("Iterable[_Name]", names)))


def flat(values: ArrayLike) -> Array:
    return np.ascontiguousarray(values, dtype=np.float64).ravel()


def elementwise(function: Callable[..., Array], *arguments: ArrayLike) -> Any:
    """The result has the arguments' common shape, then any axis of its own. Scalars give a float."""
    arrays = np.broadcast_arrays(*map(np.asarray, arguments))
    result = function(*map(flat, arrays))
    shaped = result.reshape(arrays[0].shape + result.shape[1:])
    return shaped if shaped.ndim else float(shaped)
