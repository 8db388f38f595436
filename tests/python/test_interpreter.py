"""No call kills the interpreter, or leaves it anything to say at exit."""

import subprocess
import sys

import pytest

WRONG_ARGUMENTS = """
import itertools, warnings
import partonflow as pf

warnings.simplefilter("ignore")
theory, start = pf.Theory("LO"), pf.preset("mrs-g")
evolver = pf.Evolver(theory, accuracy=1e-2, x_min=0.1, q_max=3)
table = evolver.evolve(start)
values = [None, "u", 2.5, [object()], theory, start, table]
calls = [getattr(pf, name) for name in pf.__all__ if name != "write_set"]
calls += [getattr(owner, name) for owner in (table, evolver, start) for name in dir(owner) if name[0] != "_"]
refused = 0
for call in filter(callable, calls):
    for arguments in itertools.chain(*(itertools.product(values, repeat=count) for count in (1, 2, 3))):
        if arguments[:2] == (theory, start):
            continue
        try:
            call(*arguments)
        except Exception:
            refused += 1
assert refused > 10000
"""

KEPT_TO_THE_END = """
import partonflow as pf

def xf(x):
    return {"g": (1 - x) ** 5}

start = pf.Input(2.0, xf)
evolver = pf.Evolver(pf.Theory("LO"), accuracy=1e-2, q_max=3)
operator = pf.Operator(evolver, start)
table = operator.evolve(start)
predictor = pf.Predictor(table, "F2", 0.1, 2.5)
xf.cycle = [start, evolver, operator, table, predictor]
"""

STILL_RUNNING = """
import threading, time
import partonflow as pf

def work():
    while True:
        pf.Evolver(pf.Theory("LO"), q_max=3).evolve_many([pf.Input(2.0, lambda x: {"g": (1 - x) ** 5})] * 4)

threading.Thread(target=work, daemon=True).start()
time.sleep(0.2)
"""


@pytest.mark.parametrize(
    "script", [WRONG_ARGUMENTS, KEPT_TO_THE_END, STILL_RUNNING], ids=["wrong", "kept", "running"]
)
def test_it_ends_in_silence(script, tmp_path):
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, timeout=200
    )
    assert (done.returncode, done.stderr) == (0, "")
