"""What a fit minimises, with no card."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from types import SimpleNamespace
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, flat
from .data import Chi2Form, DataSet
from .dis import DisSettings
from .errors import InputError, _muted, _require_kind
from .inputs import Input
from .sets import _set_info, write_set
from .table import Table
from .theory import Theory


@dataclass(frozen=True)
class FitParameter:
    """A parameter that starts from ``value``. The fields are the keys of a parameter in a card."""

    value: float
    min: float = -math.inf
    max: float = math.inf
    fixed: bool = False
    prior: float | None = None
    prior_mean: float | None = None


@dataclass(frozen=True)
class SumRule:
    """A parameter that is found at every step, so that an integral of one input ``equals`` a number.

    ``input`` is the place of that input in the model. With ``of_nucleon`` the rule is for its ``nucleon``.
    """

    integral: Literal["momentum", "u_valence", "d_valence", "s_valence"]
    equals: float
    input: int = 0
    of_nucleon: bool = False


@dataclass(frozen=True)
class FitModel:
    """The physics at some values of the parameters: one input or several, and one theory or one for each.

    A target of the data takes the input with its Z and A, or else a proton by isospin. Where two would do, a
    ratio's denominator takes the second.
    """

    inputs: Input | Sequence[Input]
    theory: Theory | Sequence[Theory] = Theory()
    settings: DisSettings = DisSettings()


@dataclass(frozen=True)
class ResidualBlock:
    """Your own terms of chi-square, which is the sum of the squares of ``residuals(values)``.

    ``values`` is a dict of all parameters. With ``points``, a list of (x, Q), the function also gets a list
    with the table of each input. These cover the range of the points, and have no error estimates.

    ``jacobian`` takes the same arguments. It returns a dict from a parameter's name to the slopes of the
    residuals in it, or an array with a column for every parameter. It is checked against differences.
    Without it the slopes are found by differences.
    """

    name: str
    residuals: Callable[..., ArrayLike]
    jacobian: Callable[..., Mapping[str, ArrayLike] | ArrayLike] | None = None
    points: Sequence[tuple[float, float]] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "points", np.asarray(self.points, dtype=np.float64).tolist())


def _numbers(given: Any) -> Array:
    """Refuses what would lose a part of itself, or whose digits are too few for slopes."""
    dtype = np.asarray(given).dtype
    if np.ma.is_masked(given) or dtype.kind not in "fiu" or (dtype.kind == "f" and dtype.itemsize < 8):
        what = "masked" if np.ma.is_masked(given) else f"of type {dtype}"
        raise TypeError(
            f"residuals or their slopes are {what}; give real, unmasked numbers in double precision"
        )
    return flat(given)


@dataclass(frozen=True, eq=False)
class FitProblem:
    """Parameters, a function from their values to the physics, data sets, and your own residuals.

    A parameter is a starting value, a ``FitParameter`` or a ``SumRule``. ``model`` gets a dict of the values
    of all parameters, and returns a ``FitModel``. It rejects a point by raising ValueError or
    ArithmeticError. ``set_info`` holds keywords of ``write_set``, for ``FitResult.write_set``.

    Your functions are called from several threads, unless you fit with ``threads=1``.
    """

    parameters: Mapping[str, float | FitParameter | SumRule]
    model: Callable[[dict[str, float]], FitModel] | None = None
    data: Sequence[DataSet] = ()
    chi2: Chi2Form = "covariance"
    residuals: Sequence[ResidualBlock] = ()
    accuracy: float | None = None
    set_info: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        _require_kind(self.parameters, Mapping)
        object.__setattr__(self, "parameters", dict(self.parameters))
        for name, kind in (("data", DataSet), ("residuals", ResidualBlock)):
            given = getattr(self, name)
            object.__setattr__(self, name, (given,) if isinstance(given, kind) else tuple(given))
            for one in getattr(self, name):
                _require_kind(one, kind)

    def with_parameters(self, values: Mapping[str, float]) -> "FitProblem":
        """The same problem, starting from these values. Their priors stay where they are."""
        parameters = self._parameters()
        for name, value in values.items():
            own = parameters.get(name)
            if not isinstance(own, FitParameter):
                raise InputError(f"{name!r} is no parameter, or follows from its sum rule; leave it out")
            mean = own.value if own.prior is not None and own.prior_mean is None else own.prior_mean
            parameters[name] = replace(own, value=value, prior_mean=mean)
        return replace(self, parameters=parameters)

    def _parameters(self) -> dict[str, FitParameter | SumRule]:
        return {
            name: own if isinstance(own, (FitParameter, SumRule)) else FitParameter(own)
            for name, own in self.parameters.items()
        }

    def _set_info(self) -> SimpleNamespace:
        return _set_info(**(dict(write_set.__kwdefaults__ or {}) | dict(self.set_info)))

    def _named(self, values: list[float]) -> dict[str, float]:
        return dict(zip(self.parameters, values, strict=True))

    def _model_at(self, values: list[float]) -> tuple[list[tuple[Input, Theory]], DisSettings]:
        if self.model is None:
            return [], DisSettings()
        model = self.model(self._named(values))
        _require_kind(model, FitModel)
        inputs = [model.inputs] if isinstance(model.inputs, Input) else list(model.inputs)
        theories = [model.theory] * len(inputs) if isinstance(model.theory, Theory) else list(model.theory)
        if len(theories) != len(inputs):
            raise InputError("the model must give one theory for each input, or one for all")
        for start in inputs:
            _require_kind(start, Input)
        return list(zip(inputs, theories, strict=True)), model.settings

    def _arguments(self, k: int, values: list[float], tables: list[_core.Table]) -> tuple[Any, ...]:
        named = self._named(values)
        return (named, [Table(own) for own in tables]) if self.residuals[k].points else (named,)

    def _residuals_at(self, k: int, values: list[float], tables: list[_core.Table]) -> Array:
        with _muted():
            return _numbers(self.residuals[k].residuals(*self._arguments(k, values, tables)))

    def _jacobian_at(self, k: int, values: list[float], tables: list[_core.Table]) -> Array:
        block = self.residuals[k]
        assert block.jacobian is not None
        with _muted():
            given = block.jacobian(*self._arguments(k, values, tables))
        if not isinstance(given, Mapping):
            return _numbers(given)
        if unknown := set(given) - set(self.parameters):
            raise InputError(
                f"the Jacobian of {block.name!r} names {sorted(unknown)}, which are no parameters"
            )
        rows = len(self._residuals_at(k, values, tables))
        return flat(
            np.column_stack(
                [np.broadcast_to(_numbers(given.get(name, 0.0)), rows) for name in self.parameters]
            )
        )

    def _try_start(self) -> None:
        """Calls the user's functions once, so that a mistake in them comes with its own traceback."""
        values = [float(getattr(own, "value", 1.0)) for own in self._parameters().values()]
        for start, _ in self._model_at(values)[0]:
            start(np.array([max(0.1, start.x_min), max(0.5, start.x_min)]))
