"""The installed library, as programs in C++, C and Fortran find it."""

import os
import shutil
import subprocess

import pytest

import partonflow as pf

needs_fortran = pytest.mark.skipif(not shutil.which("gfortran"), reason="gfortran is not installed")
FORTRAN = "gfortran -std=f2018 -Wall -Werror $(pkg-config --variable=fortran_module partonflow-c)"


@pytest.fixture(scope="module")
def prefix(root, tmp_path_factory):
    """Moved after the installation."""
    place = tmp_path_factory.mktemp("installed")
    subprocess.run(["cmake", "--install", root / "build", "--prefix", "first"], cwd=place, check=True)
    return (place / "first").rename(place / "prefix")


@pytest.fixture
def shell(prefix, root, tmp_path):
    for path in root.glob("examples/first.*"):
        shutil.copy(path, tmp_path)
    paths = {"CMAKE_PREFIX_PATH": str(prefix), "PKG_CONFIG_PATH": str(next(prefix.glob("lib*/pkgconfig")))}

    def call(command):
        return subprocess.check_output(command, shell=True, cwd=tmp_path, text=True, env=os.environ | paths)

    return call


@pytest.fixture(scope="module")
def wanted(root):
    return numbers(subprocess.check_output(root / "build/tests/example-first", text=True))


def numbers(printed):
    return [float(word) for word in printed.split() if word[0].isdigit()]


@pytest.mark.parametrize(
    "command",
    [
        "c++ first.cpp $(pkg-config --cflags --libs partonflow)",
        "cc -std=c99 -Wall -Wextra -pedantic -Werror first.c $(pkg-config --cflags --libs partonflow-c) -lm",
        "cc first.c $(pkg-config --cflags --static --libs partonflow-c | sed "
        "s/-lpartonflow/-l:libpartonflow.a/)",
        pytest.param(f"{FORTRAN} first.f90 $(pkg-config --libs partonflow-c)", marks=needs_fortran),
    ],
)
def test_pkg_config(shell, wanted, command):
    assert numbers(shell(f"{command} && ./a.out")) == wanted


@pytest.mark.parametrize(
    ("language", "source", "target"),
    [
        ("CXX", "first.cpp", "partonflow::partonflow"),
        ("C", "first.c", "partonflow::partonflow m"),
        pytest.param("Fortran", "first.f90", "partonflow::fortran", marks=needs_fortran),
    ],
)
def test_find_package(shell, wanted, tmp_path, language, source, target):
    (tmp_path / "CMakeLists.txt").write_text(
        f"cmake_minimum_required(VERSION 3.22)\nproject(first {language})\nfind_package(partonflow 0.1 "
        "REQUIRED)\n"
        f"add_executable(first {source})\ntarget_link_libraries(first {target})\n"
    )
    shell("cmake -G Ninja -B made && cmake --build made")
    assert numbers(shell("made/first")) == wanted


@needs_fortran
def test_every_procedure_of_the_fortran_module(shell, root):
    shell(
        f"{FORTRAN} -fcheck=bounds,pointer {root}/tests/fortran/module_test.f90 $(pkg-config --libs "
        "partonflow-c)"
    )
    version, gluon = shell("./a.out").split()
    table = pf.Card.parse(shell("cat card.yaml"), ["theory.order=NLO"]).table()
    assert version == pf.__version__ and float(gluon) == pytest.approx(table.xf(0.01, 10, "g"), rel=1e-5)


def test_the_shared_library_exports_all_of_the_public_interface(shell, prefix, root):
    def symbols(command):
        return {line[19:] for line in shell(command).splitlines() if line[16:19] == " T "}

    exported = symbols(f"nm -DC --defined-only {prefix}/lib*/libpartonflow.so")
    defined = symbols(f"nm -C {prefix}/lib*/libpartonflow.a 2>/dev/null")
    public = {
        name for name in defined if name.startswith("partonflow") and "detail::" not in name.split("(")[0]
    }
    assert (
        len(public) > 150
        and {name for name in public if not name.startswith("partonflow_table::")} == exported
    )
    assert pf.__version__ in shell(f"{prefix}/bin/partonflow --version")
