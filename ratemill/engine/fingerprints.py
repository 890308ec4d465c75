"""What a result is computed from: the raw folder's files, and the code."""

from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import version
from pathlib import Path

import ratemill
from ratemill import sql
from ratemill.files import digest, sha256, stamp, visible_files

LIBRARIES = ("duckdb", "great-expectations", "pdfplumber", "polars")


@cache
def code_digest() -> str:
    """Changes whenever the code that computes does, so that an upgrade never reuses an old result."""
    folders = {Path(package.__file__ or "").parent for package in (ratemill, sql)}
    paths = {path for folder in folders for path in visible_files(folder)}
    return digest([*map(sha256, sorted(paths))], [*map(version, LIBRARIES)])


@dataclass(frozen=True)
class Fingerprint:
    """What a step's outcome depends on."""

    stamps: dict[str, object]
    inputs: dict[str, str]
    """The SHA-256 of each file."""
    digest: str
    """A hash of the inputs, the code, the steps needed, and the as-of date if it matters."""


@dataclass
class RawFiles:
    raw: Path
    out: Path
    _hashes: dict[object, str] = field(default_factory=dict)

    def stamps(self, folder: str | None = "") -> dict[str, object]:
        """A cheap mark of each file in a folder of the raw folder: by default, in all of it."""
        if folder is None:
            return {}
        out = self.out.resolve()
        apart = not self.raw.resolve().is_relative_to(out)
        paths = (
            path
            for path in visible_files(self.raw / folder)
            if not (apart and path.resolve().is_relative_to(out))
        )
        return {path.relative_to(self.raw).as_posix(): stamp(path) for path in paths}

    def hashes(self, stamps: dict[str, object]) -> dict[str, str]:
        """Each file's SHA-256. A file that several steps read is hashed once."""
        for item in stamps.items():
            if item not in self._hashes:
                self._hashes[item] = sha256(self.raw / item[0]) if item[1] else ""
        return {item[0]: self._hashes[item] for item in stamps.items()}
