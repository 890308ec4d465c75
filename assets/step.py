"""A step of the pipeline, and what it is given when it runs."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import polars as pl

from ratemill.manual import Manual
from ratemill.manual.model import EDITIONS
from ratemill.outcome import Outcome
from ratemill.shards import Shards
from ratemill.warehouse.staging import Stage, scan


@dataclass(frozen=True)
class Run:
    raw: Path
    as_of: date
    cache: Path
    """A folder that lasts from run to run."""
    files: Path
    """The step's own folder, for anything it makes besides tables."""
    upstream: list[Stage]
    """The outcomes of the steps that it needs."""
    shards: Shards
    """Splits large work, here or on the run's cluster. Its folder is removed once the outcome is written."""

    def table(self, name: str) -> pl.LazyFrame | None:
        """A table from the steps needed, or None if none of them made it."""
        return scan(self.upstream, name)

    def manuals(self, line: str | None = None) -> list[Manual]:
        """The manuals among the steps needed: all, or one line's editions."""
        return [
            Manual.restore(edition["manual"], stage.fetch)
            for stage in self.upstream
            if EDITIONS.name in stage.manifest.tables
            for edition in stage.fetch(EDITIONS.name).iter_rows(named=True)
            if line in (None, edition["line"])
        ]


@dataclass(frozen=True)
class Step:
    """Becomes one asset, with its checks. It is worked again only when what it reads has changed."""

    key: str
    """The asset's key, as `group/name`."""
    description: str
    compute: Callable[[Run], Outcome]
    reads: tuple[str, ...] = ()
    """Glob patterns, relative to the raw folder, of every file that it reads."""
    needs: tuple[str, ...] = ()
    """Keys of the steps whose outcomes it uses; `*` is a wildcard."""
    dated: bool = False
    """Whether the outcome depends on the as-of date."""
    kinds: tuple[str, ...] = ("polars",)
