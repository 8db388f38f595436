"""Fits NMC's nuclear ratios without and with recombination, and draws nuclei.png.

Give the folder of the data files: docs/fit-examples.md says where to get them.
"""

import json
import sys
from pathlib import Path

import numpy as np
from matplotlib import pyplot

import partonflow as pf

CARD = Path(__file__).with_name("nuclei.yaml")
THEORIES = {"linear": [], "with recombination": ["theory.recombination={radius_fm: 1}"]}
FILES = {"ratio_nmc_ca_d.csv": 0.004, "ratio_nmc_sn_c_q2.csv": 0.002}  # With their normalisation errors.
TIN_BINS = (0.0125, 0.025, 0.055)


def draw(panels: list[pyplot.Axes], points: pf.Results, label: str, with_data: bool) -> None:
    is_tin = np.char.find(points.labels, "sn_c") >= 0
    views = [
        (~is_tin, "x", "Ca / D"),
        *((is_tin & (points["x"] == x), "Q2", f"Sn / C at $x$ = {x}") for x in TIN_BINS),
    ]
    for axes, (rows, along, title) in zip(panels, views, strict=True):
        place, data, error, prediction = (
            points[key][rows] for key in (along, "data", "uncertainty", "shifted_prediction")
        )
        if with_data:
            axes.errorbar(place, data, error, fmt="o", markersize=3, color="black", label="NMC")
        axes.plot(place, prediction, label=label)  # With the fitted normalisation.
        axes.set(
            xscale="log" if along == "x" else "linear",
            xlabel="$x$" if along == "x" else "$Q^2$ [GeV$^2$]",
            ylabel="ratio of $F_2$",
            title=title,
        )
    panels[0].set_xlim(0.01, 1)


def main(folder: Path) -> None:
    files = [
        {"file": str(folder.resolve() / name), "normalisation_error": error} for name, error in FILES.items()
    ]
    figure, grid = pyplot.subplots(2, 2, figsize=(9, 6), layout="constrained")
    for label, changes in THEORIES.items():
        result = pf.fit(pf.Card.load(CARD, [f"data.files={json.dumps(files)}", *changes]))
        print(f"{label}: {result}")
        draw(list(grid.flat), result.comparison.points, label, with_data=not changes)
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=3, frameon=False)
    figure.savefig("nuclei.png", dpi=90)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
