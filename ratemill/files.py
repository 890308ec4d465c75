"""Hashing and atomic writing of files."""

import hashlib
import json
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def digest(*parts: object) -> str:
    """A hash of plain values."""
    return hashlib.sha256(json.dumps(parts, default=str).encode()).hexdigest()


def visible_files(folder: Path, patterns: Iterable[str] = ("**/*",)) -> list[Path]:
    """The files that match, without hidden files, editors' locks and Python's caches."""
    found = {path for pattern in patterns for path in folder.glob(pattern)}
    return sorted(
        path
        for path in found
        if not any(part.startswith((".", "~$", "__pycache__")) for part in path.relative_to(folder).parts)
        and path.is_file()
    )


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
