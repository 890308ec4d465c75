"""Hashing and atomic writing of files."""

import hashlib
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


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


def link(source: Path, target: Path) -> None:
    """Give a finished file a second name. Where the file system cannot, copy it."""
    try:
        os.link(source, target)
    except OSError:
        shutil.copyfile(source, target)
