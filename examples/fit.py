"""Fits the gluon and the recombination radius to pseudo-data for F2 and FL, with iminuit."""

import numpy as np
from iminuit import Minuit

import partonflow as pf

TRUTH = {"size": 1.7, "power": -0.1, "radius_fm": 0.6}
QUARKS = pf.preset("les-houches")
X, Q = np.meshgrid(np.geomspace(1e-4, 0.1, 6), [2, 3, 6, 20])
NAMES = np.array(["F2", "FL"]).reshape(2, 1, 1)
EVOLVER = pf.Evolver(pf.Theory(), accuracy=1e-4, points=np.column_stack([X.flat, Q.flat]))


def evolved(size, power, radius_fm):
    def xf(x):
        values = QUARKS(x)
        values[:, pf.FLAVOURS.index("g")] = size * x**power * (1 - x) ** 5
        return values

    theory = pf.Theory("NLO", pf.AlphaS(0.35, QUARKS.q), recombination=pf.Recombination(radius_fm))
    return EVOLVER.with_theory(theory).evolve(pf.Input(QUARKS.q, xf))


predictor = pf.Predictor(evolved(**TRUTH), NAMES, X, Q)
exact = predictor.values(evolved(**TRUTH))
error = 0.01 * exact
data = np.random.default_rng(1).normal(exact, error)


def chi2(size, power, radius_fm):
    return np.sum(((predictor.values(evolved(size, power, radius_fm)) - data) / error) ** 2)


fit = Minuit(chi2, size=1.4, power=-0.05, radius_fm=1.0)
fit.limits = [(1, 2.5), (-0.15, 0), (0.5, 3)]
fit.migrad().hesse()
print(f"chi2 {fit.fval:.1f} for {data.size} points")
for name, value in TRUTH.items():
    print(f"{name} {fit.values[name]:.4f} +- {fit.errors[name]:.4f} true {value}")
