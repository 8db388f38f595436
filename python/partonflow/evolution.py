"""Evolution: once, many times in one theory, or by a prepared operator."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, Path, flat
from ._options import options_of
from .errors import _require_kind, _warn
from .inputs import Input
from .table import Table
from .theory import Theory, _theory_from


def _checked(value: Any, kind: type) -> Any:
    _require_kind(value, kind)
    return value


class _Engine:
    _core: _core.Evolver | _core.Operator

    def evolve(self, start: Input) -> Table:
        """Evolves one input into a ``Table``. A missed accuracy or another doubt is a ``ResultWarning``."""
        table = Table(self._core.evolve(_checked(start, Input)))
        _warn(table.warnings)
        return table

    def stream(
        self, size: int, make: Callable[[int], Input], take: Callable[[int, Table], object], threads: int = 0
    ) -> None:
        """Evolves ``make(i)`` for each i below ``size``, and calls ``take(i, table)`` in order.

        No table is kept, so the memory does not grow. ``threads=0`` takes one thread for each core. The
        results do not depend on the number of threads.
        """

        def deliver(i: int, core: _core.Table) -> None:
            _warn(core.warnings())
            take(i, Table(core))

        self._core.stream(size, lambda i: _checked(make(i), Input), deliver, threads)

    def evolve_many(self, inputs: Sequence[Input], threads: int = 0) -> list[Table]:
        """Evolves a list of inputs on several threads, and returns a list of tables."""
        tables: list[Table] = []
        self.stream(len(inputs), inputs.__getitem__, lambda _, table: tables.append(table), threads)
        return tables


class Evolver(_Engine):
    """Evolves inputs in one theory, and keeps the kernel matrices between calls.

    ``accuracy`` bounds the relative error for x up to ``x_max``. It may be from 1e-8 to 1e-2; the default is
    1e-6, or what the interpolation of a set or a table allows.

    The result covers x from ``x_min`` to 1, and Q from ``q_min`` to ``q_max``. By default x starts at 1e-9 or
    where the input ends, and Q runs from the input's scale to 1e4 GeV. With ``scales``, the result holds only
    those values of Q. With ``points``, a list of pairs (x, Q), the accuracy is enforced only at those points,
    which also set the ranges.
    """

    _core: _core.Evolver

    def __init__(
        self,
        theory: Theory,
        *,
        accuracy: float | None = None,
        x_min: float | None = None,
        x_max: float = 0.9,
        q_min: float | None = None,
        q_max: float | None = None,
        scales: ArrayLike = (),
        points: ArrayLike = (),
    ) -> None:
        self._theory: Theory = _checked(theory, Theory)
        self._options = options_of(accuracy, x_min, x_max, q_min, q_max, scales, points)
        self._core = _core.Evolver(theory, self._options)

    @property
    def theory(self) -> Theory:
        """The theory that it evolves in."""
        return self._theory

    def with_theory(self, theory: Theory) -> "Evolver":
        """An evolver for another theory that shares this one's kernel matrices."""
        other = Evolver(theory, **vars(self._options))
        other._core = self._core.with_theory(theory)
        return other

    def __getstate__(self) -> tuple[Theory, dict[str, Any]]:
        return self._theory, vars(self._options)

    def __setstate__(self, state: tuple[Theory, dict[str, Any]]) -> None:
        vars(self).update(vars(Evolver(state[0], **state[1])))

    def __repr__(self) -> str:
        return f"Evolver({self._theory!r}, accuracy={self._options.accuracy})"


def evolve(theory: Theory, start: Input, **options: Any) -> Table:
    """One evolution. The options are those of ``Evolver``."""
    return Evolver(theory, **options).evolve(start)


class Operator(_Engine):
    """Linear evolution from the scale of ``example``, prepared once and then applied to many inputs.

    Its grid in x is chosen for the example. An input that needs a finer grid is evolved directly, which is
    slower and just as accurate.
    """

    _core: _core.Operator

    def __init__(self, evolver: Evolver, example: Input) -> None:
        self._core = _core.Operator(_checked(evolver, Evolver)._core, _checked(example, Input))

    def fits(self, start: Input) -> bool:
        """True if the operator's grid is fine enough for this input."""
        return self._core.fits(_checked(start, Input))

    @property
    def theory(self) -> Theory:
        """The theory that it evolves in."""
        return _theory_from(self._core.theory())

    @property
    def start(self) -> float:
        """The scale of its inputs."""
        return self._core.start()

    @property
    def x_nodes(self) -> Array:
        """The values of x at which the matrices take the input, in falling order."""
        return self._core.x_nodes()

    def matrix(self, q: float, nf: int | None = None) -> Array:
        """The matrix that takes x f at the start to x f at ``q``, both at ``x_nodes``.

        It is indexed [flavour, node, flavour at the start, node]. With QED, the photon is the last flavour.
        """
        side = (14 if self.theory.qed else 13, len(self.x_nodes))
        return self._core.matrix(q, nf).reshape(*side, *side)

    def matrices(self, q: ArrayLike, x: ArrayLike, nf: int | None = None) -> Array:
        """As ``matrix``, with its rows at any x: indexed [flavour, x, flavour at the start, node].

        Several scales add their axes in front, and are faster than a call for each.
        """
        flavours = 14 if self.theory.qed else 13
        shape = (*np.shape(q), flavours, np.size(x), flavours, len(self.x_nodes))
        return self._core.matrices(flat(q), nf, flat(x)).reshape(shape)

    def save(self, path: Path) -> None:
        """Writes the operator to a file, which later releases can read too."""
        self._core.save(path)

    @staticmethod
    def load(path: Path, expected: Theory | None = None) -> "Operator":
        """Reads a saved operator.

        Raises InputError if the file is damaged, or if its theory is not ``expected``.
        """
        loaded = Operator.__new__(Operator)
        loaded._core = _core.Operator.load(path, expected)
        return loaded

    def __getstate__(self) -> bytes:
        return self._core.to_bytes()

    def __setstate__(self, state: bytes) -> None:
        self._core = _core.Operator.from_bytes(state)

    def __repr__(self) -> str:
        return f"<Operator {self.theory.order}, {len(self.x_nodes)} nodes in x>"
