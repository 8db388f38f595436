"""Redraws Figures 4, 5 and 6 of Miyama and Kumano from the cards beside this file.

usage: python figures.py DATA_FOLDER

The folder holds the plain tables named below. figure4.png, figure5.png and figure6.png have the paper's
panels, with each experiment's nearest bin in x. The files ending in -all.png have every point. All curves are
at the data's own x, and start where the cards do; points at lower Q2 are shown without one. Below Q2 = 4
GeV2, MRS(G) is evolved backwards, and at small x its F2 soon turns negative: figure5-all.png ends each curve
before that.

The ZEUS and H1 data are those of the 1994 run, later than the paper's. For calcium, the paper has NMC's
points in bins of Q2. Those are not among these data, which have one mean Q2 for each x.
"""

import sys
import warnings
from pathlib import Path

import numpy as np
from matplotlib import pyplot

import partonflow as pf
from partonflow import plot

CURVES = {
    "NLO": [],
    "LO": ["theory.order=LO"],
    "NLO with recombination": ["theory.recombination={radius_fm: 1, k_ht: 0}"],
}
PROTON = ["slac_f2p", "bcdms_f2p", "emc_f2p", "nmc_f2p", "e665_f2p", "zeus_f2p_1994", "h1_f2p_1994"]
CALCIUM = ["ratio_nmc_ca_d", "ratio_e665_ca_d", "ratio_e139_ca_d"]
FIGURES = {
    "figure4": ("$xF_3$", ["NLO", "LO"], ["cdhsw_xf3_fe"]),
    "figure5": ("$F_2^p$", list(CURVES), PROTON),
    "figure6": (r"$F_2^\mathrm{Ca} / F_2^\mathrm{D}$", list(CURVES), CALCIUM),
}


def draw_against_x(
    cards: dict[str, pf.Card], data: list[pf.DataSet], files: list[Path], label: str
) -> pyplot.Figure:
    """For data with one point at each x: the predictions are at each point's own x and Q2."""
    figure, axes = pyplot.subplots(figsize=(8, 4.8), layout="constrained")
    for one, marker in zip(data, "os^", strict=True):
        axes.errorbar(one.x, one.value, one.uncertainty, fmt=marker, markersize=4, label=one.experiment)
    for (curve, card), marker in zip(cards.items(), "_x+", strict=True):
        points = pf.compare(card, files).points
        axes.plot(points["x"], points["prediction"], marker, color="black", zorder=3, label=curve)
    axes.set(
        xscale="log",
        xlabel="$x$",
        ylabel=label,
        title="Predictions for the points with $Q^2 \\geq$ 0.8 GeV$^2$",
    )
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    return figure


def draw(name: str, label: str, curves: list[str], data_sets: list[str], folder: Path) -> None:
    files = [folder / f"{data_set}.csv" for data_set in data_sets]
    # CDHSW's normalisation error is no error of a single point.
    columns = {"sys_norm": "ignore"} if "cdhsw_xf3_fe" in data_sets else {}
    data = [pf.read_data(file, columns=columns) for file in files]
    path = Path(__file__).with_name(f"{name}.yaml")
    own_x = f"output.x={np.unique(np.concatenate([one.x for one in data])).tolist()}"
    cards = {curve: pf.Card.load(path, [own_x, "accuracy=1e-3", *CURVES[curve]]) for curve in curves}
    print(f"{name}, at NLO\n{pf.compare(cards['NLO'], files, q2_min=1, columns=columns)}")

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pf.ResultWarning)  # They are printed with their curve's name.
        results = {curve: card.run() for curve, card in cards.items()}
    for curve, found in results.items():
        for warning in found.warnings:
            print(f"warning for {curve}: {warning}")
    papers_x = np.unique(pf.Card.load(path).run()["x"])
    plot.stacked(results, data, near=papers_x, label=label).savefig(f"{name}.png", dpi=100)
    whole = (
        draw_against_x(cards, data, files, label)
        if data_sets == CALCIUM
        else plot.stacked(results, data, label=label)
    )
    whole.savefig(f"{name}-all.png", dpi=100)
    pyplot.close("all")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    for name, details in FIGURES.items():
        draw(name, *details, Path(sys.argv[1]))
