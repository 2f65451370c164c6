"""The download cache. A file enters it whole and with the right checksum, or not at all."""

import os
import sys
import time
from contextlib import suppress
from pathlib import Path
from types import ModuleType

from psc.datasets._registry import SOURCES, Source

_BUSY = (429, 500, 502, 503, 504)  # the HTTP statuses that are worth another try
_PAUSES = (2, 6, 18)  # seconds before each further try, where the server names no time
_LONGEST_PAUSE = 60


def cache_folder() -> Path:
    """``PSC_DATA_DIR`` if that is set, and otherwise the system's usual place for caches."""
    return Path(os.environ.get("PSC_DATA_DIR") or _pooch().os_cache("psc")).expanduser()


def missing(dataset: str) -> list[str]:
    """The files of a data set that are absent from the cache, or damaged."""
    return [source.name for source in SOURCES[dataset] if not _is_cached(source)]


def fetch(dataset: str) -> list[Path]:
    """The paths of a data set's files, downloading those that the cache lacks."""
    for source in SOURCES[dataset]:
        if not _is_cached(source):
            _download(source)
    return [cache_folder() / source.name for source in SOURCES[dataset]]


def _is_cached(source: Source) -> bool:
    path = cache_folder() / source.name
    try:
        return path.is_file() and _pooch().file_hash(str(path)) == source.sha256
    except PermissionError as error:
        raise PermissionError(
            f"You may not read {path}. Set PSC_DATA_DIR to a folder of your own, or ask the owner "
            f"of {cache_folder()} to let you read all that is in it: on Linux or macOS with "
            "`chmod -R a+rX`, and on Windows under Properties, then Security."
        ) from error


def _download(source: Source) -> None:
    path = cache_folder() / source.name
    new_folders = [folder for folder in path.parents if not folder.exists()]
    try:
        _retrieve(source, path)
    except (OSError, ValueError) as error:
        damaged = " The file now there has the wrong checksum." if path.exists() else ""
        offline = type(error).__name__ in ("ConnectionError", "ConnectTimeout", "ProxyError")
        cause = "the server cannot be reached. If you are offline, connect and try again."
        raise OSError(
            f"Could not download {source.name}: {cause if offline else error}\nGet {source.url} "
            f"another way and put it at {path}, or set PSC_DATA_DIR to a folder that has it or "
            f"can be written.{damaged}"
        ) from None  # the network library's own traceback would bury this
    finally:
        for folder in new_folders:
            with suppress(OSError):
                folder.rmdir()  # succeeds only if it stayed empty
    # pooch leaves the file to its owner alone. Whoever may read the folder should read the file.
    with suppress(OSError):  # some file systems have no modes
        path.chmod(0o600 | path.parent.stat().st_mode & 0o044)


def _retrieve(source: Source, path: Path) -> None:
    """Download a file. While the server says that it is busy, wait and try again, a few times."""
    for usual in (*_PAUSES, None):
        try:
            _pooch().retrieve(source.url, source.sha256, path.name, path.parent, progressbar=True)
            return
        except OSError as error:
            reply = getattr(error, "response", None)
            if reply is None or reply.status_code not in _BUSY:
                raise
            busy = f"the server is busy (HTTP {reply.status_code})"
            if usual is None:
                raise OSError(f"{busy}, after {len(_PAUSES) + 1} tries. Try later.") from error
            pause = _seconds(reply.headers.get("Retry-After", ""), usual)
            if pause > _LONGEST_PAUSE:
                raise OSError(f"{busy}, and asks you to wait {pause:.0f} seconds.") from error
            print(f"{source.name}: {busy}. Trying again in {pause:.0f} s.", file=sys.stderr)
            time.sleep(pause)


def _seconds(retry_after: str, usual: float) -> float:
    """The pause that a Retry-After header asks for, as a number or a date."""
    from urllib3 import Retry  # it comes with pooch
    from urllib3.exceptions import InvalidHeader

    try:
        return Retry().parse_retry_after(retry_after)
    except (InvalidHeader, ValueError):
        return usual


def _pooch() -> ModuleType:
    try:
        import pooch
    except ImportError as error:
        raise ImportError("The case-study data needs pooch: pip install pooch") from error
    return pooch
