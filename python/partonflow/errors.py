"""What the package raises. Each is also the nearest of Python's own kinds."""

import inspect
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Literal, NamedTuple


class Error(Exception):
    """The base class of all of partonflow's errors."""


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
    """A result is in doubt: it missed its accuracy, say, or its equations do not hold there."""


class Notice(NamedTuple):
    """A warning as data, for programs that must decide on it. ``code`` is a name such as "no_parabola".

    A "minor" notice tells what was left unused, a "doubt" that a number may be off, and a "serious" one that
    it is. ``size`` says how large the fault is, or is zero.
    """

    code: str
    severity: Literal["minor", "doubt", "serious"]
    size: float
    text: str


def _notices_from(fields: Iterable[Mapping[str, Any]]) -> tuple[Notice, ...]:
    return tuple(Notice(**one) for one in fields)


def _level_of_caller() -> int:
    """So that a warning names the user's line, however deep in the package it arises."""
    level = 0
    frame = inspect.currentframe()
    while frame is not None and str(frame.f_globals.get("__package__")).split(".")[0] == __package__:
        level, frame = level + 1, frame.f_back
    return level


_is_muted = ContextVar("_is_muted", default=False)


@contextmanager
def _muted() -> Iterator[None]:
    """Drops the package's warnings in this thread alone, which Python's own filters cannot do."""
    token = _is_muted.set(True)
    try:
        yield
    finally:
        _is_muted.reset(token)


def _warn(messages: Iterable[str]) -> None:
    for message in () if _is_muted.get() else messages:
        warnings.warn(message, ResultWarning, stacklevel=_level_of_caller())


def _with_keywords(text: str) -> str:
    """The readers of data name the program's flags, which in Python are keywords."""
    flags = dict.fromkeys(re.findall(r"(?<!\S)--([a-z][a-z0-9-]*)", text))
    names = ["columns" if flag == "column" else flag.replace("-", "_") for flag in flags]
    hint = ", ".join(f"--{flag} is the keyword {name}" for flag, name in zip(flags, names, strict=True))
    return f"{text} (in Python, {hint})" if hint else text


@contextmanager
def _flags_as_keywords() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if not isinstance(error, FileError):
            error.args = (_with_keywords(str(error)),)
        raise


def _require_choice(name: str, value: object, *choices: object) -> None:
    if value not in choices:
        raise InputError(f"{name} is {value!r}; choose from {', '.join(map(repr, choices))}")


def _require_kind(value: object, *kinds: type) -> None:
    if not isinstance(value, kinds):
        raise TypeError(
            f"expected {' or '.join(kind.__name__ for kind in kinds)}, not {type(value).__name__}"
        )
