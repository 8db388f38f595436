"""Draws the output of ``partonflow-bench --curves``.

usage: partonflow-bench --curves | python plot_curves.py FIGURE
"""

import csv
import sys

from matplotlib import pyplot


def main() -> None:
    rows = list(csv.DictReader(sys.stdin))
    figure, axes = pyplot.subplots(layout="constrained")
    for colour, code in (("C0", "partonflow"), ("C1", "HOPPET")):
        own = [row for row in rows if row["code"] == code]
        errors = [float(row["error"]) for row in own]
        for way, style in (("direct", "o-"), ("cached", "s--")):
            times = [1e3 * float(row[way]) for row in own]
            axes.loglog(times, errors, style, color=colour, label=f"{code}, {way}")
    axes.set(xlabel="time for one evolution [ms]", ylabel="largest relative error")
    axes.grid(alpha=0.25)
    axes.legend()
    figure.savefig(sys.argv[1])


if __name__ == "__main__":
    main()
