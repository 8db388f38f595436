"""A pion of two valence quarks at a low scale, evolved to that of the Drell-Yan data. Writes pion.png."""

import numpy as np

import partonflow as pf
from partonflow import plot

Q_MODEL = 0.5
Q_DATA = 5.2


def xf(x):
    valence = 30 * x**3 * (1 - x) ** 2
    return {"u": valence, "dbar": valence}


theory = pf.Theory("NLO", pf.AlphaS(1.0, Q_MODEL))
table = pf.evolve(theory, pf.Input(Q_MODEL, xf, is_proton=False), x_min=1e-8, q_min=2, q_max=Q_DATA)

print(f"valence momentum {2 * table.moment('u_v', 2, Q_DATA):.4f}")
print(f"gluon momentum {table.moment('g', 2, Q_DATA):.4f}")
print(f"all momentum {table.momentum(Q_DATA):.4f}")
figure = plot.against_x(table, Q_DATA, ["g", "u", "ubar"], x=np.linspace(0.02, 0.9, 200))
figure.axes[0].set_xscale("linear")
figure.savefig("pion.png")
