"""The Python package as users install it. `make test-install` builds the wheel first."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import manual
import pytest

BUNDLED = ("libfmt", "libmuparser", "libyaml-cpp")


def shell(command, folder, venv, **variables):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    environment |= {"PATH": f"{venv}/bin:{os.environ['PATH']}", **variables}
    done = subprocess.run(["sh", "-ec", command], cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def wheel(root):
    return max((root / "dist").glob("partonflow-*manylinux*.whl"), key=lambda path: path.stat().st_mtime)


@pytest.fixture(scope="module")
def venv(wheel, tmp_path_factory):
    made = tmp_path_factory.mktemp("venv")
    subprocess.run([sys.executable, "-m", "venv", made], check=True)
    shell(f"pip install --quiet --no-compile {wheel}", made, made)
    return made


def test_the_wheel_brings_numpy_alone_and_its_libraries_licences(wheel, venv, tmp_path):
    installed = {line.split("==")[0] for line in shell("pip list --format=freeze", tmp_path, venv).split()}
    assert installed - {"pip", "setuptools"} == {"numpy", "partonflow"}
    licences = {Path(name).stem for name in zipfile.ZipFile(wheel).namelist() if "/licenses/bundled/" in name}
    assert {"eigen", "fmt", "muparser", "nanobind", "yaml_cpp"} <= licences


def test_the_wheel_loads_none_of_the_systems_copies(venv, tmp_path):
    loaded = shell(
        """python -c 'import partonflow; print(open("/proc/self/maps").read())'""", tmp_path, venv
    ).split()
    assert all(path.startswith(str(venv)) for path in loaded if Path(path).name.startswith(BUNDLED))
    assert any("partonflow/_core" in path and path.startswith(str(venv)) for path in loaded)


def test_the_wheel_works_where_those_are_hidden(root, venv, tmp_path):
    if subprocess.run("unshare --map-root-user --mount true", shell=True).returncode != 0:
        pytest.skip("hiding files needs a mount namespace, which is not allowed here")
    copies = {path.resolve() for name in BUNDLED for path in Path("/usr/lib").glob(f"*/{name}.so*")}
    script = [f"mount --bind /dev/null {path}" for path in copies]
    # The plain build shows that they are hidden.
    script += [f"if {root}/build/partonflow --version; then exit 1; fi"] * bool(copies)
    script += [
        f"partonflow evolve {root}/examples/les-houches.yaml -o out.csv",
        f"python {root}/examples/first.py",
    ]
    (tmp_path / "hidden.sh").write_text("\n".join(script))
    assert "up quarks = 2.0000" in shell("unshare --map-root-user --mount sh -e hidden.sh", tmp_path, venv)


def test_the_readmes_way_to_install(root, tmp_path):
    (_, first, _), (_, example, _), *_ = manual.blocks(root / "README.md")
    assert manual.INSTALLS in manual.commands(first)
    # In the wheel's own environment and build folder, nothing is compiled twice.
    # To pip, "0" means no isolation.
    venv = root / "build/wheel/venv"
    shell(manual.INSTALLS, root, venv, SKBUILD_BUILD_DIR="build/wheel/cmake", PIP_NO_BUILD_ISOLATION="0")
    (tmp_path / "example.py").write_text(example)
    assert "R = 1.000" in shell("python example.py", tmp_path, venv)
    shell(
        f"partonflow evolve {root}/examples/les-houches.yaml -o a.csv; partonflow-plot a.csv -o a.png",
        tmp_path,
        venv,
    )
    assert (tmp_path / "a.png").exists()
