"""Hashing and atomic writing of files."""

import hashlib
import json
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_SYSTEM_FILES = ("thumbs.db", "desktop.ini")


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def digest(*parts: object) -> str:
    """A hash of plain values."""
    return hashlib.sha256(json.dumps(parts, default=str).encode()).hexdigest()


def visible_files(folder: Path, *, deep: bool = True) -> list[Path]:
    """A folder's files, through any links, without hidden files, editors' locks and Python's caches."""
    return sorted(_walk(folder, deep, above=())) if folder.is_dir() else []


def _walk(folder: Path, deep: bool, above: tuple[Path, ...]) -> Iterator[Path]:
    if (real := folder.resolve()) in above:  # a link to a folder that holds it
        return
    for path in folder.iterdir():
        if path.name.startswith((".", "~$", "__pycache__")) or path.name.lower() in _SYSTEM_FILES:
            continue
        if path.is_file() or not path.exists():  # a link that leads nowhere must not pass for no file
            yield path
        elif deep and path.is_dir():
            yield from _walk(path, deep, (*above, real))


def stamp(path: Path) -> tuple[int, ...] | None:
    """A cheap mark that changes whenever the file is written or replaced; None if there is no file."""
    try:
        status = path.stat()
    except FileNotFoundError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a private path to write; if all goes well, it then takes the place of `path` in one step."""
    path.parent.mkdir(parents=True, exist_ok=True)
    private = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        yield private
        private.replace(path)
    finally:
        private.unlink(missing_ok=True)


def flush(path: Path) -> None:
    """Wait until a file is on the disk, so that a power cut after its renaming cannot empty it."""
    with path.open("rb+") as file:
        os.fsync(file.fileno())


def link(source: str | Path, target: str | Path) -> None:
    """Give a finished file a second name. Where the file system cannot, copy it."""
    try:
        os.link(source, target)
    except OSError:
        shutil.copyfile(source, target)


def remove(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
