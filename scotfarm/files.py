"""Writes files whole or not at all: first in a hidden folder, and then moved into place."""

import errno
import os
import shutil
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from scotfarm.errors import InputError

STAGING = ".unfinished-"


class FileInUse(OSError):
    """A file that cannot be moved or replaced, as on Windows while Excel has it open."""

    def __init__(self, path: Path) -> None:
        super().__init__(errno.EACCES, "it is open in another program, or is protected", str(path))


@contextmanager
def staging_in(folder: Path) -> Iterator[Path]:
    """A hidden folder to write in, on the same disk. Whatever is left in it is removed."""
    staging = folder / f"{STAGING}{uuid.uuid4().hex}"
    try:
        staging.mkdir()
        yield staging
    finally:
        shutil.rmtree(staging, ignore_errors=True)


@contextmanager
def made_if_used(folder: Path) -> Iterator[None]:
    """Make a folder and its parents, and remove the new ones again if they are left empty."""
    new = [path for path in (folder, *folder.parents) if not path.exists()]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        yield
    finally:
        for path in new:
            with suppress(OSError):
                path.rmdir()


def is_file(path: Path) -> bool:
    """Whether a file is there. Unlike `Path.is_file`, it is false if the path is too long."""
    return os.path.isfile(path)  # noqa: PTH113


def is_folder(path: Path) -> bool:
    """Whether a folder is there. Unlike `Path.is_dir`, it is false if the path is too long."""
    return os.path.isdir(path)  # noqa: PTH112


def flush(path: Path) -> None:
    """Put a file on the disk itself. A network drive may say only now that it is full."""
    with path.open("r+b") as file:
        os.fsync(file.fileno())


def move_in(moves: Mapping[Path, Path], set_aside: Iterable[Path] = ()) -> None:
    """Move written files from their staging folders to their places, in order.

    The files in `set_aside` are taken away first. If any move fails, they are put back and the new
    files are removed.
    """
    for staged in moves:
        flush(staged)
    aside = next(iter(moves))
    undo: list[tuple[Path, Path]] = []
    try:
        for place in set_aside:
            kept = aside.with_name(f"{STAGING}{len(undo)}")
            place.replace(kept)
            undo.append((kept, place))
        for staged, place in moves.items():
            new = not place.exists()
            staged.replace(place)
            undo += [(place, staged)] * new
    except OSError as error:
        for source, target in reversed(undo):
            source.replace(target)
        if isinstance(error, PermissionError) and place.exists():
            raise FileInUse(place) from error
        raise


def write_files(contents: Mapping[Path, bytes], make_folders: bool = False) -> None:
    """Write files that are in no folder of results. A failure leaves what was there before."""
    moves = {}
    try:
        with ExitStack() as stack:
            for path, content in contents.items():
                if path.exists() and not path.is_file():  # A pipe or a device is not replaced.
                    path.write_bytes(content)
                    continue
                place = Path(os.path.realpath(path))  # A link goes on pointing to its file.
                if make_folders:
                    stack.enter_context(made_if_used(place.parent))
                staged = stack.enter_context(staging_in(place.parent)) / place.name
                staged.write_bytes(content)
                if place.exists():
                    if not os.access(place, os.W_OK):
                        raise FileInUse(place)
                    with suppress(OSError):  # Some drives have no permissions to copy.
                        shutil.copymode(place, staged)
                moves[staged] = place
            if moves:
                move_in(moves)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}.") from error
