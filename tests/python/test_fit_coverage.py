"""Unless a fit warns, its errors and its bands cover the truth in 68% of pseudo-experiments."""

import warnings
from typing import NamedTuple

import numpy as np
import pytest
from pseudo_data import Q2, Experiment, X, fit_with_codes

import partonflow as pf


class Case(NamedTuple):
    changes: list[str]
    error: float = 0.01
    """Uncorrelated, and relative."""
    sources: float = 0
    """The relative size of a normalisation and of a tilt in x."""
    expected: frozenset[str] = frozenset()
    """Warnings that put no other number in doubt."""


CASES = {
    "plain": Case([]),
    "curved valley": Case(
        [
            "parameters.Cg=5",
            "parameters.Bs=-0.1",
            "parameters.Bu=0.8",
            "input.formula.ubar=sea * x^Bs * (1-x)^6",
            "input.formula.u=Au * x^Bu * (1-x)^Cu + ubar",
        ],
        error=0.004,
    ),
    "unseen parameter": Case(
        [
            "parameters.Z=0.1",
            "input.formula.s=0.4 * ubar * (1 + Z)",
            "input.formula.sbar=0.4 * ubar * (1 - Z)",
        ],
        expected=frozenset({"flat_direction"}),
    ),
    "recombination": Case(["parameters.S=4", "theory.recombination={radius_fm: 1 / sqrt(S)}"], error=0.002),
    "correlated errors": Case(["data.chi2=hera"], sources=0.02),
    "additive errors with t0": Case(
        ["data.t0=true", "data.columns={cor_norm: additive, cor_tilt: additive}"], sources=0.02
    ),
}
BAND_X = np.array([1e-3, 0.03, 0.3])


def distributions(table):
    return np.array([table.xf(BAND_X, 5, flavour) for flavour in ("g", "u")])


def covered_shares(case, folder, seeds):
    """For each fit that does not warn, the shares of its parameters and of its bands that cover the truth."""
    experiment = Experiment(folder)
    experiment.measure(*(change for change in case.changes if not change.startswith("data.")))
    card = experiment.card(*case.changes)
    ranges = {"x_min": BAND_X[0], "scales": [5]}
    truth = distributions(card.table(**ranges))
    shapes = case.sources * np.array([np.ones_like(X), np.log(X / 0.03) / 3])
    shares = []
    for seed in seeds:
        random = np.random.default_rng([list(CASES.values()).index(case), seed])
        values = experiment.exact * (
            1 + random.normal(size=2) @ shapes + case.error * random.normal(size=len(X))
        )
        rows = np.column_stack([X, Q2, values, case.error * values, *(shapes * values)])
        np.savetxt(folder / "f2.csv", rows, header="x Q2 value stat cor_norm cor_tilt", comments="")
        result, codes = fit_with_codes(card, hessian_tolerance=1, threads=1)
        if codes - case.expected:
            continue
        hits = [
            abs(value - card.parameters()[name]) < error
            for name, (value, error, _) in result.parameters.items()
            if 0 < error < np.inf
        ]
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", pf.ResultWarning)
            central, minus, plus = result.band(distributions, **ranges)
        shares.append((np.mean(hits), np.mean((central - minus < truth) & (truth < central + plus))))
    return np.array(shares)


def assert_covers(shares, fits):
    # The numbers of one fit are correlated, so the sampling error comes from the spread between fits.
    mean, error = shares.mean(axis=0), shares.std(axis=0, ddof=1) / np.sqrt(len(shares))
    print(
        f"{fits - len(shares)} of {fits} warn; parameters and bands cover {mean.round(3)} +- {error.round(3)}"
    )
    assert len(shares) >= 0.9 * fits
    assert np.all(np.abs(mean - 0.683) < 3 * error)


def test_a_few_experiments_of_each_kind(tmp_path):
    assert_covers(
        np.vstack([covered_shares(case, tmp_path, range(8)) for case in CASES.values()]), 8 * len(CASES)
    )


@pytest.mark.long
@pytest.mark.parametrize("name", CASES)
def test_many_experiments(tmp_path, name):
    assert_covers(covered_shares(CASES[name], tmp_path, range(100, 200)), 100)
