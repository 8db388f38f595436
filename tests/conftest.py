import os
import subprocess
from pathlib import Path

import pytest
import set_server

ROOT = Path(__file__).resolve().parents[1]
PUBLIC = ROOT.parent / "shared" / "public"
os.environ["MPLBACKEND"] = "agg"
# No test may reach LHAPDF's server, or see the user's own downloads.
os.environ["PARTONFLOW_SET_URL"] = (ROOT / "build/no-server").as_uri()
os.environ["XDG_DATA_HOME"] = str(ROOT / "build/no-downloads")


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def program():
    return str(ROOT / "build" / "partonflow")


@pytest.fixture
def run(program, tmp_path):
    """Runs the program in an empty folder, and checks its exit status."""

    def call(*arguments, status=0, **options):
        options = {"stdout": subprocess.PIPE, "timeout": 120, **options}
        done = subprocess.run(
            [program, *map(str, arguments)], cwd=tmp_path, stderr=subprocess.PIPE, text=True, **options
        )
        assert done.returncode == status, done.stderr
        return done

    return call


@pytest.fixture
def experiment(tmp_path):
    from pseudo_data import Experiment  # The tests of an installation run without the package.

    made = Experiment(tmp_path)
    made.measure()
    return made


@pytest.fixture
def public(monkeypatch):
    if not PUBLIC.is_dir():
        pytest.skip("the published sets and data are not beside the checkout, in ../shared/public")
    monkeypatch.setenv("LHAPDF_DATA_PATH", str(PUBLIC / "lhapdf"))
    return PUBLIC


@pytest.fixture
def server(monkeypatch, tmp_path):
    """Stands in for LHAPDF's. Downloads go to tmp_path/home/LHAPDF."""
    with set_server.serving() as running:
        monkeypatch.setenv("PARTONFLOW_SET_URL", running.url)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "home"))
        monkeypatch.delenv("LHAPDF_DATA_PATH", raising=False)
        yield running
