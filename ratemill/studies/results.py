"""What every study of lives or claims publishes, once it has its cells."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import polars as pl

from ratemill.outcome import Outcome
from ratemill.schema import Table
from ratemill.studies import proposed, summary
from ratemill.studies.basis import Basis
from ratemill.studies.cells import MEASURES, with_bases
from ratemill.studies.sources import Decrement
from ratemill.studies.statistics import Standard


@dataclass(frozen=True)
class Study:
    table: Table
    title: str
    decrement: Decrement
    cells: pl.LazyFrame
    bases: Sequence[Basis]
    standard: Standard
    measure: str = "count"
    """The measure of its headline and its proposed rates."""

    @property
    def name(self) -> str:
        return self.table.name.partition(".")[2]

    def results(self, dimensions: Mapping[str, pl.Expr], year: pl.Expr) -> Outcome:
        """The cells, their A/E by each dimension, and their reinsurance by year."""
        outcome = Outcome()
        outcome.add(with_bases(self.table, self.bases), self.cells)
        rows = summary.summarise(self.name, self.cells, dimensions, self.bases, self.standard)
        outcome.add(summary.SUMMARY, rows)
        outcome.add(summary.REINSURANCE, summary.shares(self.name, self.cells, year))
        summary.announce(outcome, self.title, rows, self.measure)
        summary.warn_uncovered(outcome, self.table, self.cells, self.bases[0])
        return outcome

    def segments(self, by: Sequence[str], where: pl.Expr | None = None) -> tuple[pl.DataFrame, list[str]]:
        """The experience of each segment, and those of `by` that the basis has."""
        cells = self.cells if where is None else self.cells.filter(where)
        by = proposed.usable(by, self.bases[0])
        return proposed.segment_experience(cells, by, self.standard, MEASURES[self.measure]), by

    def propose(self, outcome: Outcome, by: Sequence[str], where: pl.Expr | None = None) -> None:
        rates = proposed.proposed_rates(self.bases[0], self.decrement, *self.segments(by, where))
        outcome.add(proposed.PROPOSED, rates.with_columns(study=pl.lit(self.name)))
