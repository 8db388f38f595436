"""Moments with their part below x_min, against closed forms."""

import itertools
import math

import moment_cases
import numpy as np
import pytest

import partonflow as pf

pytestmark = pytest.mark.filterwarnings("ignore::partonflow.ResultWarning")

LO = pf.Theory("LO", pf.Lambda(0.2, 3), pf.FixedFlavours(3), kind="polarised")


def beta(a, b):
    return math.gamma(a) * math.gamma(b) / math.gamma(a + b)


def measure(seed, count):
    """The true and the stated relative errors, and the shares below x_min of the moments that are refused."""
    true, stated, refused = [], [], []
    for case in itertools.islice(moment_cases.cases(seed), count):
        above, size = case.above_x_min()
        try:
            value = case.table.moment(case.weights, case.n, case.q)
        except pf.RangeError:
            refused.append(abs(case.exact - above) / max(abs(case.exact), min(size, 1)))
            continue
        true.append(abs(value / case.exact - 1))
        stated.append(case.table.moment_error(case.weights, case.n, case.q) / abs(case.exact))
    return np.array(true), np.array(stated), np.array(refused)


def test_the_errors_cover_and_what_converges_is_not_refused():
    true, stated, refused = measure(seed=2, count=530)  # The estimate was tuned with the seed 1.
    assert len(true) >= 500
    assert np.mean(true <= stated) >= 0.99
    assert np.median(stated) < 1e-5 and np.quantile(stated, 0.9) < 2e-3
    assert np.all(refused > 0.02)


@pytest.mark.parametrize(
    ("gluon", "sea", "q"), [(1.5, -0.05, 100), (1, -0.02, 4), (-1, 0.03, 10), (2, -0.1, 30)]
)
def test_a_gluon_that_changes_sign_near_x_min(gluon, sea, q):
    def start(x):
        qbar = sea * x**0.3 * (1 - x) ** 7
        u, d = 3 * x**0.7 * (1 - x) ** 3, -(x**0.7) * (1 - x) ** 4
        return {"u": u + qbar, "d": d + qbar, "ubar": qbar, "dbar": qbar, "g": gluon * x**0.6 * (1 - x) ** 5}

    # At LO the singlet's first moment is constant, and so is alpha_s (gluon + 4 singlet / beta_0).
    shift = 4 / 9 * (3 * beta(0.7, 4) - beta(0.7, 5) + 4 * sea * beta(0.3, 8))
    exact = (gluon * beta(0.6, 6) + shift) * math.log(q / 0.2) / math.log(1 / 0.2) - shift
    table = pf.evolve(LO, pf.Input(1, start), q_max=100)
    assert abs(table.moment("g", 1, q) - exact) <= table.moment_error("g", 1, q) < 1e-4 * abs(exact)


@pytest.mark.parametrize("order", ["LO", "NLO", "NNLO", "N3LO"])
def test_valence_numbers_are_kept_at_every_scale(order):
    table = pf.evolve(pf.Theory(order), pf.preset("les-houches"))
    scales = np.geomspace(1.5, 1e4, 25)
    for quark, number in {"u": 2, "d": 1, "s": 0, "c": 0, "b": 0, "t": 0}.items():
        errors = table.moment_error(quark + "_v", 1, scales)
        assert np.all(abs(table.valence_number(quark, scales) - number) <= errors) and errors.max() < 2e-5


@pytest.mark.parametrize("x_min", [1e-9, 1e-5])
@pytest.mark.parametrize("q", [1, 1.1, 50])
@pytest.mark.parametrize(
    "small_x",
    [
        lambda x: x**-0.1,
        lambda x: x**0,
        lambda x: x**0.3 - 0.01 * x**-0.05,
        lambda x: x**0.4 + 1e-4 * x**-0.2,  # It still falls at x = 1e-5.
        lambda x: np.cos(np.log(x)),
    ],
)
def test_a_divergent_moment_is_refused(small_x, q, x_min):
    table = pf.evolve(LO, pf.Input(1, lambda x: {"g": small_x(x) * (1 - x) ** 5}), x_min=x_min, q_max=50)
    with pytest.raises(pf.RangeError, match="diverges") as refusal:
        table.moment("g", 1, q)
    assert ("smaller x_min" in str(refusal.value)) == (x_min > 1e-9)


def test_a_moment_that_the_evolution_makes_diverge_is_refused():
    start = pf.Input(1, lambda x: {"u": 2 * x**0.8 * (1 - x) ** 3, "g": x * (1 - x) ** 3})
    table = pf.evolve(pf.Theory("LO"), start, x_min=1e-5, q_max=10)
    assert table.moment("g", 1, 1) == pytest.approx(0.25, rel=1e-6)
    for flavour, q in itertools.product(["g", "u", "singlet"], [1.05, 2, 10]):
        with pytest.raises(pf.RangeError, match="diverges"):
            table.moment(flavour, 1, q)


def test_a_large_tail_is_given_with_a_warning():
    table = pf.evolve(LO, pf.Input(1, lambda x: {"u": x**0.1 * (1 - x) ** 3}), accuracy=1e-2, q_max=10)
    with pytest.warns(pf.ResultWarning, match="is extrapolated"):
        assert table.valence_number("u", 10) == pytest.approx(beta(0.1, 4), rel=2e-3)


@pytest.mark.parametrize(("q", "nf"), [(1.3, 3), (3, 4), (100, 5), (1000, 6)])
def test_the_error_of_the_bjorken_sum_covers_the_parametrised_coefficient_functions(q, nf):
    start = pf.Input(1.3, lambda x: {"u": x**0.7 * (1 - x) ** 3})
    table = pf.evolve(pf.Theory("NNLO", kind="polarised"), start)
    a = table.alpha_s(q) / np.pi
    exact = beta(0.7, 4) / 6 * (1 - a - (55 / 12 - nf / 3) * a**2)
    assert abs(pf.bjorken_sum(table, q) - exact) < pf.bjorken_sum(table, q, error=True) < 1e-4 * exact


@pytest.mark.parametrize("order", ["NNLO", "N3LO"])
@pytest.mark.parametrize("flavour", ["u", "g"])
@pytest.mark.parametrize("alpha_s", [0.2, 0.5])
def test_the_error_of_the_momentum_covers_the_parametrised_kernels(order, flavour, alpha_s):
    start = pf.Input(1.2, lambda x: {flavour: x**0.7 * (1 - x) ** 3})
    table = pf.evolve(pf.Theory(order, pf.AlphaS(alpha_s, 1.2)), start, accuracy=1e-8)
    partons, q, exact = {"singlet": 1, "g": 1}, [1.2, 1.3, 1.6, 4.9, 5, 100], beta(1.7, 4)
    errors = table.moment_error(partons, 2, q)
    assert np.all(abs(table.moment(partons, 2, q) - exact) < errors)
    assert errors.max() < 1e-5 * exact and errors[0] < 1e-7 * exact


def test_what_is_not_one_flavour_or_has_no_valence_is_refused():
    table = pf.evolve(LO, pf.preset("les-houches-polarised"), q_max=10)
    for call in (
        lambda f: table.xf(0.1, 5, f),
        lambda f: table.error(0.1, 5, f),
        lambda f: table.moment(f, 2, 5),
    ):
        with pytest.raises(pf.InputError, match="not one flavour; ask for each"):
            call(["u", "d"])
    for gluon in ("g", 21):
        with pytest.raises(pf.InputError, match="gluon has no valence number"):
            table.valence_number(gluon, 5)
