"""Measurements, their predictions and chi-square."""

import math
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from types import SimpleNamespace
from typing import Any, Literal, NamedTuple

from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, Path, flat
from .dis import DisSettings
from .errors import InputError, _flags_as_keywords, _require_kind, _warn, _with_keywords
from .sets import PdfMember
from .table import Table

Chi2Form = Literal["covariance", "hera", "uncorrelated"]


class DataSet:
    """One file's measurements, from ``read_data``: the arrays ``x``, ``q2``, ``value`` and ``uncertainty``.

    ``uncertainty`` has all errors in quadrature, except that of the normalisation. ``sources`` has the
    correlated errors by name, as absolute shifts. The arrays cannot be changed. ``name`` comes from the
    file's name, and ``experiment`` from its content; that is empty if the file does not say.
    """

    def __init__(self, make: Callable[[], _core.DataSet], core: _core.DataSet | None = None) -> None:
        self._make = make
        self._core = core = core or make()
        self._last: tuple[object, _core.DataPredictor] | None = None
        fields = core.fields()
        self.name: str = fields["name"]
        self.experiment: str = fields["experiment"]
        self.observables: list[str] = fields["observables"]
        self.x: Array = fields["x"]
        self.q2: Array = fields["q2"]
        self.value: Array = fields["value"]
        self.uncertainty: Array = fields["uncertainty"]
        self.sources: dict[str, Array] = fields["sources"]
        self.warnings: list[str] = fields["warnings"]
        for array in (self.x, self.q2, self.value, self.uncertainty, *self.sources.values()):
            array.flags.writeable = False

    def cut(
        self,
        *,
        x_min: float = 0.0,
        x_max: float = 1.0,
        q2_min: float = 0.0,
        q2_max: float = math.inf,
        w2_min: float = 0.0,
    ) -> "DataSet":
        """The points within these limits, in GeV²."""
        limits = x_min, x_max, q2_min, q2_max, w2_min
        return DataSet(partial(_cut, self._make, limits), self._core.cut(*limits))

    def predict(
        self, source: Table | PdfMember, settings: DisSettings | None = None, denominator: Table | None = None
    ) -> Array:
        """The predictions from a table or a set's member. Later tables with the same settings are fast.

        A table of the target's nucleus is used as it is, and a proton's table serves any target by
        isospin. For data on a ratio, ``denominator`` is the table of the second target. For A1 or g1/F1, it
        is the unpolarised table that gives F1.
        """
        settings = settings or DisSettings()
        _require_kind(source, Table, PdfMember)
        _require_kind(settings, DisSettings)
        if isinstance(source, PdfMember):
            if denominator is not None:
                raise InputError("a denominator goes with a table; pass member.table() for the member")
            values, warnings = self._core.predict(source._core, settings)
            _warn(warnings)
            return values
        if denominator is not None:
            _require_kind(denominator, Table)
        below = None if denominator is None else denominator._core
        key = repr(settings), [_core.nucleus_of(table) for table in (source._core, below) if table]
        last = self._last
        if last is None or last[0] != key:
            last = self._last = key, _core.DataPredictor(self._core, source._core, settings, below)
            _warn(last[1].warnings())
        return last[1].values(source._core, below)

    def __reduce__(self) -> tuple[Any, ...]:
        return DataSet, (self._make,)

    def __len__(self) -> int:
        return len(self.x)

    def __repr__(self) -> str:
        return f"<DataSet {self.name}: {len(self)} points, {len(self.sources)} correlated sources>"


def _cut(make: Callable[[], _core.DataSet], limits: tuple[float, ...]) -> _core.DataSet:
    return make().cut(*limits)


def _read(file: str, options: SimpleNamespace) -> _core.DataSet:
    # A pickle lacks the options that came after it.
    return _core.read_data(file, SimpleNamespace(**{"variant": None, **vars(options)}))


def read_data(
    file: Path,
    *,
    observable: str | None = None,
    target: str | None = None,
    isoscalar: bool = False,
    normalisation_error: float = 0.0,
    series: Sequence[int] = (),
    columns: Mapping[str, str] | None = None,
    covariance: Path | None = None,
    t0: bool | None = None,
    variant: str | None = None,
) -> DataSet:
    """Reads a data file or a folder of commondata. The keywords are the flags of ``partonflow compare``."""
    options = SimpleNamespace(
        observable=observable,
        target=target,
        isoscalar=isoscalar,
        normalisation_error=normalisation_error,
        series=series,
        columns=dict(columns or {}),
        covariance=covariance,
        t0=t0,
        variant=variant,
    )
    with _flags_as_keywords():
        core = _core.read_data(file, options)
    options.covariance = covariance and os.path.abspath(covariance)
    data = DataSet(partial(_read, os.path.abspath(file), options), core)
    _warn(map(_with_keywords, data.warnings))
    return data


class DataSetChiSquare(NamedTuple):
    """``shifted`` are the predictions moved by all sources, and ``residuals`` the data's pulls from those."""

    chi2: float
    normalisation: float
    shifted: Array
    residuals: Array


class ChiSquare(NamedTuple):
    """``total`` is the sum over the data sets and ``shared``, the penalty of the sources that they share.

    A shift is in units of its source's size, and a positive one lowers the predictions.
    """

    total: float
    shared: float
    points: int
    data_sets: list[DataSetChiSquare]
    shifts: dict[str, float]


def _chi_square_from(found: tuple[Any, ...]) -> ChiSquare:
    total, shared, points, sets, shifts = found
    return ChiSquare(total, shared, points, [DataSetChiSquare(*own) for own in sets], shifts)


def chi_square(
    data: Iterable[DataSet], predictions: Iterable[ArrayLike], form: Chi2Form = "covariance"
) -> ChiSquare:
    """Chi-square for a list of data sets, with an array of predictions for each.

    It is minimised over the shifts of the correlated errors. ``form`` is "covariance", "hera" or
    "uncorrelated".
    """
    sets = list(data)
    for one in sets:
        _require_kind(one, DataSet)
    found, warnings = _core.chi_square([one._core for one in sets], [flat(own) for own in predictions], form)
    _warn(warnings)
    return _chi_square_from(found)
