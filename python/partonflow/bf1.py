"""Decks of the 1995 program BF1."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from . import _core
from ._arrays import Array, Path
from .errors import _require_choice, _warn


@dataclass(frozen=True, eq=False)
class Bf1Output:
    """The numbers of fort.11, and the text of the files that the deck asks for."""

    rows: Array
    fort11: str | None = field(repr=False)
    fort12: str | None = field(repr=False)
    warnings: list[str]


def run_bf1(
    deck: Path = "fort.10",
    solver: Literal["spectral", "brute-force"] = "spectral",
    gluon_kernel: Literal["accepted", "1995"] = "accepted",
    digits: int | None = None,
) -> Bf1Output:
    """As ``partonflow bf1``, but it writes no file."""
    _require_choice("solver", solver, "spectral", "brute-force")
    _require_choice("gluon_kernel", gluon_kernel, "accepted", "1995")
    rows, fort11, fort12, warnings = _core.run_bf1(
        deck, solver == "brute-force", gluon_kernel == "1995", digits
    )
    _warn(warnings)
    return Bf1Output(np.array(rows), fort11, fort12, warnings)
