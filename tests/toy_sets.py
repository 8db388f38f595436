"""Small LHAPDF sets, written without the product's writer."""

import numpy as np
import yaml

import partonflow as pf

START = 1.4
MASSES = pf.VariableFlavours(1.5, 4.5, np.inf)
THEORY = pf.Theory("NLO", pf.AlphaS(0.118), MASSES)
X = np.concatenate([np.geomspace(1e-6, 0.1, 40, endpoint=False), np.linspace(0.1, 1, 37)])
CODES = [-6, -5, -4, -3, -2, -1, 21, 1, 2, 3, 4, 5, 6]


def evolved(theory=THEORY):
    start = pf.Input(START, pf.preset("les-houches"))
    return pf.evolve(theory, start, x_min=1e-6, q_max=100)


def _line(numbers):
    return " ".join(f"{number:.8e}" for number in numbers)


def write(folder, theory=THEORY, factors=(1,), member_keys=None, photon=False, x=X, **changes):
    """Member i is ``factors[i]`` times one evolved table. A key that is changed to None is left out."""
    table = evolved(theory)
    blocks = [np.geomspace(*ends) for ends in ((START, 1.5, 4), (1.5, 4.5, 12), (4.5, 100, 16))]
    scales = [(q, table.nf(block[1])) for block in blocks for q in block]
    keys = {
        "Format": "lhagrid1",
        "NumMembers": len(factors),
        "Flavors": CODES + [22] * photon,
        "OrderQCD": ("LO", "NLO", "NNLO").index(theory.order),
        "FlavorScheme": "variable",
        "NumFlavors": 5,
        **dict(MDown=0, MUp=0, MStrange=0, MCharm=1.5, MBottom=4.5, MTop=175, MZ=91.1876),
        "AlphaS_MZ": table.alpha_s(91.1876),
        "AlphaS_Type": "ipol",
        "AlphaS_Qs": [float(q) for q, _ in scales],
        "AlphaS_Vals": [table.alpha_s(*scale) for scale in scales],
        **changes,
    }
    folder.mkdir()
    given = {key: value for key, value in keys.items() if value is not None}
    (folder / f"{folder.name}.info").write_text(yaml.safe_dump(given, default_flow_style=None))
    inside = np.minimum(x, 1)[:, None]
    grids = [table.xf(inside, block, nf=table.nf(block[1])).reshape(-1, 13) for block in blocks]
    for number, factor in enumerate(factors):
        lines = [f"{key}: {value}" for key, value in ((member_keys or {}) if number else {}).items()]
        lines += ["Format: lhagrid1", "---"]
        for block, grid in zip(blocks, grids, strict=True):
            values = np.column_stack([factor * grid, 0.001 * grid[:, 6]]) if photon else factor * grid
            lines += [_line(x), _line(block), " ".join(map(str, CODES + [22] * photon))]
            lines += [*map(_line, values), "---"]
        (folder / f"{folder.name}_{number:04d}.dat").write_text("\n".join(lines) + "\n")
    return pf.PdfSet(folder)


def departure(got, want, floor=1e-2):
    """By the measure of the accuracy."""
    return np.max(abs(got - want) / np.maximum(abs(want), floor * abs(want).max(axis=-1, keepdims=True)))
