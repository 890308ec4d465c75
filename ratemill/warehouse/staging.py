"""A step's outcome on disk: Parquet files for each table, and a manifest."""

import shutil
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import polars as pl

from ratemill.files import link, replacing
from ratemill.outcome import Outcome, Tally, scan_file
from ratemill.schema import Model, Table, View


class Manifest(Model):
    fingerprint: str
    inputs: dict[str, str]
    """SHA-256 of each file that the step may read."""
    tables: dict[str, Table]
    files: dict[str, list[str]]
    """Each table's Parquet files, within the stage's folder."""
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

    def paths(self, table: str) -> list[Path]:
        return [self.folder / name for name in self.manifest.files[table]]

    def scan(self, table: str) -> pl.LazyFrame:
        declared = self.manifest.tables[table]
        parts = [scan_file(declared, path) for path in self.paths(table)]
        return pl.concat(parts) if parts else declared.empty().lazy()

    def fetch(self, table: str) -> pl.DataFrame:
        return self.scan(table).collect()

    def clear(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)
        self.folder.mkdir(parents=True)

    def write(self, outcome: Outcome, fingerprint: str, inputs: dict[str, str]) -> "Stage":
        """Stream the frames to disk and adopt the files. A folder without a manifest is unfinished."""
        files = {name: self._store(outcome, name) for name in outcome.tables}
        manifest = Manifest(
            fingerprint=fingerprint,
            inputs=inputs,
            tables=outcome.tables,
            files={name: [path.name for path in paths] for name, paths in files.items()},
            rows={name: sum(map(_height, paths)) for name, paths in files.items()},
            views=outcome.views,
            tallies=outcome.tallies,
            notes=outcome.notes,
            metrics=outcome.metrics,
        )
        with replacing(self.folder / "manifest.json") as private:
            private.write_text(manifest.model_dump_json(), encoding="utf-8")
        return Stage(self.folder)

    def _store(self, outcome: Outcome, name: str) -> list[Path]:
        paths = []
        if frames := outcome.frames[name]:
            paths.append(self.folder / f"{name}.parquet")
            pl.concat(frames, how="diagonal_relaxed").sink_parquet(paths[0], compression="lz4")
        for number, source in enumerate(outcome.files[name]):
            paths.append(self.folder / f"{name}.{number:05}.parquet")
            link(source, paths[-1])
        return paths


def _height(path: Path) -> int:
    height: int = pl.scan_parquet(path, glob=False).select(pl.len()).collect().item()
    return height


def scan(stages: Iterable[Stage], table: str) -> pl.LazyFrame | None:
    """One table's rows from all the stages that hold some."""
    parts = [stage.scan(table) for stage in stages if table in stage.manifest.tables]
    return pl.concat(parts, how="diagonal_relaxed") if parts else None
