"""Downloads a set's archive and unpacks it, whole or not at all.

The program holds a copy of this file for ``partonflow get``, so it may use the standard library alone.
"""

from __future__ import annotations

import argparse
import contextlib
import gzip
import http.client
import os
import re
import shutil
import signal
import sys
import tarfile
import tempfile
import time
import urllib.error
import urllib.parse
import urllib.request
import zlib
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import IO, Any, NoReturn

SERVER = "https://lhapdfsets.web.cern.ch/current/"
MAX_GIGABYTES = 8.0
_MEGABYTE = 1 << 20
_LARGEST_FILE = 256 * _MEGABYTE  # As for reading a member.
_MOST_ENTRIES = 25_000
_MOST_COMPRESSION = 200  # Published sets reach about 5.
_TIMEOUT = 60


class Refused(Exception):
    """A name, an address or an archive that cannot be used."""


class Unavailable(Exception):
    """The server did not deliver the set."""


class _Download:
    """The bytes of an answer, which it counts and shows as a progress bar."""

    def __init__(self, answer: Any, name: str, most: float, progress: bool) -> None:
        self._answer, self._name, self._most, self._progress = answer, name, most, progress
        length = answer.headers.get("Content-Length", "")
        self._total = int(length) if re.fullmatch("[0-9]{1,18}", length) else 0
        self._shown_at = 0.0
        self.count = 0

    def read(self, size: int) -> bytes:
        try:
            part: bytes = self._answer.read(size)
        except (OSError, http.client.HTTPException) as error:
            raise Unavailable(f"the download broke off ({error}); try again") from error
        if size and not part and self.count < self._total:
            raise Unavailable(f"the download broke off after {self.count} of {self._total} bytes; try again")
        self.count += len(part)
        if max(self.count, self._total) > self._most:
            raise _too_large(self._most)
        if time.monotonic() > self._shown_at + (0.1 if sys.stderr.isatty() else 2):
            self.show()
        return part

    def show(self, end: str = "") -> None:
        self._shown_at = time.monotonic()
        text = f"{self.count / 1e6:.1f} MB"
        if self._total:
            share = min(self.count / self._total, 1)
            text = f"[{'#' * round(30 * share):.<30}] {share:4.0%} of {self._total / 1e6:.1f} MB"
        if self._progress:
            print(f"\r{self._name} {text}", end=end, file=sys.stderr, flush=True)


def _too_large(most: float) -> Refused:
    return Refused(
        f"it exceeds the limit of {most / 1e9:g} GB; if the set is that large, raise --max-gigabytes "
        "(in Python, max_gigabytes)"
    )


class _Expansion:
    """The decompressed bytes, within the limits. They cover the archive's headers too, which tarfile keeps
    in memory: ``allowed`` is the count that may be reached before the next file is accepted."""

    def __init__(self, download: _Download, most: float) -> None:
        self._download, self._most = download, most
        self._stream = gzip.GzipFile(fileobj=download, mode="rb")  # type: ignore[call-overload]
        self.count = 0
        self.allowed = _MEGABYTE

    def read(self, size: int) -> bytes:
        part: bytes = self._stream.read(size)
        self.count += len(part)
        if self.count > self._most:
            raise _too_large(self._most)
        if self.count > min(self.allowed, 16 * _MEGABYTE + _MOST_COMPRESSION * self._download.count):
            raise _no_set("it unpacks to far more than its size or its files account for")
        return part


def _no_set(why: str) -> Refused:
    return Refused(f"the archive is no LHAPDF set: {why}; check the address, or try again")


def _place_of(entry: tarfile.TarInfo, name: str) -> PurePosixPath | None:
    """Where an entry goes, within the set's folder. None for what holds no data."""
    path = PurePosixPath(entry.name)
    shown = ascii(entry.name[:100])
    if path.is_absolute() or ".." in path.parts:
        raise _no_set(f"{shown} leads out of the set's folder")
    # macOS adds a file "._NAME" beside each of its own.
    if entry.isdir() or path.name.startswith("._"):
        return None
    if len(path.parts) < 2 or path.parts[0] != name:
        raise _no_set(f"{shown} is not in a folder named {name}")
    if not entry.isfile() or entry.issparse():
        raise _no_set(f"{shown} is a link or a special file")
    if not 0 <= entry.size <= _LARGEST_FILE or len(path.parts) > 5 or len(entry.name) > 1000:
        raise _no_set(f"{shown} exceeds the limits of 256 MB, 4 levels and 1000 letters")
    return path.relative_to(name)


def _unpack(expansion: _Expansion, name: str, folder: Path) -> None:
    stream: Any = expansion
    file_bytes = 0
    with tarfile.open(fileobj=stream, mode="r|") as archive:
        for number, entry in enumerate(archive):
            if number >= _MOST_ENTRIES:
                raise _no_set(f"it has more than {_MOST_ENTRIES} entries")
            place = _place_of(entry, name)
            file_bytes += min(max(entry.size, 0), _LARGEST_FILE) if entry.isfile() else 0
            expansion.allowed = file_bytes + _MEGABYTE + 4096 * number
            source: IO[bytes] | None = archive.extractfile(entry) if place else None
            if place and source:
                (folder / place).parent.mkdir(parents=True, exist_ok=True)
                with open(folder / place, "wb") as target:
                    shutil.copyfileobj(source, target)
    while expansion.read(_MEGABYTE // 16):  # The checksum comes last.
        pass


def _missing_file(name: str, folder: Path) -> str | None:
    info = folder / f"{name}.info"
    if not info.is_file():
        return info.name
    stated = re.findall(rb"(?m)^NumMembers\s*:\s*['\"]?([0-9]{1,5})", info.read_bytes())
    members = (f"{name}_{member:04}.dat" for member in range(int(stated[-1]) if stated else 1))
    return next((file for file in members if not (folder / file).is_file()), None)


class _KeepsEncryption(urllib.request.HTTPRedirectHandler):
    def redirect_request(self, req: Any, fp: Any, code: int, msg: str, headers: Any, newurl: str) -> Any:
        if urllib.parse.urlsplit(newurl).scheme not in ("https", req.type):
            raise Refused(f"the server sends it on to {newurl!a}, which is not https; give another address")
        return super().redirect_request(req, fp, code, msg, headers, newurl)


def _open(address: str) -> Any:
    try:
        return urllib.request.build_opener(_KeepsEncryption).open(address, timeout=_TIMEOUT)
    except (OSError, http.client.HTTPException, ValueError) as error:
        reason = getattr(error, "reason", error)
        if getattr(error, "code", 0) == 404 or isinstance(reason, FileNotFoundError):
            raise Unavailable(
                "there is no such set; check its spelling and letter case at lhapdf.org"
            ) from error
        raise Unavailable(
            f"it cannot be reached ({reason}); check your network, or give another address with --url or "
            "PARTONFLOW_SET_URL"
        ) from error


@contextlib.contextmanager
def _draft_in(directory: Path) -> Iterator[Path]:
    """A hidden folder. It is removed afterwards, and so are the folders made for it if they stay empty."""
    made = [folder for folder in (directory, *directory.parents) if not folder.exists()]
    try:
        directory.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".partonflow-", dir=directory) as draft:
            yield Path(draft)
    finally:
        for folder in made:
            with contextlib.suppress(OSError):
                folder.rmdir()


def _put_in_place(new: Path, target: Path, replace: bool) -> None:
    old = new.with_name("old")
    try:
        if replace and os.path.lexists(target):
            target.rename(old)
        new.rename(target)
    except BaseException as error:
        if os.path.lexists(old) and not os.path.lexists(target):
            old.rename(target)
        # Another process may have downloaded the same set meanwhile.
        if replace or not isinstance(error, OSError) or _missing_file(target.name, target):
            raise


def _address_of(name: str, url: str | None) -> str:
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_.+-]{0,199}", name):
        raise Refused(f"{name[:100]!a} is no set's name; give letters, digits and _.+- alone, as in CT18NNLO")
    base = url or os.environ.get("PARTONFLOW_SET_URL") or SERVER
    if not base.startswith(("https://", "http://", "file://")):
        raise Refused(f"the address {base!a} must start with https://, http:// or file://")
    return f"{base.rstrip('/')}/{name}.tar.gz"


def download(
    name: str, directory: Path, url: str | None, replace: bool, gigabytes: float, progress: bool
) -> bool:
    """Makes ``directory/name``. False if it was there already. Raises Refused, Unavailable or OSError."""
    address = _address_of(name, url)
    target = directory / name
    if not gigabytes > 0:
        raise Refused(f"the limit is {gigabytes} GB; it must be positive")
    if os.path.lexists(target):
        if not (target / f"{name}.info").is_file():
            raise Refused(f"{target} is there, and is no set; move it away, or give another directory")
        if not replace:
            if missing := _missing_file(name, target):
                raise Refused(
                    f"{target} is there, but lacks {missing}; give --replace (in Python, replace=True)"
                )
            return False
    try:
        with _open(address) as answer, _draft_in(directory) as draft:
            received = _Download(answer, name, gigabytes * 1e9, progress)
            try:
                _unpack(_Expansion(received, gigabytes * 1e9), name, draft / "new")
            except (
                tarfile.TarError,
                gzip.BadGzipFile,
                zlib.error,
                EOFError,
                ValueError,
                RecursionError,
            ) as error:
                raise _no_set(f"it is damaged or no .tar.gz file ({error})") from error
            finally:
                received.show("\n")
            if missing := _missing_file(name, draft / "new"):
                raise _no_set(f"it lacks {missing}")
            _put_in_place(draft / "new", target, replace)
    except (Refused, Unavailable) as error:
        raise type(error)(f"{address}: {error}") from error
    return True


def _fail(status: int, message: object) -> NoReturn:
    print(f"partonflow: error: {message}", file=sys.stderr)
    sys.exit(status)


def _say_where(name: str, directory: Path, is_new: bool, searched: list[Path]) -> None:
    print(f"{name} is {'now' if is_new else 'already'} in {directory / name}")
    found = next(
        (folder for folder in [Path(), *searched] if (folder / name / f"{name}.info").is_file()), None
    )
    if found is None:
        print(f"To use it by name, add {directory} to LHAPDF_DATA_PATH.")
    elif not (found / name).samefile(directory / name):
        print(f"partonflow: warning: its name finds {found / name} first; give the path", file=sys.stderr)


def _main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("sets", nargs="+")
    parser.add_argument("--directory", type=Path, required=True)
    parser.add_argument("--url")
    parser.add_argument("--max-gigabytes", type=float, default=MAX_GIGABYTES)
    parser.add_argument("--replace", action="store_true")
    parser.add_argument("--searched", type=Path, action="append", default=[])
    given = parser.parse_args()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, lambda caught, _: sys.exit(128 + caught))
    directory = given.directory.absolute()
    for name in given.sets:
        try:
            is_new = download(name, directory, given.url, given.replace, given.max_gigabytes, progress=True)
        except Refused as error:
            _fail(2, error)
        except Unavailable as error:
            _fail(1, error)
        except OSError as error:
            _fail(1, f"cannot write in {directory}: {error.strerror}; give another --directory")
        _say_where(name, directory, is_new, given.searched)


if __name__ == "__main__":
    _main()
