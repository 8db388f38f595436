"""The rule that combines members, on cases with simple answers."""

import math

import numpy as np
import pytest

import partonflow as pf
from partonflow import _core
from partonflow.sets import _ONE_SIGMA, _combined


@pytest.mark.parametrize(
    ("error_type", "values", "expected"),
    [
        ("replicas", [9, 1, 2, 3], (2, 1, 1)),
        ("SymmHessian", [10, 13, 6], (10, 5, 5)),
        ("hessian", [10, 13, 9, 14, 11], (10, 1, 5)),
        ("symmhessian+as", [10, 13, 14, 10], (10, 3, 5)),
        ("symmhessian+$a*#b", [10, 13, 6, 11], (10, 5, 5)),
    ],
)
def test_each_type_has_its_rule(error_type, values, expected):
    found = _combined(_core.Ensemble(error_type, len(values)), np.outer(values, [1, 2]), _ONE_SIGMA)
    assert np.array(found) == pytest.approx(np.outer(expected, [1, 2]))


def test_errors_scale_with_the_level_except_for_that_of_replicas():
    assert _combined(_core.Ensemble("symmhessian", 2, 90), [0, 1], _ONE_SIGMA).plus == pytest.approx(
        1 / 1.644853627
    )
    assert _combined(_core.Ensemble("replicas", 3, 90), [0, 1, 3], _ONE_SIGMA).plus == pytest.approx(
        math.sqrt(2)
    )


def test_parts_and_deviations():
    ensemble, values = _core.Ensemble("hessian+as+#mb", 6), [10, 13, 9, 12, 6, 15]
    assert ensemble.parts([[v] for v in values]) == [[[10], [1], [3]], [[10], [4], [2]], [[10], [0], [5]]]
    assert ensemble.deviations(values).tolist() == [2]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: _core.Ensemble("custom", 3), "needs replicas, hessian or symmhessian"),
        (lambda: _core.Ensemble("hessian", 4), "4 members do not make"),
        (lambda: _core.Ensemble("hessian", 3, 0.9), "in per cent"),
        (lambda: _core.Ensemble("hessian", 3).combine([[1]] * 3, 100), "in per cent"),
        (lambda: _core.Ensemble("hessian", 3).combine([[1]] * 2, 68), "values for 2"),
        (lambda: _core.Ensemble("hessian", 3).combine([[1], [1], []], 68), "equally many"),
        (lambda: _core.Ensemble("hessian", 3).deviations([1]), "values for 1"),
    ],
)
def test_what_makes_no_ensemble_is_refused(call, message):
    with pytest.raises(pf.InputError, match=message):
        call()
