"""Where sets are found, by name and by number."""

import contextlib
import os
from collections.abc import Iterable

from .. import _core
from .._arrays import Path, listed
from ..errors import InputError
from ._info import LhapdfError, _NotFound

_LARGEST_INDEX = 4 << 20


def paths() -> list[str]:
    """The folders in which sets are looked up."""
    return list(dict.fromkeys(map(str, _core.set_folders())))


def setPaths(newpaths: Path | Iterable[Path]) -> None:
    """Sets LHAPDF_DATA_PATH, for all of partonflow."""
    folders: list[Path] = listed(newpaths)
    os.environ["LHAPDF_DATA_PATH"] = ":".join(map(os.fsdecode, folders))


def pathsPrepend(newpath: Path) -> None:
    """Looks in this folder first."""
    setPaths([newpath, *paths()])


def pathsAppend(newpath: Path) -> None:
    """Looks in this folder too."""
    setPaths([*paths(), newpath])


def findFile(filename: str) -> str | None:
    """The first file of that name in those folders."""
    filename = os.fsdecode(filename)
    places = (
        [filename] if filename.startswith(("/", ".")) else [os.path.join(one, filename) for one in paths()]
    )
    return next(filter(os.path.isfile, places), None)


def availablePDFSets() -> list[str]:
    """The names of the sets in those folders."""
    files = (file for folder in _core.set_folders() for file in folder.glob("*/*.info"))
    return sorted({file.stem for file in files if file.stem == file.parent.name})


def _first_ids() -> dict[int, str]:
    """The number of each set's member 0, from LHAPDF's index files and then from the sets themselves."""
    ids: dict[int, str] = {}
    for file in filter(os.path.isfile, (os.path.join(folder, "pdfsets.index") for folder in paths())):
        with open(file, encoding="utf-8-sig", errors="replace") as stream:
            text = stream.read(_LARGEST_INDEX + 1)
        if len(text) > _LARGEST_INDEX:
            raise LhapdfError(f"{file} exceeds the limit of 4 MB; remove it, or give the set's name")
        for words in map(str.split, text.splitlines()):
            if len(words) >= 2 and words[0].isdecimal():
                ids.setdefault(int(words[0]), words[1])
    for name in availablePDFSets():
        with contextlib.suppress(InputError):
            if (first := _core.PdfSet(name).metadata().get("SetIndex", "")).isdecimal():
                ids.setdefault(int(first), name)
    return ids


def _member_with_id(number: int) -> tuple[str, int]:
    ids = _first_ids()
    first = max((one for one in ids if one <= number), default=None)
    # An index file names sets that are not here; asking for one then says how to get it.
    if first is not None and (
        ids[first] not in availablePDFSets() or number - first < _core.PdfSet(ids[first]).size()
    ):
        return ids[first], number - first
    raise _NotFound(
        f"none of your sets has a member with the number {number}; find its name at lhapdf.org, download it "
        "with "
        "'partonflow get NAME', and if need be give that name in place of the number"
    )
