"""Lets one command at a time write in a folder, and keeps its work through an interruption."""

import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from filelock import FileLock, Timeout

from scotfarm.errors import InputError, Interrupted
from scotfarm.files import STAGING, FileInUse, is_file, is_folder, made_if_used
from scotfarm.store.folder import Kind, check_folder, info_in
from scotfarm.store.parts import Parts

_LOCK = ".scotfarm-lock"
_PARTS = ".scotfarm-parts-"


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Holds a folder's lock, which the system frees when the process ends in any way."""
    lock = FileLock(folder / _LOCK, timeout=0)
    try:
        with made_if_used(folder), lock:
            try:
                yield
            finally:
                with suppress(OSError):
                    (folder / _LOCK).unlink()
    except Timeout:
        raise InputError(
            f"{folder}: another run is writing here. Wait, or choose another --out."
        ) from None
    except OSError as error:
        fault = f"{folder}: cannot be written: {error.strerror or error}. Mend that"
        if isinstance(error, FileInUse):
            fault = (
                f"{error.filename}: cannot be replaced, as {error.strerror}. "
                "The earlier results are still whole. Close the file"
            )
        kept = ": it goes on from where it stopped" if any(folder.glob(f"{_PARTS}*")) else ""
        raise Interrupted(f"{fault} and run the same command again{kept}.") from error


@contextmanager
def locked_for_job(
    folder: Path | None,
    kind: Kind,
    overwrite: bool,
    fingerprint: str = "",
    also: Iterable[str] = (),
) -> Iterator[Parts]:
    """Checks and locks a folder, and gives the parts that earlier tries of this job left.

    Another job's parts are never among them. All parts are removed once the job has finished.
    """
    if folder is None:
        yield Parts()
        return
    own = folder / f"{_PARTS}{fingerprint}"

    def check() -> None:
        stored = info_in(folder / kind.info, kind) or {}
        only_report_left = is_folder(own) and stored.get("fingerprint") == fingerprint
        check_folder(folder, kind, overwrite or only_report_left, also)

    check()
    with locked(folder):
        check()
        _remove(folder.glob(f"{STAGING}*"))
        resumed = own.exists()
        try:
            yield Parts(own)
        except InputError:
            # The fault may be this try's alone, such as a scheduler that is not back yet.
            _remove([] if resumed else [own])
            raise
        for parts in list(folder.glob(f"{_PARTS}*")):
            _remove([parts.rename(folder / f"{STAGING}{parts.name}")])


def other_jobs(parts: Parts) -> bool:
    """Whether the folder has unfinished work on other inputs or settings."""
    own = parts.folder
    return own is not None and any(each != own for each in own.parent.glob(f"{_PARTS}*"))


def _remove(folders: Iterable[Path]) -> None:
    for folder in list(folders):
        shutil.rmtree(folder, ignore_errors=True)


def default_folder(name: str, overwrite: bool) -> Path:
    """The folder runs/<name>, with a number added if that is taken.

    An interrupted run does not count as taking it.
    """
    paths = (Path("runs", name if n == 1 else f"{name}-{n}") for n in count(1))
    return next(path for path in paths if overwrite or not _is_taken(path))


def _is_taken(path: Path) -> bool:
    return is_file(path) or (is_folder(path) and not _abandoned(path))


def _abandoned(folder: Path) -> bool:
    left = [path.name for path in folder.glob("*")]
    if left != [_LOCK] and not any(name.startswith(_PARTS) for name in left):
        return False
    try:
        with locked(folder):
            return True
    except (InputError, Interrupted):
        return False
