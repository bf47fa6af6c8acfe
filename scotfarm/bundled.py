"""The example farms, indices and scenarios that ship with the package."""

import os
from pathlib import Path

from scotfarm.errors import InputError
from scotfarm.files import write_files

_PATTERNS = ("farms/*.*", "indices/*.*", "spacsys_inputs/*.*", "runs/*.toml")


def examples_root() -> Path:
    """Inside the package when installed from a wheel; beside it in a checkout."""
    package = Path(__file__).parent
    return package / "examples" if (package / "examples").is_dir() else package.parent


def shipped_scenarios() -> dict[str, Path]:
    """The file of each scenario that ships with the package, by name."""
    return {path.stem: path for path in sorted(examples_root().glob("runs/*.toml"))}


def copy_examples(folder: Path) -> list[Path]:
    """Copy the examples that the folder lacks, all or none, and return the new files."""
    lacking = {path: own for path, own in _examples(folder).items() if not os.path.lexists(path)}
    try:
        write_files(lacking, make_folders=True)
    except InputError as error:
        raise InputError(f"{folder}: cannot write the examples. {error}") from error
    return list(lacking)


def unlike_examples(folder: Path) -> dict[Path, bool]:
    """The files that differ from their examples, and whether each is its example cut short."""
    unlike = {}
    for path, example in _examples(folder).items():
        try:
            theirs, ours = (own.replace(b"\r", b"") for own in (path.read_bytes(), example))
        except OSError:
            unlike[path] = False
            continue
        if theirs != ours:
            unlike[path] = ours.startswith(theirs)
    return unlike


def _examples(folder: Path) -> dict[Path, bytes]:
    """The content of each example, by its place in a user's folder."""
    root = examples_root()
    sources = filter(Path.is_file, (each for p in _PATTERNS for each in sorted(root.glob(p))))
    return {folder / source.relative_to(root): source.read_bytes() for source in sources}
