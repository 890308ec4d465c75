"""What a result is computed from: the raw folder's files, and the code."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import version
from pathlib import Path

import ratemill
from ratemill import assets, sql
from ratemill.files import digest, sha256, stamp

LIBRARIES = ("duckdb", "great-expectations", "pdfplumber", "polars")


@cache
def code_digest() -> str:
    """Changes whenever the code does, so that an upgrade never reuses an old result."""
    folders = {Path(package.__file__ or "").parent for package in (ratemill, assets, sql)}
    paths = {path for folder in folders for path in _visible(folder, ["**/*"])}
    return digest([*map(sha256, sorted(paths))], [*map(version, LIBRARIES)])


def _visible(folder: Path, patterns: Iterable[str]) -> list[Path]:
    """The files that match, without hidden files, editors' locks and Python's caches."""
    found = {path for pattern in patterns for path in folder.glob(pattern)}
    return sorted(
        path
        for path in found
        if not any(part.startswith((".", "~$", "__pycache__")) for part in path.relative_to(folder).parts)
        and path.is_file()
    )


@dataclass
class Sources:
    raw: Path
    out: Path
    _hashes: dict[object, str] = field(default_factory=dict)

    def stamps(self, patterns: Iterable[str] = ("*", "*/**/*", "manuals/*/**/*")) -> dict[str, object]:
        """A cheap mark of each file that matches. The default patterns reach into linked folders too."""
        raw, out = self.raw.resolve(), self.out.resolve()
        inside = out != raw and out.is_relative_to(raw)
        paths = (path for path in _visible(raw, patterns) if not (inside and path.is_relative_to(out)))
        return {path.relative_to(raw).as_posix(): stamp(path) for path in paths}

    def hashes(self, stamps: dict[str, object]) -> dict[str, str]:
        """Each file's SHA-256. A file that several steps read is hashed once."""
        for item in stamps.items():
            if item not in self._hashes:
                self._hashes[item] = sha256(self.raw / item[0])
        return {item[0]: self._hashes[item] for item in stamps.items()}
