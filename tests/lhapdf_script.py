"""A script for LHAPDF's Python module, on sets that it writes itself.

test_lhapdf.py runs it with partonflow.lhapdf. With the real library, `python lhapdf_script.py >
lhapdf_answers.json` records the answers; those here are LHAPDF 6.5.3's. Its wrapper returns the results of
`uncertainty` and `errorInfo` as pointers to the stack, so it was changed to keep them on the heap.
"""

import json
import os
import tempfile
from pathlib import Path

import numpy as np

CODES = [-3, -2, -1, 1, 2, 3, 4, 21, 22]
X = np.concatenate([np.geomspace(1e-5, 0.1, 12, endpoint=False), np.linspace(0.1, 1, 10)])
BLOCKS = [[1.2, 1.3, 1.5], [1.5, 3, 10, 40, 200]]
SETS = {
    "Pairs": {"ErrorType": "hessian+as", "ErrorConfLevel": 90, "NumMembers": 9, "ThresholdCharm": 1.6},
    "Replicas": {"ErrorType": "replicas", "NumMembers": 8, "ForcePositive": 1, "Extrapolator": "nearest"},
    "Symmetric": {"ErrorType": "symmhessian+mc*#mb+$mu", "NumMembers": 8, "ForcePositive": 2},
}
INSIDE = [(1e-5, 1.2), (3e-4, 1.5), (0.02, 7.0), (0.77, 200.0), (1.0, 10.0)]
OUTSIDE = [
    (1e-7, 5.0),
    (0.3, 1e4),
    (0.95, 1e4),
    (1e-8, 3e3),
    (0.01, 0.7),
    (1e-6, 1.1),
    (0.97, 0.3),
    (0.1, 0.0),
]


def value(code, x, q, member):
    wobble = 1 + 0.05 * np.sin(3.0 * member**2 + code + 7 * x) * (member > 0)
    if code == 21:  # Negative at small x and Q.
        return (3 * x**-0.2 * np.log(q) - 0.3 * x**-0.3) * (1 - x) ** 5 * wobble
    if code == 4:
        return 0.1 * x**-0.2 * (1 - x) ** 7 * np.log(max(q / 1.5, 1)) * wobble
    return (
        (0.1 * x**-0.1 * q**0.2 + 2 * x**0.7 * (code in (1, 2)) / q**0.1) * (1 - x) ** 3 * wobble / abs(code)
    )


def write_set(folder, name, **keys):
    scales = [q for block in BLOCKS for q in block]
    keys = {
        "SetDesc": "A toy for tests",
        "SetIndex": 900000 + 100 * len(name),
        "DataVersion": 2,
        "Flavors": CODES,
        "OrderQCD": 1,
        "FlavorScheme": "variable",
        "NumFlavors": 5,
        **dict(XMin=2e-5, XMax=1, QMin=1.2, QMax=200, MCharm=1.5, MBottom=4.5, MZ=91.2),
        "AlphaS_OrderQCD": 1,
        "AlphaS_Type": "ipol",
        "AlphaS_Qs": scales,
        "AlphaS_Vals": [
            round(float(0.75 / np.log(q / 0.15)) + 0.001 * (k > 2), 8) for k, q in enumerate(scales)
        ],
        **keys,
    }
    (folder / name).mkdir()
    (folder / name / f"{name}.info").write_text("".join(f"{key}: {text}\n" for key, text in keys.items()))
    for member in range(keys["NumMembers"]):
        lines = [
            f"PdfType: {'Error' if member else 'central'}",
            f"PdfDesc: member {member}",
            "Format: lhagrid1",
            "---",
        ]
        for block in BLOCKS:
            lines += [" ".join(f"{one:.8e}" for one in knots) for knots in (X, block)] + [
                " ".join(map(str, CODES))
            ]
            lines += [
                " ".join(f"{value(code, x, q, member):.7e}" for code in CODES) for x in X for q in block
            ] + ["---"]
        (folder / name / f"{name}_{member:04}.dat").write_text("\n".join(lines) + "\n")


def write_sets(folder):
    for name, keys in SETS.items():
        write_set(folder, name, **keys)


def attributes(of, names):
    return {name: getattr(of, name) for name in names.split()}


def refuses(call, *arguments):
    try:
        call(*arguments)
    except RuntimeError:
        return True
    return False


def of_member(pdf):
    points = INSIDE + OUTSIDE
    xs, qs = [0.01, 0.2], [2.0, 50.0]
    return {
        **attributes(pdf, "memberID lhapdfID type description orderQCD xMin xMax q2Min q2Max"),
        "flavours": [pdf.flavors(), [pdf.hasFlavor(code) for code in (0, 4, 5, 21, 22, 11)]],
        "xf": [[pdf.xfxQ(code, x, q) for code in (0, 2, -3, 4, 5, 22)] for x, q in points],
        "xf by Q2": [pdf.xfxQ2(21, x, q * q) for x, q in points],
        "shapes": [
            pdf.xfxQ(0.01, 2),
            pdf.xfxQ2(None, 0.01, 4),
            pdf.xfxQ([1, 21], 0.01, 2),
            pdf.xfxQ(2, xs, qs),
            pdf.xfxQ2((1, 21, 5), np.array(xs), np.array(qs)),
            pdf.xfxQ(xs, qs),
            pdf.xfxQ(np.int64(2), np.float32(0.5), 10),
        ],
        "ranges": [
            [pdf.inRangeX(x), pdf.inRangeQ(q), pdf.inRangeXQ(x, q), pdf.inRangeXQ2(x, q), pdf.inRangeQ2(q)]
            for x, q in points
        ],
        "alpha_s": [pdf.alphasQ(q) for q in (0.5, 1.2, 1.4, 1.5, 91.2, 1e4)] + [pdf.alphasQ2(100)],
        "masses": [[pdf.quarkMass(code), pdf.quarkThreshold(code)] for code in (0, 1, 2, -4, 5, 6, 21)],
        "refuses": [
            refuses(pdf.xfxQ, 21, 1.5, 10),
            refuses(pdf.xfxQ, 21, -0.1, 10),
            refuses(pdf.xfxQ2, 21, 0.1, -1),
        ],
        "info": [pdf.info().get_entry(key) for key in ("Flavors", "MCharm", "PdfType", "MTop", "Nothing")],
        "keys": [pdf.info().has_key("MZ"), pdf.info().has_key_local("MZ"), pdf.set().name],
    }


def of_set(lhapdf, name):
    whole = lhapdf.getPDFSet(name)
    members = lhapdf.mkPDFs(name)
    a, b = ([pdf.xfxQ(code, 0.02, 7) for pdf in members] for code in (21, 2))
    fields = (
        "central errplus errminus errsymm scale errplus_pdf errminus_pdf errsymm_pdf errplus_par "
        "errminus_par "
        "errsymm_par errparts errs errrange errrange_pdf errmin errmax"
    )
    coupling = lhapdf.mkAlphaS(name, 0)
    found = {
        **attributes(whole, "name size errSize description lhapdfID dataversion errorType errorConfLevel"),
        "errors": attributes(whole.errorInfo, "coreType qpartNames nmemCore confLevel errType"),
        "entries": [
            len(whole),
            whole.get_entry("MCharm"),
            whole.get_entry("Nothing", 3),
            whole.has_key("MTop"),
        ],
        "member": of_member(whole.mkPDF(3)),
        "names": [lhapdf.mkPDF(*given).memberID for given in ([name], [f"{name}/2"], [name, 1])],
        "uncertainty": [attributes(whole.uncertainty(a, *level), fields) for level in ([], [-1], [95])],
        "correlation": whole.correlation(a, b),
        "refuses": [
            refuses(whole.uncertainty, a[1:]),
            refuses(lhapdf.mkPDF, name, 99),
            refuses(lhapdf.mkPDF, "Nothing"),
        ],
        "coupling": [
            coupling.type,
            coupling.alphasQ(10),
            coupling.orderQCD(),
            [coupling.numFlavorsQ(q) for q in (1.3, 3, 500)],
        ],
        "weights": [
            lhapdf.weightxQ(21, 0.1, 10, *members[:2]),
            lhapdf.weightxxQ2(1, -1, 0.1, 0.01, 90, *members[:2]),
        ],
    }
    if name != "Replicas":
        found["random"] = [whole.randomValueFromHessian(a, [0.3, -1.2, 0.5], way) for way in (True, False)]
    return found


def answers(lhapdf):
    return {name: of_set(lhapdf, name) for name in SETS}


if __name__ == "__main__":
    import lhapdf

    with tempfile.TemporaryDirectory() as scratch:
        write_sets(Path(scratch))
        os.environ["LHAPDF_DATA_PATH"] = scratch
        lhapdf.setVerbosity(0)
        sets = (f"{json.dumps(name)}: {json.dumps(found)}" for name, found in answers(lhapdf).items())
        print("{\n" + ",\n".join(sets) + "\n}")
