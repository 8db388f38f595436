"""Seeded problems whose moments have closed forms."""

import math
import pickle
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

import partonflow as pf

LAMBDA = 0.2
NF = 3
BETA_0 = 11 - 2 * NF / 3
QUARKS = ("u", "d", "s")
PLUS = {q: {q: 1, q + "bar": 1} for q in QUARKS}
MINUS = [{q: 1, q + "bar": -1} for q in QUARKS]
SINGLET = PLUS["u"] | PLUS["d"] | PLUS["s"]
T3 = PLUS["u"] | {"d": -1, "dbar": -1}
T8 = SINGLET | {"s": -2, "sbar": -2}
GAUSS = np.polynomial.legendre.leggauss(60)
SINGLES = [{name: 1} for name in SINGLET]


@dataclass
class Case:
    table: pf.Table
    weights: dict[str, int]
    n: float
    q: float
    exact: float

    def above_x_min(self) -> tuple[float, float]:
        """The part of the moment that the table holds, and the same for the absolute values of its terms."""
        nodes, shares = GAUSS
        end = -math.log(self.table.x_min)
        t = (nodes + 1) / 2
        x = np.exp(-end * t**2)
        terms = np.array([w * self.table.xf(x, self.q, name) for name, w in self.weights.items()])
        terms *= x ** (self.n - 1) * end * t * shares
        return terms.sum(), abs(terms).sum()


def harmonic(n: float) -> float:
    far = n + 30
    series = math.log(far) + 1 / (2 * far) - 1 / (12 * far**2) + 1 / (120 * far**4) - 1 / (252 * far**6)
    return series + np.euler_gamma - sum(1 / (n + k) for k in range(1, 31))


def kernel_moments(kind: str, n: float) -> np.ndarray:
    """At LO, for alpha_s / 2 pi, as [[qq, qg], [gq, gg]]."""
    qq = 4 / 3 * (1.5 - 2 * harmonic(n) + (0 if kind == "transversity" else 1 / (n * (n + 1))))
    gg = BETA_0 / 2 - 6 * harmonic(n)
    if kind == "polarised":
        return np.array([[qq * n * (n + 1), NF * (n - 1)], [4 / 3 * (n + 2), gg * n * (n + 1) + 12]]) / (
            n * (n + 1)
        )
    if kind == "transversity" or n <= 1:
        return np.diag([qq, 0])
    top = n * n + n + 2
    gg += 6 / (n * (n - 1)) + 6 / ((n + 1) * (n + 2))
    return np.array([[qq, NF * top / (n * (n + 1) * (n + 2))], [4 / 3 * top / (n * (n * n - 1)), gg]])


class Start:
    """Each flavour is a sum of terms c x^a (1 - x)^b."""

    def __init__(self, rng: np.random.Generator, kind: str) -> None:
        def shape(size, low, high, b):
            c, a, b = size * rng.uniform(0.3, 1), rng.uniform(low, high), b + rng.uniform(0, 2)
            return [(c, a, b), (c * rng.uniform(-3, 3) * rng.integers(2), a + rng.choice([0.5, 1]), b)]

        def sign():
            return 1 if kind == "unpolarised" else rng.choice([-1, 1])

        small_x = (-0.25, 0.2) if kind == "unpolarised" else (0.25, 1)
        self.terms = {q + "bar": shape(0.1 * sign(), *small_x, 6) for q in QUARKS}
        for quark, size in zip(QUARKS, (3, sign(), 0.05 * sign()), strict=True):
            self.terms[quark] = self.terms[quark + "bar"] + shape(size, 0.4, 1, 3)
        self.terms["g"] = [] if kind == "transversity" else shape(2 * sign(), *small_x, 4)

    def __call__(self, x):
        return {f: sum(c * x**a * (1 - x) ** b for c, a, b in terms) for f, terms in self.terms.items()}

    def moment(self, weights, n):
        """A term that cancels may have no moment of its own."""
        sums = {}
        for flavour, weight in weights.items():
            for c, a, b in self.terms[flavour]:
                sums[a, b] = sums.get((a, b), 0) + weight * c
        return sum(
            c * math.gamma(a + n - 1) * math.gamma(b + 1) / math.gamma(a + n + b)
            for (a, b), c in sums.items()
            if c
        )

    def evolved_moment(self, kind, weights, n, q):
        """At LO, from Q = 1 GeV."""
        t = 2 / BETA_0 * math.log(math.log(q / LAMBDA) / math.log(1 / LAMBDA))
        kernels = kernel_moments(kind, n)
        mean = sum(weights.get(name, 0) for name in SINGLET) / len(SINGLET)
        non_singlet = {name: weights.get(name, 0) - mean for name in SINGLET}
        moment = math.exp(t * kernels[0, 0]) * self.moment(non_singlet, n)
        if mean == 0 and "g" not in weights:
            return moment
        rates, vectors = np.linalg.eig(kernels)
        start = [self.moment(SINGLET, n), self.moment({"g": 1}, n)]
        singlet, gluon = vectors @ (np.exp(t * rates) * np.linalg.solve(vectors, start))
        return moment + mean * singlet + weights.get("g", 0) * gluon


def questions(rng, kind, order):
    """Pairs of weights and n. Beyond LO they are the first moments that do not change."""
    if order != "LO":
        return [(weights, 1) for weights in (MINUS if kind == "unpolarised" else [T3, T8])]
    pool = [*SINGLES, *MINUS, SINGLET, T3, T8] + ([] if kind == "transversity" else 4 * [{"g": 1}])
    chosen = [pool[i] for i in rng.choice(len(pool), 8, replace=False)]
    if kind == "unpolarised":
        return [
            (w, rng.uniform(0.85, 1.5) if w in MINUS else rng.choice([2, rng.uniform(1.7, 3)]))
            for w in chosen
        ]
    return [(w, 1 if rng.random() < 0.75 else rng.uniform(0.9, 2)) for w in chosen]


def cases(seed: int) -> Iterator[Case]:
    """Without end. Half of the tables lack the input's scale, and a third have been stored."""
    rng = np.random.default_rng(seed)
    theories = 6 * [("polarised", "LO")] + [("transversity", "LO"), ("unpolarised", "LO")]
    theories += [("polarised", "NLO"), ("polarised", "NNLO")]
    theories += [("unpolarised", order) for order in ("NLO", "NNLO", "N3LO")]
    while True:
        kind, order = theories[rng.integers(len(theories))]
        if order == "LO":
            theory, q_start = pf.Theory(order, pf.Lambda(LAMBDA, NF), pf.FixedFlavours(NF), kind=kind), 1.0
        else:
            theory, q_start = pf.Theory(order, kind=kind), 1.4
        start = Start(rng, kind)
        scales = q_start * np.exp(rng.uniform(0, 1, 2) ** 2 * math.log(1000))
        table = pf.evolve(
            theory,
            pf.Input(q_start, start),
            x_min=rng.choice([1e-9, 1e-9, 1e-9, 1e-7, 1e-5, 1e-4]),
            accuracy=rng.choice([None, None, 1e-4]),
            **({"scales": scales} if rng.integers(2) else {"q_max": scales.max()}),
        )
        if rng.integers(3) == 0:
            table = pickle.loads(pickle.dumps(table))
        for weights, n in questions(rng, kind, order):
            q = rng.choice(scales)
            exact = start.evolved_moment(kind, weights, n, q) if order == "LO" else start.moment(weights, n)
            yield Case(table, weights, n, q, exact)
