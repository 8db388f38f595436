"""What CMake does about missing libraries. `make test-arm` builds from the real releases."""

import subprocess

import pytest


@pytest.fixture(scope="module")
def configure(root, tmp_path_factory):
    build = tmp_path_factory.mktemp("build")

    def call(archives, *options):
        hidden = "-DCMAKE_DISABLE_FIND_PACKAGE_muparser=ON"
        command = [
            "cmake",
            "-G",
            "Ninja",
            "-S",
            root,
            "-B",
            build,
            hidden,
            f"-DPARTONFLOW_ARCHIVES={archives}",
            *options,
        ]
        done = subprocess.run(command, capture_output=True, text=True)
        return " ".join(done.stderr.split()) if done.returncode else (build / "build.ninja").read_text()

    return call


def test_a_missing_library_comes_from_its_pinned_release_or_the_error_says_how_to_get_it(configure, tmp_path):
    assert "apt-get install libmuparser-dev" in configure(tmp_path, "-DPARTONFLOW_FETCH=NONE")
    assert "as muparser-2.3.4.tar.gz in a folder" in configure(tmp_path, "-DPARTONFLOW_FETCH=MISSING")
    (tmp_path / "muparser-2.3.4.tar.gz").write_text("another release")
    assert "its SHA-256 is" in configure(tmp_path)
    (tmp_path / "src").mkdir()
    (tmp_path / "src/muParser.cpp").touch()
    rules = configure(tmp_path, f"-DFETCHCONTENT_SOURCE_DIR_MUPARSER={tmp_path}")
    (archive,) = (line for line in rules.splitlines() if line.startswith("build libpartonflow.a:"))
    assert "muParser.cpp.o" in archive and "libmuparser" not in rules
