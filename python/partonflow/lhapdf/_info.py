"""Metadata, which cascade from a member to its set and then to the global configuration."""

import ast
import contextlib
import os
from collections.abc import Iterator, Mapping
from typing import Any

from ..errors import FileError, InputError, RangeError

_QUARKS = ("Down", "Up", "Strange", "Charm", "Bottom", "Top")


class LhapdfError(InputError, RuntimeError):
    """What this module raises. It is a RuntimeError too, as LHAPDF's errors are."""


class _OutOfRange(LhapdfError, RangeError):
    pass


class _NotFound(LhapdfError, FileError):
    pass


@contextlib.contextmanager
def _as_lhapdf_errors() -> Iterator[None]:
    try:
        yield
    except LhapdfError:
        raise
    except InputError as error:
        kind = (
            _OutOfRange
            if isinstance(error, RangeError)
            else _NotFound
            if isinstance(error, FileError)
            else LhapdfError
        )
        raise kind(str(error)) from None


def _whole(number: Any) -> int:
    """LHAPDF takes 2.0 for 2, as codes that are read from a file often are. It would also take 2.5."""
    if isinstance(number, str | bytes) or number % 1 != 0:
        raise LhapdfError(f"{number!r} is given for a flavour, a member or an order; give a whole number")
    return int(number)


class Info:
    """The keys of a member or of the global configuration."""

    def __init__(self, entries: Mapping[str, str], parent: "Info | None" = None) -> None:
        self._entries, self._parent = dict(entries), parent

    def _text(self, key: str) -> str | None:
        return self._entries.get(os.fsdecode(key), self._parent._text(key) if self._parent else None)

    def _number(self, key: str, otherwise: float | None = None) -> float:
        text = self._text(key)
        if not text and otherwise is not None:
            return otherwise
        try:
            return float(text or "")
        except ValueError:
            raise LhapdfError(
                f"the set's key {key} is {text or 'missing'}; give it a number in its .info file"
            ) from None

    def _quark(self, prefix: str, pid: int, otherwise: float) -> float:
        quark = abs(_whole(pid))
        return self._number(prefix + _QUARKS[quark - 1], otherwise) if 1 <= quark <= 6 else -1.0

    def keys(self) -> list[str]:
        """The keys of the levels above, and then those of this one."""
        return list(dict.fromkeys([*(self._parent.keys() if self._parent else ()), *self.keys_local()]))

    def keys_local(self) -> list[str]:
        """The keys of this level, in alphabetical order."""
        return sorted(self._entries)

    def has_key(self, key: str) -> bool:
        """True if the key is here or at a level above."""
        return self._text(key) is not None

    def has_key_local(self, key: str) -> bool:
        """True if the key is at this level."""
        return os.fsdecode(key) in self._entries

    def get_entry(self, key: str, fallback: Any = None) -> Any:
        """The key's value, as a number or a list if it reads as one."""
        text = self._text(key)
        if text is None:
            return fallback
        try:
            return ast.literal_eval({"true": "True", "false": "False"}.get(text, text))
        except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
            return text

    def set_entry(self, key: str, value: Any) -> None:
        """Changes a key. Extrapolator and ForcePositive count for the members that are loaded afterwards."""
        key = os.fsdecode(key)
        is_mass = key in ("MZ", *(prefix + quark for prefix in ("M", "Threshold") for quark in _QUARKS))
        if (key == "Interpolator" or key.startswith("AlphaS_") or is_mass) and str(value) != self._text(key):
            raise LhapdfError(
                f"{key} cannot be changed from a script; change it in a copy of the set's .info file"
            )
        self._entries[key] = str(value)


class PDFInfo(Info):
    """The keys of a member, from ``PDF.info``."""


# LHAPDF's defaults.
_CONFIG = Info(
    {"Verbosity": "1", "Interpolator": "logcubic", "Extrapolator": "continuation", "ForcePositive": "0"}
    | {"AlphaS_Type": "analytic", "MZ": "91.1876"}
    | {
        f"M{quark}": str(mass)
        for quark, mass in zip(_QUARKS, (0.005, 0.002, 0.1, 1.29, 4.19, 172.9), strict=True)
    }
)


def getConfig() -> Info:
    """The keys that hold where a set says nothing."""
    return _CONFIG


def verbosity() -> int:
    """Kept for scripts that ask. This module prints no banners at any level."""
    return int(_CONFIG._number("Verbosity"))


def setVerbosity(vlevel: int) -> None:
    """Sets what ``verbosity`` returns."""
    _CONFIG.set_entry("Verbosity", int(vlevel))
