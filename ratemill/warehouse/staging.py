"""A step's outcome on disk: a Parquet file for each table, and a manifest."""

import shutil
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import polars as pl

from ratemill.outcome import Outcome, Tally
from ratemill.schema import Model, Table, View


class Manifest(Model):
    fingerprint: str
    inputs: dict[str, str]
    """SHA-256 of each file that the step may read."""
    tables: dict[str, Table]
    rows: dict[str, int]
    views: list[View]
    tallies: list[Tally]
    notes: list[str]
    metrics: dict[str, float]


@dataclass(frozen=True)
class Stage:
    folder: Path

    @property
    def exists(self) -> bool:
        return (self.folder / "manifest.json").exists()

    @cached_property
    def manifest(self) -> Manifest:
        return Manifest.model_validate_json((self.folder / "manifest.json").read_bytes())

    def path(self, table: str) -> Path:
        return self.folder / f"{table}.parquet"

    def fetch(self, table: str) -> pl.DataFrame:
        return pl.read_parquet(self.path(table), glob=False)

    def clear(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)
        self.folder.mkdir(parents=True)

    def write(self, outcome: Outcome, fingerprint: str, inputs: dict[str, str]) -> "Stage":
        """Write the manifest last: a folder without one is unfinished."""
        rows = {}
        for name in outcome.tables:
            outcome.scan(name).sink_parquet(self.path(name), compression="lz4")
            rows[name] = pl.scan_parquet(self.path(name), glob=False).select(pl.len()).collect().item()
        manifest = Manifest(
            fingerprint=fingerprint,
            inputs=inputs,
            tables=outcome.tables,
            rows=rows,
            views=outcome.views,
            tallies=outcome.tallies,
            notes=outcome.notes,
            metrics=outcome.metrics,
        )
        (self.folder / "manifest.json").write_text(manifest.model_dump_json(), encoding="utf-8")
        return Stage(self.folder)


def scan(stages: list[Stage], table: str) -> pl.LazyFrame | None:
    """One table's rows from all the stages that hold some."""
    parts = [
        pl.scan_parquet(stage.path(table), glob=False) for stage in stages if table in stage.manifest.tables
    ]
    return pl.concat(parts, how="diagonal_relaxed") if parts else None
