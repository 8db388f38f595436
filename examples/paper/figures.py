"""Redraws Figures 4, 5 and 6 of Miyama and Kumano from the cards beside this file.

usage: python figures.py DATA_FOLDER

The folder holds the plain tables named below. Each panel shows the data within 25% of its x, 12% from
x = 0.1. The ZEUS and H1 data are those of the 1994 run, later than the paper's. The paper's Q2-dependent NMC
points for calcium are not among the data, so Figure 6 has the Q2-averaged ones, one for each x, and none at
x = 0.0085.
"""

import sys
from pathlib import Path

from matplotlib import pyplot

import partonflow as pf
from partonflow import plot

CURVES = {
    "LO": ["theory.order=LO"],
    "NLO": [],
    "NLO with recombination": ["theory.recombination={radius_fm: 1, k_ht: 0}"],
}
PROTON = ["slac_f2p", "bcdms_f2p", "emc_f2p", "nmc_f2p", "e665_f2p", "zeus_f2p_1994", "h1_f2p_1994"]
FIGURES = {
    "figure4": ("$xF_3$", ["LO", "NLO"], ["cdhsw_xf3_fe"]),
    "figure5": ("$F_2^p$", list(CURVES), PROTON),
    "figure6": ("$F_2^{Ca} / F_2^D$ (data averaged over $Q^2$)", list(CURVES), ["ratio_nmc_ca_d"]),
}


def draw(name, label, curves, data_sets, folder):
    cards = {curve: pf.Card.load(Path(__file__).with_name(f"{name}.yaml"), CURVES[curve]) for curve in curves}
    files = [folder / f"{data_set}.csv" for data_set in data_sets]
    # CDHSW's normalisation error is no error of a single point.
    columns = {"sys_norm": "ignore"} if "cdhsw_xf3_fe" in data_sets else {}
    comparison = pf.compare(cards["NLO"], files, q2_min=1, columns=columns)
    print(f"{name}, at NLO\n{comparison}")
    figure = plot.curves_with_data(
        {curve: card.run() for curve, card in cards.items()},
        comparison.points,
        window=lambda x: 0.25 if x < 0.1 else 0.12,
    )
    figure.supylabel(label)
    figure.savefig(f"{name}.png", dpi=100)
    pyplot.close(figure)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    for name, details in FIGURES.items():
        draw(name, *details, Path(sys.argv[1]))
