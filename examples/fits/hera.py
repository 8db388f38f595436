"""Fits HERA I+II without and with recombination, and draws hera.png and hera-recombination.png.

Give the folder of the data files: docs/fit-examples.md says where to get them.
"""

import json
import sys
from pathlib import Path

import numpy as np
from matplotlib import pyplot

import partonflow as pf
from partonflow import plot

CARD = Path(__file__).with_name("hera.yaml")
# 1/R^2 is in 1/fm^2. Its bound keeps R finite.
RECOMBINATION = [
    "parameters.invR2={value: 1, min: 0.001}",
    "theory.recombination={radius_fm: 1 / sqrt(invR2)}",
]
STRENGTHS = [0.001, 0.5, 1, 1.5, 2, 2.5, 3, 4, 5]
RISE_AT_95_PERCENT = 2.71  # For a one-sided limit.
X = np.geomspace(1e-4, 0.8, 100)


def draw_distributions(axes: pyplot.Axes, fit: pf.FitResult, q2: float) -> None:
    sea = dict.fromkeys(("ubar", "dbar", "sbar", "cbar"), 2 / 20)
    curves = {"$u_v$": "u_v", "$d_v$": "d_v", "$g$ / 20": {"g": 1 / 20}, "sea / 20": sea}
    central, minus, plus = fit.band(
        lambda table: [table.xf(X, q2**0.5, flavours) for flavours in curves.values()],
        accuracy=1e-4,
        x_min=X[0],
        scales=[q2**0.5],
    )
    for label, *parts in zip(curves, central, minus, plus, strict=True):
        plot.band(X, pf.Uncertainty(*parts), label, ylabel="$x f(x, Q)$", axes=axes)
    axes.set_title(f"$Q^2$ = {q2} GeV$^2$")


def draw_data(axes: pyplot.Axes, points: pf.Results) -> None:
    is_largest_set = np.char.find(points.labels, "920") >= 0
    for q2 in (3.5, 12, 60, 650):
        x, data, error, prediction = (
            points[key][is_largest_set & np.isclose(points["Q2"], q2)]
            for key in ("x", "data", "uncertainty", "prediction")
        )
        (line,) = axes.plot(x, prediction, label=f"$Q^2$ = {q2} GeV$^2$")
        axes.errorbar(x, data, error, fmt="o", markersize=3, color=line.get_color())
    axes.set(xscale="log", xlabel="$x$", ylabel=r"$\sigma_r$", title="H1 and ZEUS, $e^+p$ at 318 GeV")
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize="small")


def draw_profile(fit: pf.FitResult, rises: np.ndarray) -> None:
    power = list(fit.parameters).index("Bgp")
    is_steep = np.array([point.parameters[power] < -0.5 for point in fit.profile])
    figure, axes = pyplot.subplots(figsize=(6, 4), layout="constrained")
    for chosen, label in ((~is_steep, "valley of the linear fit"), (is_steep, "steeply negative gluon")):
        axes.plot(np.array(STRENGTHS)[chosen], rises[chosen], "o-", label=label)
    axes.axhline(RISE_AT_95_PERCENT, color="grey", linestyle="--", label="95%, one-sided")
    axes.set(xlabel="$1/R^2$ [fm$^{-2}$]", ylabel=r"$\chi^2 - \chi^2_\mathrm{linear}$")
    figure.legend(loc="outside upper center", ncols=2, frameon=False)
    figure.savefig("hera-recombination.png", dpi=90)


def main(folder: Path) -> None:
    files = "data.files=" + json.dumps(
        [str(path.resolve()) for path in sorted(folder.glob("HERA1+2_*-thexp.dat"))]
    )
    linear = pf.fit(pf.Card.load(CARD, [files]), hessian_tolerance=1)
    print(linear)
    figure, (left, right) = pyplot.subplots(1, 2, figsize=(11.5, 4), layout="constrained")
    draw_distributions(left, linear, 10)
    draw_data(right, linear.comparison.points)
    figure.savefig("hera.png", dpi=90)

    nonlinear = pf.fit(pf.Card.load(CARD, [files, *RECOMBINATION]), profile={"invR2": STRENGTHS})
    print(nonlinear)
    rises = np.array([point.chi2 - nonlinear.chi2 for point in nonlinear.profile])
    lowest = dict(zip(nonlinear.parameters, nonlinear.profile[rises.argmin()].parameters, strict=True))
    start = {name: lowest[name] for name, parameter in nonlinear.parameters.items() if parameter.is_free}
    print(pf.fit(nonlinear.card.with_parameters(start)))
    beyond = np.argmax(rises > RISE_AT_95_PERCENT) + 1
    limit = np.interp(RISE_AT_95_PERCENT, rises[:beyond], STRENGTHS[:beyond])
    print(f"in the valley of the linear fit, at 95%: 1/R^2 < {limit:.2f} / fm^2 and R > {limit**-0.5:.2f} fm")
    draw_profile(nonlinear, rises)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
