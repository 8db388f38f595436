"""Fits of a card's parameters to its data."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, Path
from .cards import Card, Comparison, _card_from, _comparison_from
from .errors import InputError, _require_kind, _warn
from .sets import Uncertainty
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


class FitProgress(NamedTuple):
    """The best point so far. Its parameters are the free ones, as ``Card.with_parameters`` takes them."""

    steps: int
    chi2: float
    parameters: dict[str, float]


@dataclass(frozen=True, eq=False)
class FitResult:
    """What a fit found. Printing it gives a summary.

    ``card`` has the parameters of the minimum. ``covariance`` and the columns of ``members`` are in the order
    of ``parameters``. The first member is the minimum; the others are eigenvector sets or replicas.
    """

    card: Card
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

    def member(self, number: int) -> Card:
        """The card at one member's parameters."""
        values = zip(self.parameters.items(), self.members[number], strict=True)
        return self.card.with_parameters({name: value for (name, fitted), value in values if fitted.is_free})

    def band(self, function: Callable[[Table], ArrayLike], **options: Any) -> Uncertainty:
        """The fit's uncertainty of ``function(table)``, over its evolved members. The options are
        ``Evolver``'s.

        Eigenvector members give it at the fit's ``hessian_tolerance``; replicas give their mean and spread.
        """
        if len(self.members) < 3:
            raise InputError(
                "the fit has no members for a band; fit with hessian_tolerance=1, or with replicas"
            )
        tables = (self.member(number).table(**options) for number in range(len(self.members)))
        central, *others = (np.asarray(function(table), dtype=np.float64) for table in tables)
        if self.error_type == "replicas":
            spread = np.std(others, axis=0, ddof=1)
            return Uncertainty(np.mean(others, axis=0), spread, spread)
        pairs = np.reshape(others, (-1, 2, *central.shape)) - central
        minus, plus = (np.linalg.norm((sign * pairs).max(axis=1).clip(min=0), axis=0) for sign in (-1, 1))
        return Uncertainty(central, minus, plus)

    def write_set(self, name: str, directory: Path = ".", threads: int = 0) -> None:
        """Evolves the members, and writes them as the LHAPDF set ``directory/name``."""
        members = self.members.tolist()
        _warn(_core.write_fitted_set(self.card._core, self.error_type, members, directory, name, threads))

    def __str__(self) -> str:
        return self.summary


def _fit(card: Card, options: dict[str, Any], progress: Callable[..., object] = lambda *_: None) -> FitResult:
    found = _core.fit(card._core, SimpleNamespace(**options), progress)
    count = len(found["parameters"])
    converted: dict[str, Any] = {
        "card": _card_from(found["card"]),
        "parameters": {name: FittedParameter(*rest) for name, *rest in found["parameters"]},
        "covariance": np.reshape(found["covariance"], (count, count)),
        "comparison": _comparison_from(found["comparison"]),
        "members": np.array(found["members"]),
        "profile": [ProfilePoint(*point) for point in found["profile"]],
    }
    return FitResult(**(found | converted))


def _replicas(card: Card, options: dict[str, Any]) -> tuple[Array, list[str]]:
    result = _fit(card, options)
    return result.members[1:], result.warnings


def _with_replicas_from(client: Any, result: FitResult, options: dict[str, Any]) -> FitResult:
    per_task = 5
    count = options["replicas"]
    own = options | {"profile": "", "profile_values": [], "threads": 1}
    tasks = [
        client.submit(
            _replicas,
            result.card,
            own | {"first_replica": first, "replicas": min(per_task, count - first)},
            pure=False,
        )
        for first in range(0, count, per_task)
    ]
    members, warnings = zip(*client.gather(tasks), strict=True)
    return replace(
        result,
        members=np.vstack([result.members, *members]),
        error_type="replicas",
        warnings=list(dict.fromkeys(text for some in (result.warnings, *warnings) for text in some)),
    )


def fit(
    card: Card,
    *,
    max_steps: int = 200,
    hessian_tolerance: float | None = None,
    replicas: int = 0,
    seed: int = 1,
    threads: int = 0,
    client: Any = None,
    profile: Mapping[str, Iterable[float]] | None = None,
    errors: bool = False,
    progress: Callable[[FitProgress], object] | None = None,
) -> FitResult:
    """Fits a card's parameters to its data, as ``partonflow fit`` does, and returns a ``FitResult``.

    ``hessian_tolerance`` or ``replicas`` adds members, for uncertainty bands. With a Dask ``client``, its
    workers fit the replicas. ``profile`` names one parameter and the values at which to hold it. After
    Ctrl-C, a warning gives the best point so far.
    """
    _require_kind(card, Card)
    (name, values), *others = (profile or {"": ()}).items()
    if others:
        raise InputError("a profile is in one parameter; give one name and its values")
    if seed < 0:
        raise InputError("the seed must not be negative")
    options: dict[str, Any] = {
        "max_steps": max_steps,
        "hessian_tolerance": hessian_tolerance,
        "replicas": replicas,
        "seed": seed,
        "first_replica": 0,
        "threads": threads,
        "profile": name,
        "profile_values": list(values),
        "errors": errors,
    }
    best: list[FitProgress] = []

    def report(steps: int, chi2: float, parameters: list[tuple[str, float]]) -> None:
        best[:] = [FitProgress(steps, chi2, dict(parameters))]
        if progress is not None:
            progress(best[0])

    try:
        if client is None or replicas <= 0 or hessian_tolerance is not None:
            result = _fit(card, options, report)
        else:
            result = _with_replicas_from(client, _fit(card, options | {"replicas": 0}, report), options)
    except KeyboardInterrupt:
        _warn([f"the best point so far has chi2 = {at.chi2:.3f}, at {at.parameters}" for at in best])
        raise
    _warn(result.warnings)
    return result
