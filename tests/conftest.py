import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PUBLIC = ROOT.parent / "shared" / "public"
os.environ["MPLBACKEND"] = "agg"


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
def public(monkeypatch):
    if not PUBLIC.is_dir():
        pytest.skip("the published sets and data are not beside the checkout, in ../shared/public")
    monkeypatch.setenv("LHAPDF_DATA_PATH", str(PUBLIC / "lhapdf"))
    return PUBLIC
