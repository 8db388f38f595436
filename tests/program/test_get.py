"""Downloading sets, from a server on loopback."""

import gzip
import os
import re
import shlex
import signal
import subprocess
import tarfile
import threading
import time

import lhapdf_script
import pytest
from set_server import archive, files_of

import partonflow as pf

PATH = "/Toy.tar.gz"


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("published")
    lhapdf_script.write_set(folder, "Toy", NumMembers=2)
    return files_of(folder / "Toy")


def special(name, kind, target=""):
    info = tarfile.TarInfo(name)
    info.type, info.linkname = kind, target
    return info


@pytest.mark.parametrize("path", [None, "sets::"])
def test_the_error_for_a_missing_set_names_a_command_that_works(server, files, run, monkeypatch, path):
    server.answers[PATH] = archive(files)
    if path:
        monkeypatch.setenv("LHAPDF_DATA_PATH", path)
    card = ["evolve", "/dev/stdin", "--set", "output.Q=[10]", "--set", "output.x=[0.1]"]
    text = "input: {lhapdf: Toy, evolve: false}"
    (command,) = re.findall("'partonflow (get .*?)'", run(*card, input=text, status=2).stderr)
    assert server.requests == []
    done = run(*shlex.split(command))
    assert "100%" in done.stderr and "is now in" in done.stdout and "LHAPDF_DATA_PATH" not in done.stdout
    run(*card, input=text)
    assert "already" in run(*shlex.split(command)).stdout and server.requests == [PATH]


def test_one_call_gives_the_set(server, files, tmp_path, capsys):
    odd = [special("./Toy", tarfile.DIRTYPE), ("._Toy", b"macOS"), ("Toy/notes/README", b"text")]
    server.answers["/mirror" + PATH] = archive([*odd, *((f"./{name}", data) for name, data in files)])
    assert len(pf.get_set("Toy", url=server.url + "mirror", progress=False)) == 2 == len(pf.PdfSet("Toy"))
    assert capsys.readouterr().err == "" and os.listdir(tmp_path / "home/LHAPDF") == ["Toy"]
    assert (tmp_path / "home/LHAPDF" / files[1][0]).read_bytes() == files[1][1]


def cut_off(whole, stated):
    def answer(handler):
        handler.begin(len(whole) if stated else None)
        handler.wfile.write(whole[: len(whole) // 2])

    return answer


def with_wrong_checksum(whole):
    return whole[:-8] + bytes(4) + whole[-4:]


def huge_header():
    info = special("Toy/x", tarfile.XHDTYPE)
    info.size = 1 << 30
    return gzip.compress(info.tobuf(tarfile.USTAR_FORMAT) + os.urandom(2 << 20), 1)


FAULTS = {
    "no such set": lambda files: None,
    "leads out": lambda files: archive([*files, ("Toy/../../escaped", b"")]),
    "'/escaped' leads out": lambda files: archive([*files, ("/escaped", b"")]),
    "not in a folder named Toy": lambda files: archive([*files, ("Other/Other.info", b"")]),
    "'Toy/up' is a link": lambda files: archive(
        [special("Toy/up", tarfile.SYMTYPE, "../.."), ("Toy/up/escaped", b"")]
    ),
    "is a link": lambda files: archive([*files, special("Toy/same", tarfile.LNKTYPE, "../../escaped")]),
    "special file": lambda files: archive([*files, special("Toy/pipe", tarfile.FIFOTYPE)]),
    "lacks Toy_0001.dat": lambda files: archive(files[:-1]),
    "lacks Toy.info": lambda files: archive([]),
    "no .tar.gz": lambda files: b"<html>Please log in</html>",
    "CRC": lambda files: with_wrong_checksum(archive(files)),
    "broke off": lambda files: cut_off(archive(files), stated=True),
    "damaged": lambda files: cut_off(archive(files), stated=False),
    "far more than": lambda files: gzip.compress(gzip.decompress(archive([("Toy/zeros", bytes(40 << 20))]))),
    "files account for": lambda files: huge_header(),
    "cannot be reached": lambda files: lambda handler: handler.send_error(503),
}


@pytest.mark.parametrize("message", FAULTS)
def test_a_failed_download_says_why_and_leaves_nothing(server, files, tmp_path, message):
    server.answers[PATH] = FAULTS[message](files)
    with pytest.raises(pf.InputError, match=f"Toy.tar.gz: .*{message}"):
        pf.get_set("Toy")
    assert os.listdir(tmp_path) == []


def test_the_size_has_a_limit_that_can_be_raised(server, files, run, tmp_path):
    server.answers[PATH] = archive(files)
    for limit in ("1e-6", "3e-5"):  # Of the download, and of what it unpacks to.
        assert "--max-gigabytes" in run("get", "Toy", "--max-gigabytes", limit, status=2).stderr
    assert os.listdir(tmp_path) == []
    assert "add" in run("get", "Toy", "--max-gigabytes", "1e-3", "--directory", "elsewhere").stdout


@pytest.mark.parametrize("name", ["../Toy", "Toy/1", "", ".hidden", "a b", "Toy?x", "Toy\n"])
def test_only_a_plain_name_is_asked_for(server, name):
    with pytest.raises(pf.InputError, match="no set's name"):
        pf.get_set(name)
    assert server.requests == []


def test_an_earlier_set_stays_until_a_whole_one_replaces_it(server, files, tmp_path):
    server.answers[PATH] = archive(files)
    pf.get_set("Toy", tmp_path)
    (tmp_path / files[-1][0]).unlink()
    with pytest.raises(pf.InputError, match="--replace"):
        pf.get_set("Toy", tmp_path)
    server.answers[PATH] = cut_off(archive(files), stated=True)
    with pytest.raises(pf.FileError):
        pf.get_set("Toy", tmp_path, replace=True)
    assert files_of(tmp_path / "Toy") == files[:-1]
    server.answers[PATH] = archive(files)
    pf.get_set("Toy", tmp_path, replace=True)
    assert files_of(tmp_path / "Toy") == files and os.listdir(tmp_path) == ["Toy"]
    (tmp_path / "Mine").mkdir()
    with pytest.raises(pf.InputError, match="is no set"):
        pf.get_set("Mine", tmp_path, replace=True)
    with pytest.raises(pf.WriteError, match="another directory"):
        pf.get_set("Toy", tmp_path / files[0][0])


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_download_leaves_nothing(server, files, program, tmp_path, number):
    ended = threading.Event()

    def stall(handler):
        cut_off(archive(files), stated=True)(handler)
        ended.wait(30)

    server.answers[PATH] = stall
    with subprocess.Popen([program, "get", "Toy"], cwd=tmp_path) as process:
        while process.poll() is None and not list(tmp_path.glob("home/LHAPDF/.*")):
            time.sleep(0.02)
        time.sleep(0.1)
        process.send_signal(number)
        assert process.wait(20) == 128 + number
    ended.set()
    assert os.listdir(tmp_path) == []
