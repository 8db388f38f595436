"""The program as a user meets it: formats, exit statuses, limits and faults."""

import csv
import json
import os
import pty
import resource
import signal
import subprocess
import time

import pytest
import yaml

import partonflow as pf

CARD = "theory: {order: LO}\ninput: {preset: mrs-g}\noutput: {Q: [5, 10], x: [0.01, 0.1], columns: [g, u]}\n"
DECK = "3 1 1 1 2 2 4 1 2\n4 200 0.255 4 0 1000 200 50 -4 1 0 0\n"


@pytest.fixture(autouse=True)
def card(tmp_path):
    (tmp_path / "card.yaml").write_text(CARD)


def contents(folder):
    return {path: path.read_bytes() if path.is_file() else None for path in folder.rglob("*")}


def capped(**limits):
    def apply():
        for name, value in limits.items():
            resource.setrlimit(getattr(resource, f"RLIMIT_{name}"), (value, value))

    return apply


def test_csv_and_json_hold_the_same_with_q_outer(run, tmp_path):
    piped = run("evolve", "card.yaml", "--errors").stdout
    run("evolve", "card.yaml", "--errors", "-o", "out.json")
    document = json.loads((tmp_path / "out.json").read_text())
    names, *rows = csv.reader(line for line in piped.splitlines() if not line.startswith("#"))
    assert names == document["columns"] == ["x", "Q", "g", "g_error", "u", "u_error"]
    assert [list(map(float, row)) for row in rows] == document["rows"]
    assert [row[:2] for row in document["rows"]] == [[0.01, 5], [0.1, 5], [0.01, 10], [0.1, 10]]
    assert f"# partonflow: {pf.__version__}\n" in piped
    assert "# theory.alpha_s: {value: 0.118, Q: 91.1876, nf: 5}\n" in piped


def test_a_terminal_gets_an_aligned_table(run):
    ours, theirs = pty.openpty()
    run("evolve", "card.yaml", stdout=theirs)
    os.write(theirs, b"\0")  # The text may arrive in parts.
    shown = b""
    while not shown.endswith(b"\0"):
        shown += os.read(ours, 9999)
    table = [line for line in shown[:-1].decode().splitlines() if not line.startswith("#")]
    assert table[0].split() == ["x", "Q", "g", "u"]
    assert len(table) == 5 and len(set(map(len, table))) == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["evolve", "none.yaml"], "none.yaml: cannot open"),
        (["evolve", "card.yaml", "--set", "theory.ordr=NLO"], "did you mean 'order'"),
        (["evolve", "card.yaml", "--set", "output.Q=0.05"], "Landau pole"),
        (["evolve", "card.yaml", "--set", "order"], "key=value"),
        (["evolve", "card.yaml", "--format", "lhapdf", "-o", "../out"], "no '..'"),
        (["bf1"], "fort.10: cannot open"),
        (["check", "Nothing"], "LHAPDF_DATA_PATH"),
        (["compare", "card.yaml", "card.yaml"], "card.yaml"),
    ],
)
def test_bad_input_gets_status_2_and_one_message(run, arguments, message):
    done = run(*arguments, status=2)
    assert done.stdout == "" and done.stderr.count("\n") == 1 and message in done.stderr


def test_bad_usage_gets_status_2(run):
    assert "subcommand" in run(status=2).stderr
    assert "spectral" in run("bf1", "--solver", "quick", status=2).stderr
    assert pf.__version__ in run("--version").stdout


def test_a_blow_up_gets_status_1_and_its_place(run):
    changes = ["--set", "theory.recombination.radius_fm=0.05", "--set", "output.Q=0.6"]
    assert "blows up at x = 0.01, Q = " in run("evolve", "card.yaml", *changes, status=1).stderr


def test_bf1_writes_both_files_and_keeps_them_after_a_bad_deck(run, tmp_path):
    (tmp_path / "fort.10").write_text(DECK)
    done = run("bf1")
    assert done.stderr.count("\n") == 1 and "NX and NT were not needed" in done.stderr
    lines = (tmp_path / "fort.11").read_text().splitlines()
    assert lines[0].split()[:4] == ["IOUT=", "3", "INPUT=", "1"]
    assert lines[6].split() == ["0.000100", "18.098897", "65.322370"]
    (tmp_path / "fort.10").write_text(DECK.replace("0.255 4", "0.255 9"))
    before = contents(tmp_path)
    assert "NF is 9; it must be a whole number from 3 to 6" in run("bf1", status=2).stderr
    assert contents(tmp_path) == before and tmp_path / "fort.12" in before


@pytest.mark.parametrize(
    "text",
    [
        lambda: "#" * 5_000_000,
        lambda: "a: " + "[" * 1_000_000,
        lambda: "- " * 100_000,
        lambda: "a0: &a0 [x]\n" + "".join(f"a{k + 1}: &a{k + 1} [{f'*a{k},' * 9}]\n" for k in range(20)),
        lambda: "input: {Q: 2, formula: {g: x" + "+x" * 500_000 + "}}",
        lambda: CARD.replace("[5, 10]", "{from: 5, to: 9, points: 1e6}"),
    ],
    ids=["size", "brackets", "indentation", "aliases", "formula", "points"],
)
def test_a_card_past_a_limit_is_refused_in_little_memory_and_time(run, tmp_path, text):
    (tmp_path / "card.yaml").write_text(text())
    done = run("evolve", "card.yaml", status=2, preexec_fn=capped(AS=200 << 20, CPU=5))
    assert "limit" in done.stderr and len(done.stderr) < 400


@pytest.mark.parametrize("output", [["-o", "out.csv"], ["-o", "Set", "--format", "lhapdf"]])
def test_a_full_disk_keeps_the_old_result(run, tmp_path, output):
    run("evolve", "card.yaml", *output)
    before = contents(tmp_path)
    done = run(
        "evolve", "card.yaml", "--set", "theory.order=NLO", *output, status=1, preexec_fn=capped(FSIZE=100)
    )
    assert "cannot write" in done.stderr and contents(tmp_path) == before


def test_a_closed_pipe_or_a_full_device_is_reported(run):
    read_end, write_end = os.pipe()
    os.close(read_end)
    assert "standard output" in run("evolve", "card.yaml", status=1, stdout=write_end).stderr
    assert "No space left" in run("evolve", "card.yaml", "-o", "/dev/full", status=1).stderr


def test_ctrl_c_keeps_the_old_set(run, program, tmp_path):
    for name in ("Source", "Set"):
        run("evolve", "card.yaml", "-o", name, "--format", "lhapdf")
    (tmp_path / "card.yaml").write_text(f"input: {{lhapdf: Source, member: {[0] * 39}}}")
    before = contents(tmp_path)
    process = subprocess.Popen(
        [program, "evolve", "card.yaml", "-o", "Set", "--format", "lhapdf"], cwd=tmp_path
    )
    while process.poll() is None and not any(tmp_path.glob(".partonflow-*/*.dat")):
        time.sleep(0.005)
    process.send_signal(signal.SIGINT)
    assert process.wait() == 130 and contents(tmp_path) == before


def test_names_and_descriptions_stay_text(run, tmp_path):
    text = 'a: "b",=SUM(1)\n# [c] é \\ {d}'
    change = ["--set", f"description={json.dumps(text)}"]
    run("evolve", "card.yaml", *change, "-o", "out.json")
    assert json.loads((tmp_path / "out.json").read_text())["settings"]["description"] == text
    run("evolve", "card.yaml", *change, "-o", "Set", "--format", "lhapdf")
    assert yaml.safe_load((tmp_path / "Set/Set.info").read_text())["SetDesc"] == text
    (tmp_path / '=1+1,"x".csv').write_text("# observable: F2 proton\nx,Q2,value,stat\n0.1,10,0.4,0.1\n")
    rows = list(csv.reader(run("compare", "card.yaml", '=1+1,"x".csv', *change).stdout.splitlines()))
    assert rows[-1][0] == '\'=1+1,"x"' and all(row[0].startswith("#") for row in rows[:-2])
    assert not any(cell.startswith("=") for row in rows for cell in row)


def test_compare_prints_a_summary_beside_its_file(run, tmp_path):
    (tmp_path / "data.csv").write_text("x Q2 F2 stat\n0.1 10 0.4 0.1\n0.5 10 0.1 0.1\n")
    assert "--observable" in run("compare", "card.yaml", "data.csv", status=2).stderr
    flags = ["--observable", "F2", "--target", "proton", "--x-max", 0.4, "-o", "out.json"]
    assert "uncorrelated" in run("compare", "card.yaml", "data.csv", *flags).stdout
    assert list(pf.read_results(tmp_path / "out.json")["x"]) == [0.1]


def test_no_output_replaces_an_input(run, tmp_path):
    (tmp_path / "rows.txt").write_text("x g\n0.001 3\n0.01 2\n0.1 1\n0.5 0.1\n1 0\n")
    (tmp_path / "data.csv").write_text("# observable: F2 proton\nx,Q2,value,stat\n0.1,10,0.4,0.1\n")
    (tmp_path / "link.csv").symlink_to("card.yaml")
    run("evolve", "card.yaml", "-o", "Set", "--format", "lhapdf")
    before = contents(tmp_path)
    from_set = ["evolve", "card.yaml", "--set", "input={lhapdf: ./Set}", "-o"]
    for arguments in (
        ["evolve", "card.yaml", "-o", "./card.yaml"],
        ["evolve", "card.yaml", "-o", "link.csv"],
        ["evolve", "card.yaml", "--set", "input={table: rows.txt, Q: 2}", "-o", "rows.txt"],
        ["compare", "card.yaml", "data.csv", "-o", "data.csv"],
        [*from_set, "Set/Set.info"],
        [*from_set, "Set", "--format", "lhapdf"],
    ):
        assert "this run reads" in run(*arguments, status=2).stderr
    assert "plot" in run("evolve", "card.yaml", "-o", "figure.PNG", status=2).stderr
    assert contents(tmp_path) == before


def test_a_description_may_be_empty(run):
    assert run("evolve", "card.yaml", "--set", 'description=""').stdout == run("evolve", "card.yaml").stdout


@pytest.mark.parametrize(
    "second_record",
    [
        "4,200,0.255,4,,1000,200,50,-4,1,0,0",
        "4 200 0.255 4 0 1000 200 50 -4 1 /",
        "4,200 255d-3 4 0 1000 200 50 -4 1 0 0",
    ],
)
def test_a_deck_may_be_any_list_that_fortran_reads(run, tmp_path, second_record):
    tables = []
    for deck in (DECK, f"{DECK.splitlines()[0]}\n{second_record}\n"):
        (tmp_path / "fort.10").write_text(deck)
        run("bf1", "fort.10")
        tables.append((tmp_path / "fort.11").read_text().splitlines()[5:])
    assert tables[0] == tables[1]
    (tmp_path / "fort.10").write_text(DECK.replace("0.255", ",,"))
    assert "DLAM" in run("bf1", "fort.10", status=2).stderr


def test_formulas_refuse_chained_comparisons_and_keep_beta_finite():
    def value(formula):
        return pf.Card.parse(CARD, [f"output.define.y='{formula}'", "output.columns=y"]).run()["y"]

    assert list(value("0.05 < x && x < 0.5")) == [0, 1, 0, 1]
    assert value("beta(100, 100)") == pytest.approx(2.2087607e-61, rel=1e-7, abs=0)
    with pytest.raises(pf.InputError, match="&&"):
        value("0.05 < x < 0.5")
