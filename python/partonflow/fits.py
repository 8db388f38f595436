"""Fits of parameters to data."""

from collections.abc import Callable, Iterable, Mapping
from types import SimpleNamespace
from typing import Any, NamedTuple

from . import _core
from .cards import Card
from .errors import InputError, Notice, _muted, _notices_from, _require_kind, _warn
from .fit_problems import FitProblem
from .fit_results import FitResult, FittedParameter, ProfilePoint, _result_from
from .sets import _ONE_SIGMA

# Stored pickles look for the result's classes in this module.
__all__ = ["FitProgress", "FitResult", "FittedParameter", "ProfilePoint", "fit"]


class FitProgress(NamedTuple):
    """The best point so far. Its parameters are the free ones, as ``Card.with_parameters`` takes them."""

    steps: int
    chi2: float
    parameters: dict[str, float]


def _fit(
    subject: Card | FitProblem, options: dict[str, Any], progress: Callable[..., object]
) -> _core.FitResult:
    return _core.fit(
        subject._core if isinstance(subject, Card) else subject, SimpleNamespace(**options), progress
    )


def _replicas(
    subject: Card | FitProblem, options: dict[str, Any]
) -> tuple[list[list[float]], list[list[float]], list[Notice]]:
    core = _fit(subject, options, lambda *_: None)
    found = core.fields()
    notices = [one for one in _notices_from(found["notices"]) if one.code == "member"]
    return found["members"][1:], core.member_predictions[1:], notices


def _add_replicas_from(
    client: Any, found: _core.FitResult, subject: Card | FitProblem, options: dict[str, Any]
) -> None:
    per_task = 5
    count = options["replicas"]
    result = _result_from(found, subject)
    free = {name: own.value for name, own in result.parameters.items() if own.is_free}
    at_minimum = result.card or subject.with_parameters(free)
    own = options | {
        "profile": "",
        "profile_values": [],
        "threads": 1,
        "starts": 0,
        "asymmetric_errors": False,
    }
    tasks = [
        client.submit(
            _replicas,
            at_minimum,
            own | {"first_replica": first, "replicas": min(per_task, count - first)},
            pure=False,
        )
        for first in range(0, count, per_task)
    ]
    for replicas in client.gather(tasks):
        found.add_replicas(*replicas)


def _repeat_blocks_aloud(result: FitResult) -> None:
    """The steps drop the warnings within the user's residuals, so this gives those of the minimum."""
    if result.problem is None:
        return
    values = result.members[0].tolist()
    for k, block in enumerate(result.problem.residuals):
        if not block.points:
            continue
        with _muted():
            inputs = range(len(result.problem._model_at(values)[0]))
            everywhere = [point for one in result.problem.residuals for point in one.points]
            everywhere += [
                (x, q2**0.5) for data in result.problem.data for x, q2 in zip(data.x, data.q2, strict=True)
            ]
            tables = [result.table(0, place, points=everywhere)._core for place in inputs]
        block.residuals(*result.problem._arguments(k, values, tables))


def fit(
    card: Card | FitProblem,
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
    starts: int = 0,
    asymmetric_errors: bool = False,
    confidence_level: float = _ONE_SIGMA,
) -> FitResult:
    """Fits a card or a ``FitProblem``, as ``partonflow fit`` does, and returns a ``FitResult``.

    ``hessian_tolerance`` or ``replicas`` adds members, for uncertainty bands. ``confidence_level`` is what a
    written set says that the tolerance stands for. With a Dask ``client``, its workers fit the replicas.
    ``profile`` names one parameter and the values at which to hold it. ``starts`` is how many other starting
    points to try. After Ctrl-C or an exception in your functions, a warning gives the best point so far.
    """
    _require_kind(card, Card, FitProblem)
    if isinstance(card, FitProblem):
        card._try_start()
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
        "starts": starts,
        "asymmetric_errors": asymmetric_errors,
        "confidence_level": confidence_level,
    }
    best: list[FitProgress] = []

    def report(steps: int, chi2: float, parameters: list[tuple[str, float]]) -> None:
        best[:] = [FitProgress(steps, chi2, dict(parameters))]
        if progress is not None:
            progress(best[0])

    uses_client = client is not None and replicas > 0 and hessian_tolerance is None
    try:
        found = _fit(card, options | {"replicas": 0} if uses_client else options, report)
        if uses_client:
            _add_replicas_from(client, found, card, options)
    except BaseException:
        _warn([f"the best point so far has chi2 = {at.chi2:.3f}, at {at.parameters}" for at in best])
        raise
    result = _result_from(found, card)
    _warn(result.warnings)
    _repeat_blocks_aloud(result)
    return result
