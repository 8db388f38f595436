"""How much recombination lowers the gluon in lead, from a proton-like start. Writes lead.png."""

from dataclasses import replace

import partonflow as pf
from partonflow import plot

start = pf.preset("les-houches")
theory = pf.Theory("NLO", pf.AlphaS(0.35, start.q))
evolver = pf.Evolver(theory, x_min=1e-5, q_max=10, accuracy=1e-4)
linear = evolver.evolve(start)
lead = evolver.with_theory(replace(theory, recombination=pf.Recombination(1.0))).evolve(start.in_nucleus(208))

print(f"gluon ratio at x = 1e-4, Q = 10 GeV: {lead.xf(1e-4, 10, 'g') / linear.xf(1e-4, 10, 'g'):.4f}")
print(f"momentum lost: {linear.momentum(10) - lead.momentum(10):.4f}")
plot.ratio(lead, linear, q=10, label="lead with recombination / without").savefig("lead.png")
