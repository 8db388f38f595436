"""What a fit finds."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, Path
from ._options import options_of
from .cards import Card, Comparison, _card_from, _comparison_from
from .errors import InputError, Notice, _notices_from, _warn
from .fit_problems import FitProblem
from .sets import _ONE_SIGMA, Uncertainty, _combined
from .table import Table


class FittedParameter(NamedTuple):
    """A value, and its error for a rise of 1 in chi-square. That is infinite along a flat direction."""

    value: float
    error: float
    is_free: bool


class ProfilePoint(NamedTuple):
    """The least chi-square where a parameter is held at ``value``, and all parameters there."""

    value: float
    chi2: float
    has_converged: bool
    parameters: list[float]


class ProfileInterval(NamedTuple):
    """How far a parameter may move down and up before its profile has risen by 1.

    Where it does not rise that far, this is the distance to the bound, or infinite.
    """

    minus: float
    plus: float


class LocalMinimum(NamedTuple):
    """A minimum of chi-square, with all parameters there, and the number of starts that led to it."""

    chi2: float
    parameters: dict[str, float]
    starts: int


@dataclass(frozen=True, eq=False)
class FitResult:
    """What a fit found. Printing it gives a summary, and ``comparison.points.write`` writes its results.

    ``card`` has the parameters of the minimum; the fit of a ``FitProblem`` has ``problem`` instead.
    ``covariance`` and the columns of ``members`` are in the order of ``parameters``. The first member is the
    minimum; the others are eigenvector sets, with their ``member_rises`` of chi-square, or replicas.
    ``intervals`` are the asymmetric errors, and ``minima`` those that other starts found, the lowest first.
    """

    card: Card | None
    parameters: dict[str, FittedParameter]
    covariance: Array = field(repr=False)
    chi2: float
    prior_chi2: float
    steps: int
    has_converged: bool
    comparison: Comparison = field(repr=False)
    members: Array = field(repr=False)
    error_type: str
    profile: list[ProfilePoint]
    warnings: list[str]
    summary: str = field(repr=False)
    notices: tuple[Notice, ...] = field(default=(), repr=False)
    problem: FitProblem | None = field(default=None, repr=False)
    residual_chi2: float = 0.0
    hessian_tolerance: float | None = None
    confidence_level: float = _ONE_SIGMA
    member_rises: tuple[float, ...] = field(default=(), repr=False)
    intervals: Mapping[str, ProfileInterval] = field(default_factory=dict)
    minima: tuple[LocalMinimum, ...] = field(default=(), repr=False)

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update({"intervals": {}, **state})  # Earlier pickles have none.

    def member(self, number: int) -> Card:
        """The card at one member's parameters."""
        if self.card is None:
            raise InputError("this fit has no card; use members[number] for the values, or table(number)")
        values = zip(self.parameters.items(), self.members[number], strict=True)
        return self.card.with_parameters({name: value for (name, fitted), value in values if fitted.is_free})

    def table(self, member: int = 0, input: int = 0, **options: Any) -> Table:
        """Evolves one input of one member. The options are ``Evolver``'s.

        A card's inputs are its own, the denominator or else the nucleon beside a nucleus, and then the
        ``nuclei``.
        """
        return _member_table(_core.FitResult.of(self), member, input, options)

    def band(self, function: Callable[[Table], ArrayLike], input: int = 0, **options: Any) -> Uncertainty:
        """The fit's uncertainty of ``function(table)``, over its members. The rest is as in ``table``.

        Eigenvector members give it at the fit's ``hessian_tolerance``; replicas give their mean and spread.
        """
        core = _core.FitResult.of(self)
        ensemble = core.ensemble()
        values = [
            np.asarray(function(_member_table(core, k, input, options))) for k in range(len(self.members))
        ]
        return _combined(ensemble, values, self.confidence_level)

    def write_set(self, name: str, directory: Path = ".", threads: int = 0) -> None:
        """Evolves the members, and writes them as the LHAPDF set ``directory/name``.

        Each further input that the fit has changed gets a set beside it, such as NAME_A40.
        """
        _warn(_core.FitResult.of(self).write_set(directory, name, threads))

    def __str__(self) -> str:
        return self.summary


def _member_table(core: _core.FitResult, member: int, place: int, options: dict[str, Any]) -> Table:
    if min(member, place) < 0:
        raise InputError("members and inputs count from 0; give no negative number")
    table = Table(core.table(member, options_of(**options), place))
    _warn(table.warnings)
    return table


def _result_from(core: _core.FitResult, subject: Card | FitProblem) -> FitResult:
    found = core.fields()
    names = [name for name, *_ in found["parameters"]]
    converted: dict[str, Any] = {
        "card": found["card"] and _card_from(found["card"]),
        "problem": subject if isinstance(subject, FitProblem) else None,
        "parameters": {name: FittedParameter(*rest) for name, *rest in found["parameters"]},
        "covariance": np.reshape(found["covariance"], (len(names), len(names))),
        "comparison": _comparison_from(found["comparison"]),
        "members": np.array(found["members"]),
        "profile": [ProfilePoint(*point) for point in found["profile"]],
        "notices": _notices_from(found["notices"]),
        "intervals": {name: ProfileInterval(*sides) for name, *sides in found["intervals"]},
        "minima": tuple(
            LocalMinimum(chi2, dict(zip(names, values, strict=True)), starts)
            for chi2, values, starts in found["minima"]
        ),
    }
    return FitResult(**(found | converted))
