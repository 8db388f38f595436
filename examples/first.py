"""A first evolution."""

import partonflow as pf


def xf(x):
    return {
        "u": 5.1072 * x**0.8 * (1 - x) ** 3,
        "d": 3.06432 * x**0.8 * (1 - x) ** 4,
        "g": 2.4 * x**-0.1 * (1 - x) ** 5,
    }


theory = pf.Theory(order="NNLO", alpha_s=pf.AlphaS(0.118, q=91.1876))
table = pf.evolve(theory, pf.Input(1.4, xf))

print(f"xg = {table.xf(0.01, 100, 'g'):.6f} +- {table.error(0.01, 100, 'g'):.0e}")
print(f"F2 = {pf.structure_function(table, 'F2', 0.01, 100):.6f}")
print(f"up quarks = {table.valence_number('u', 100):.4f}")
