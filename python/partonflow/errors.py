"""What the package raises. Each is also the nearest of Python's own kinds."""

import warnings
from collections.abc import Iterable


class Error(Exception):
    """The base of all the others."""


class InputError(Error, ValueError):
    """A setting, formula or file content that cannot be used."""


class RangeError(InputError):
    """An x or Q outside what an input, a table or the coupling covers."""


class FileError(InputError, FileNotFoundError):
    """A file or set that cannot be found or opened."""


class WriteError(Error, OSError):
    """An output that could not be written. Any earlier file of that name is intact."""


class BlowUpError(Error, ArithmeticError):
    """The solution of the nonlinear equations diverges at ``x`` and ``q``."""

    def __init__(self, message: str, x: float, q: float) -> None:
        super().__init__(message, x, q)
        self.x = x
        self.q = q

    def __str__(self) -> str:
        return str(self.args[0])


class ResultWarning(UserWarning):
    """A result calls for care: it missed its accuracy, say, or its equations do not hold."""


def _warn(messages: Iterable[str]) -> None:
    for message in messages:
        warnings.warn(message, ResultWarning, stacklevel=3)


def _require_choice(name: str, value: object, *choices: object) -> None:
    if value not in choices:
        raise InputError(f"{name} is {value!r}; choose from {', '.join(map(repr, choices))}")
