"""What one step of the pipeline hands to the warehouse."""

from dataclasses import dataclass, field

import polars as pl

from ratemill.audit import FINDINGS, REJECTS
from ratemill.schema import Model, Table, View


class Tally(Model):
    """Where one file's rows went. Each figure is counted on its own, so that their sum is a real check."""

    file: str
    rows_in: int
    used: int
    rejected: int

    @property
    def balances(self) -> bool:
        return self.rows_in == self.used + self.rejected


@dataclass
class Outcome:
    """Tables to publish, with the row counts and summary lines that go with them."""

    tables: dict[str, Table] = field(default_factory=dict)
    frames: dict[str, list[pl.LazyFrame]] = field(default_factory=dict)
    views: list[View] = field(default_factory=list)
    tallies: list[Tally] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """Sentences for the closing summary."""
    metrics: dict[str, float] = field(default_factory=dict)
    """Headline figures, which the Dagster UI plots over time."""

    def add(self, table: Table, frame: pl.DataFrame | pl.LazyFrame) -> None:
        """Add rows to a table. Parts may differ in their columns; the table gets them all."""
        known = self.tables.get(table.name, table)
        self.tables[table.name] = known.model_copy(update={"columns": known.columns | table.columns})
        self.frames.setdefault(table.name, []).append(table.conform(frame.lazy()))

    def scan(self, name: str) -> pl.LazyFrame:
        return pl.concat(self.frames[name], how="diagonal_relaxed")

    def account(self, file: str, *, rows_in: int, used: int, rejects: pl.DataFrame) -> None:
        """Record a file's rejects and its tally."""
        self.add(REJECTS, rejects)
        self.tallies.append(Tally(file=file, rows_in=rows_in, used=used, rejected=rejects.height))

    def find(self, severity: str, message: str, **where: object) -> None:
        """Record one finding; `where` holds further columns of `audit.findings`."""
        self.add(FINDINGS, pl.DataFrame([{"severity": severity, "message": message, **where}]))

    def absorb(self, other: "Outcome") -> None:
        for name, table in other.tables.items():
            self.add(table, other.scan(name))
        self.views += other.views
        self.tallies += other.tallies
        self.notes += other.notes
        self.metrics |= other.metrics


def skipped(what: str, missing: str) -> Outcome:
    """The outcome of work whose input is absent."""
    return Outcome(notes=[f"{what}: skipped, as there is no {missing}."])
