"""Getting published sets."""

import pathlib

from . import _core, _download
from ._arrays import Path
from .errors import FileError, InputError, WriteError
from .sets import PdfSet


def get_set(
    name: str,
    directory: Path | None = None,
    *,
    url: str | None = None,
    replace: bool = False,
    max_gigabytes: float = _download.MAX_GIGABYTES,
    progress: bool = True,
) -> PdfSet:
    """Downloads an LHAPDF set, unless it is in ``directory`` already, and opens it.

    The default directory is ~/.local/share/LHAPDF, where ``PdfSet`` finds sets by name. ``url`` is the folder
    with the archives; the default is $PARTONFLOW_SET_URL, or LHAPDF's server. A failed download leaves
    nothing. Nothing else in partonflow downloads anything.
    """
    if directory is None and not (directory := _core.user_set_folder()):
        raise InputError("HOME is not set, so you have no folder for sets; give a directory")
    folder = pathlib.Path(directory).expanduser().absolute()
    try:
        _download.download(name, folder, url, replace, max_gigabytes, progress)
    except _download.Refused as error:
        raise InputError(str(error)) from error
    except _download.Unavailable as error:
        raise FileError(str(error)) from error
    except OSError as error:
        raise WriteError(f"cannot write in {folder}: {error.strerror}; give another directory") from error
    return PdfSet(folder / name)
