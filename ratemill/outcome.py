"""What one step of the pipeline hands to the warehouse."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

import polars as pl

from ratemill.audit import FINDINGS, REJECTS
from ratemill.schema import Model, Table, View


class Tally(Model):
    """Where one file's rows went. Each figure is counted on its own, so that their sum is a real check."""

    file: str
    rows_in: int
    used: int
    rejected: int
    contained: int = 0
    """Rejects that touch only results which are withheld or flagged. The reject limit leaves them out."""

    @property
    def balances(self) -> bool:
        return self.rows_in == self.used + self.rejected


@dataclass
class Outcome:
    """Tables to publish, with the row counts and summary lines that go with them."""

    tables: dict[str, Table] = field(default_factory=dict)
    frames: dict[str, list[pl.LazyFrame]] = field(default_factory=dict)
    files: dict[str, list[Path]] = field(default_factory=dict)
    views: list[View] = field(default_factory=list)
    tallies: list[Tally] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """Sentences for the closing summary."""
    metrics: dict[str, float] = field(default_factory=dict)
    """Headline figures, which the Dagster UI plots over time."""

    def add(self, table: Table, frame: pl.DataFrame | pl.LazyFrame) -> None:
        """Add rows to a table. Parts may differ in their columns; the table gets them all."""
        self._declare(table)
        self.frames[table.name].append(table.conform(frame.lazy()))

    def add_files(self, table: Table, paths: Iterable[Path]) -> None:
        """Add finished Parquet files to a table. They are adopted as they are, never rewritten.

        Only the declared columns are read, so one wide file can serve several tables.
        """
        self._declare(table)
        self.files[table.name] += paths

    def _declare(self, table: Table) -> None:
        self.tables[table.name] = widened(self.tables.get(table.name, table), table)
        self.frames.setdefault(table.name, [])
        self.files.setdefault(table.name, [])

    def scan(self, name: str) -> pl.LazyFrame:
        """A table's rows so far: those of its frames, then those of its files."""
        table = self.tables[name]
        parts = [*self.frames[name], *(scan_file(table, path) for path in self.files[name])]
        return pl.concat([table.empty().lazy(), *parts], how="diagonal_relaxed")

    def account(self, file: str, *, rows_in: int, used: int, rejects: pl.DataFrame) -> None:
        """Record a file's rejects and its tally."""
        self.add(REJECTS, rejects)
        self.tallies.append(Tally(file=file, rows_in=rows_in, used=used, rejected=rejects.height))

    def find(self, severity: str, message: str, **where: object) -> None:
        """Record one finding; `where` holds further columns of `audit.findings`."""
        self.add(FINDINGS, pl.DataFrame([{"severity": severity, "message": message, **where}]))

    def absorb(self, other: "Outcome") -> None:
        for name, table in other.tables.items():
            self.add_files(table, other.files[name])
            self.frames[name] += other.frames[name]
        self.views += other.views
        self.tallies += other.tallies
        self.notes += other.notes
        self.metrics |= other.metrics


def widened(known: Table, more: Table) -> Table:
    """One declaration for two parts of a table. A column whose types differ takes one that holds both."""
    columns = known.columns | more.columns
    for name in known.columns.keys() & more.columns.keys():
        old, new = known.columns[name].dtype, more.columns[name].dtype
        if old != new:
            kind = "number" if old.is_numeric() and new.is_numeric() else "text"
            columns[name] = columns[name].model_copy(update={"type": kind})
    return known.model_copy(update={"columns": columns})


def scan_file(table: Table, path: Path) -> pl.LazyFrame:
    """A Parquet file as rows of a table. A column that only other parts of the table have is null."""
    frame = pl.scan_parquet(path, glob=False, hive_partitioning=False)
    present = frame.collect_schema()
    absent = [pl.lit(None).alias(name) for name in table.columns if name not in present]
    return table.conform(frame.with_columns(absent))


def skipped(what: str, missing: str) -> Outcome:
    """The outcome of work whose input is absent."""
    return Outcome(notes=[f"{what}: skipped, as there is no {missing}."])
