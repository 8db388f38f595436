"""A card, and measurements that are made from it."""

import warnings

import numpy as np

import partonflow as pf

CARD = """
parameters:
  Bg: -0.1
  sea: 0.19
  Cu: 3
  alphas: 0.118
  Cg: {value: 5, fixed: true}
  Au: {sum_rule: u_valence, equals: 2}
  Ag: {sum_rule: momentum, equals: 1}
theory: {order: NLO, alpha_s: {value: alphas, Q: 91.1876}, flavours: {fixed: 4}}
input:
  Q: 2
  formula:
    g: Ag * x^Bg * (1-x)^Cg
    ubar: sea * x^-0.1 * (1-x)^6
    dbar: ubar
    u: Au * x^0.8 * (1-x)^Cu + ubar
    d: 3.06432 * x^0.8 * (1-x)^4 + dbar
accuracy: 1e-4
output: {Q: [10], x: [0.01], columns: [g]}
data: {files: [f2.csv], observable: F2, target: proton}
"""
TRUTH = {"Bg": -0.1, "sea": 0.19, "Cu": 3, "alphas": 0.118}
ELSEWHERE = {"Bg": -0.2, "sea": 0.25, "Cu": 3.6, "alphas": 0.11}
X, Q2 = (axis.ravel() for axis in np.meshgrid(np.geomspace(1e-3, 0.6, 8), [5, 20, 100, 1000]))


class Experiment:
    """Measures F2 to 1%."""

    header = "x,Q2,value,stat"

    def __init__(self, folder):
        self.folder = folder
        self.path = folder / "card.yaml"
        self.path.write_text(CARD)

    def card(self, *overrides):
        return pf.Card.load(self.path, overrides)

    def write(self, values, errors):
        rows = np.column_stack([X, Q2, values, errors])
        np.savetxt(self.folder / "f2.csv", rows, delimiter=",", header=self.header, comments="")

    def measure(self, *overrides, seed=None):
        self.write(np.ones_like(X), np.ones_like(X))
        self.exact = pf.compare(self.card(*overrides)).points["prediction"]
        self.scatter(seed)

    def scatter(self, seed):
        noise = 0 if seed is None else np.random.default_rng(seed).normal(size=len(X))
        self.write(self.exact * (1 + 0.01 * noise), 0.01 * self.exact)


def pulls_of(result, truth):
    return np.array([(result.parameters[n].value - v) / result.parameters[n].error for n, v in truth.items()])


def fit_with_codes(subject, **options):
    """The result, and the codes of its warnings."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pf.ResultWarning)
        result = pf.fit(subject, **options)
    assert [notice.text for notice in result.notices] == result.warnings
    return result, {notice.code for notice in result.notices}
