"""Section 6.1 of Miyama and Kumano: the brute-force error against NX and NT, with the MRS(G) input.

Errors are the largest relative ones against a solution of the same equations to 1e-8.
"""

import tempfile
import time
from pathlib import Path

import numpy as np

import partonflow as pf

STEPS = [(1000, 10), (1000, 20), (1000, 50), (1000, 200), (1000, 1000), (100, 200), (300, 200), (4000, 200)]
# The paper's ranges of x for the non-singlet, the singlet and the gluon.
X_ENDS = (0.5, 0.5, 0.2)


def solve(folder, nx, nt, solver):
    """The three distributions, and the time of the singlet's run."""
    deck = Path(folder, "fort.10")
    columns = []
    for switches in ("1 1 1 1 1 2 4 1 1", "3 1 1 1 1 2 4 1 2"):
        deck.write_text(f"{switches}\n4 200 0.255 4 0 {nx} {nt} 50 -4 1 0 0\n")
        start = time.perf_counter()
        columns.append(pf.run_bf1(deck, solver).rows[:, 1:])
        seconds = time.perf_counter() - start
    return np.hstack(columns), seconds


def reference(x):
    theory = pf.Theory("NLO", pf.Lambda(0.255), pf.FixedFlavours(4), solution="expanded")
    xf = pf.evolve(theory, pf.preset("mrs-g"), accuracy=1e-8, x_min=1e-4, x_max=0.5, q_max=15).xf(x, 200**0.5)
    antiquarks, gluon, quarks = xf[:, :6].sum(axis=1), xf[:, 6], xf[:, 7:].sum(axis=1)
    return np.column_stack([quarks - antiquarks, quarks + antiquarks, gluon])


def main():
    x = np.logspace(-4, 0, 51)
    exact = reference(x)
    print(f"{'solver':12}{'NX':>6}{'NT':>6}{'non-singlet':>13}{'singlet':>10}{'gluon':>10}{'time/ms':>9}")
    with tempfile.TemporaryDirectory() as folder:
        for solver, (nx, nt) in [*(("brute-force", steps) for steps in STEPS), ("spectral", (1, 1))]:
            values, seconds = solve(folder, nx, nt, solver)
            errors = [
                np.abs(values[x <= end, k] / exact[x <= end, k] - 1).max() for k, end in enumerate(X_ENDS)
            ]
            steps = f"{nx:6}{nt:6}" if solver == "brute-force" else f"{'-':>6}{'-':>6}"
            print(
                f"{solver:12}{steps}{errors[0]:13.1e}{errors[1]:10.1e}{errors[2]:10.1e}{1e3 * seconds:9.1f}"
            )


if __name__ == "__main__":
    main()
