"""Checks that each folder includes only what docs/architecture.md allows it, and keeps to its namespace."""

import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
LAYERS = [
    "settings",
    "numerics",
    "solver",
    "qcd",
    "evolution",
    "observables",
    "text",
    "sets",
    "data",
    "predict",
    "fit",
    "card",
    "bf1",
]
FRONT_ENDS = ["apps", "benchmarks", "c", "examples", "include", "python"]
# The layers without physics may use no other public header, and none of its words.
WITHOUT_PHYSICS = ["numerics", "solver"]
PLAIN_HEADERS = ["partonflow/errors.hpp", "partonflow/notice.hpp", "partonflow/options.hpp"]
PHYSICS_WORDS = re.compile(r"(?i:flavour|quark|gluon|singlet|alpha_s)|\b(?:nf|N*LO|Theory|Order|Kind)\b")


def may_include(folder: str, header: str) -> bool:
    target = header.partition("/")[0]
    if target == "partonflow":
        return folder not in WITHOUT_PHYSICS or header in PLAIN_HEADERS
    if folder in FRONT_ENDS:
        return target == "settings" or target not in [*LAYERS, "..", "src"]
    return target in LAYERS[: LAYERS.index(folder) + 1]


def faults_in(folder: str, text: str) -> list[str]:
    if folder not in LAYERS + FRONT_ENDS:
        return [f"{folder} is no layer; add it here and to docs/architecture.md"]
    headers = re.findall(r'#include "([^"]*)"', text)
    faults = [f"{folder} may not include {header}" for header in headers if not may_include(folder, header)]
    if folder in LAYERS:
        opened = re.findall(r"^namespace (?:partonflow::)?detail\b(?:::inline (\w+))?", text, re.M)
        faults += [
            f"open detail::inline {folder}, not another namespace" for name in opened if name != folder
        ]
    if folder in WITHOUT_PHYSICS:
        code = re.sub(r"//.*", "", text)
        faults += [f"{folder} may not name {word}" for word in sorted(set(PHYSICS_WORDS.findall(code)))]
    return faults


def main() -> int:
    folders = [*(ROOT / "src").iterdir(), *(ROOT / name for name in FRONT_ENDS)]
    faults = [
        f"{path.relative_to(ROOT)}: {fault}"
        for folder in folders
        for path in sorted(folder.rglob("*.[ch]pp"))
        for fault in faults_in(folder.name, path.read_text())
    ]
    print(*faults, sep="\n", end="\n" if faults else "")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
