"""Makes a small PineAPPL grid, turns it into an FK table, and predicts with both. It needs pineappl.

The grid is a toy: quark-antiquark and gluon-gluon fusion at 13 TeV with constant weights, in bins of
rapidity.
"""

import numpy as np
import pineappl
from pineappl.boc import BinsWithFillLimits, Channel, Kinematics, Order, ScaleFuncForm, Scales
from pineappl.convolutions import Conv, ConvType
from pineappl.interpolation import Interp, MappingMethod, ReweightingMethod

import partonflow as pf

SQRT_S = 13000
EDGES = [0.0, 1.0, 2.0, 3.0]
PROTON = Conv(ConvType(polarized=False, time_like=False), 2212)


def make_grid() -> pineappl.grid.Grid:
    in_q2 = Interp(3e3, 2e4, 5, 3, ReweightingMethod.NoReweight, MappingMethod.ApplGridH0)
    in_x = Interp(1e-4, 1, 30, 3, ReweightingMethod.ApplGridX, MappingMethod.ApplGridF2)
    quarks = [([sign * quark, -sign * quark], 1.0) for quark in range(1, 6) for sign in (1, -1)]
    grid = pineappl.grid.Grid(
        pid_basis=pineappl.pids.PidBasis.Pdg,
        channels=[Channel(quarks), Channel([([21, 21], 1.0)])],
        orders=[Order(0, 2, 0, 0, 0), Order(2, 2, 0, 0, 0)],
        bins=BinsWithFillLimits.from_fill_limits(EDGES),
        convolutions=[PROTON, PROTON],
        interpolations=[in_q2, in_x, in_x],
        kinematics=[Kinematics.Scale(0), Kinematics.X(0), Kinematics.X(1)],
        scale_funcs=Scales(ScaleFuncForm.Scale(0), ScaleFuncForm.Scale(0), ScaleFuncForm.NoScale(0)),
    )
    for mass in np.linspace(70, 110, 5):
        for y in np.linspace(0.05, 2.95, 30):
            point = [mass**2, mass / SQRT_S * np.exp(y), mass / SQRT_S * np.exp(-y)]
            grid.fill(0, y, 0, point, 1e-7)
            grid.fill(1, y, 1, point, 1e-7)  # With two powers of alpha_s.
    return grid


grid = make_grid()
start = pf.preset("les-houches")
evolver = pf.Evolver(pf.Theory("NNLO"), accuracy=1e-6, x_min=9e-5, q_max=200)
operator = pf.Operator(evolver, start)
fk = pf.fk_table(grid, operator)
fk.write_lz4("toy-fk.pineappl.lz4")

# The grid takes the evolved distributions, and the FK table those at the start.
table = evolver.evolve(start)
from_grid = grid.convolve([PROTON], [table.xfxQ2], table.alphasQ2)
from_fk = fk.convolve([PROTON], [lambda pid, x, q2: start(x)[6 if pid == 21 else 6 + pid]])

print("rapidity   grid         FK table     relative difference")
for low, high, one, other in zip(EDGES, EDGES[1:], from_grid, from_fk, strict=False):
    print(f"{low:g}-{high:g}        {one:.6e} {other:.6e} {other / one - 1:.1e}")
