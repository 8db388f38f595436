"""The README and the tutorial from top to bottom, and that the rest of the manual is current."""

import os
import re
import subprocess
import sys

import manual
import pytest
import set_server
import toy_sets
from matplotlib import pyplot


@pytest.fixture
def follow(root, tmp_path, monkeypatch, capsys):
    """Runs a page's blocks in order. A comment after a `print` is what it must print."""
    tools = tmp_path / "bin"
    tools.mkdir()
    (tools / "partonflow").symlink_to(root / "build/partonflow")
    (tools / "partonflow-plot").write_text(
        f'#!/bin/sh\nexec "{sys.executable}" -m partonflow._plot_command "$@"\n'
    )
    (tools / "partonflow-plot").chmod(0o755)
    (tmp_path / "examples").symlink_to(root / "examples")
    monkeypatch.setenv("PATH", f"{tools}:{os.environ['PATH']}")
    monkeypatch.chdir(tmp_path)

    def run_shell(code):
        # The tests of `make test-install` run the line that installs.
        for command in (
            one for one in manual.commands(code) if one not in (manual.INSTALLS, manual.RUNS_THE_TESTS)
        ):
            place = root if command.startswith("make ") else tmp_path
            done = subprocess.run(command, shell=True, cwd=place, capture_output=True, text=True)
            assert done.returncode == 0 and "partonflow: warning" not in done.stderr, done.stderr

    def run(page):
        names = {}
        for language, code, prose in manual.blocks(root / page):
            assert language in ("python", "sh", "yaml")
            if language == "yaml":
                (tmp_path / re.search(r"Save this as `(.*?)`", prose)[1]).write_text(code)
            elif language == "sh":
                run_shell(code)
            else:
                exec(compile(code, page, "exec"), names)
                stated = re.findall(r"(?m)^print\(.*?(?:  # (.*))?$", code)
                printed = capsys.readouterr().out.splitlines()
                assert [text or line for text, line in zip(stated, printed, strict=True)] == printed
        pyplot.close("all")
        return names

    return run


def test_the_readme(follow, tmp_path, server):
    follow("README.md")
    assert (tmp_path / "lead.png").exists() and (tmp_path / "result.csv").exists() and server.requests == []


def test_the_tutorial(follow, tmp_path, tmp_path_factory, server):
    stand_in = tmp_path_factory.mktemp("published") / "CT18NNLO"
    toy_sets.write(stand_in)
    server.answers["/CT18NNLO.tar.gz"] = set_server.archive(set_server.files_of(stand_in))
    names = follow("docs/tutorial.md")
    assert names["evolved"].xf(0.01, 10, "g") == pytest.approx(toy_sets.evolved().xf(0.01, 10, "g"), rel=1e-3)
    assert {path.stem for path in tmp_path.glob("*.png")} == {"partons", "proton", "fit", "gluon"}


def test_the_fit_without_a_card(root, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(manual.blocks(root / "docs/fit-problems.md")[0][1], names)
    power = names["result"].parameters["Bg"]
    assert abs(power.value + 0.1) < power.error and names["result"].residual_chi2 < 1


def test_the_python_reference_is_current(root):
    made = subprocess.check_output([sys.executable, root / "scripts/python_reference.py"], text=True)
    assert made == (root / "docs/python-reference.md").read_text(), "run: make reference"


def test_every_link_leads_somewhere(root):
    def anchors(page):
        headings = re.findall(r"(?m)^#+ (.*)", page.read_text())
        return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}

    for page in [*root.glob("*.md"), *root.glob("docs/*.md")]:
        prose = re.sub(r"(?ms)^```.*?^```", "", page.read_text())
        for path, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", prose):
            target = page.parent / path if path else page
            assert target.exists() and (not anchor or anchor in anchors(target)), (page.name, path, anchor)
