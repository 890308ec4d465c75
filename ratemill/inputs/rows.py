"""One input file as typed rows and rejects."""

from dataclasses import dataclass, field, replace

import polars as pl

from ratemill.audit import FINDINGS, REJECTS
from ratemill.inputs.grid import ROW
from ratemill.outcome import Outcome
from ratemill.schema import Table


@dataclass(frozen=True)
class Rows:
    """The usable rows of a file, and the rest as rejects."""

    table: Table
    file: str
    frame: pl.DataFrame
    """The declared columns, and `ROW`. Blanks are null: `filled` applies the defaults."""
    rows_in: int
    rejects: pl.DataFrame = field(default_factory=REJECTS.empty)
    findings: pl.DataFrame = field(default_factory=FINDINGS.empty)

    @property
    def filled(self) -> pl.DataFrame:
        return self.frame.with_columns(
            pl.col(name).fill_null(pl.lit(declared.default).cast(declared.dtype))
            for name, declared in self.table.columns.items()
            if declared.default is not None
        )

    def reject(self, when: pl.Expr, column: str, reason: str | pl.Expr) -> "Rows":
        """Move the rows for which `when` is true to the rejects."""
        faults = self.frame.filter(when).select(
            ROW,
            column_name=pl.lit(column),
            value=pl.col(column).cast(pl.String),
            reason=pl.lit(reason) if isinstance(reason, str) else reason,
        )
        return self.without(faults)

    def without(self, faults: pl.DataFrame) -> "Rows":
        """Reject the rows in `faults`: `ROW`, column_name, value and reason. A row's first fault counts."""
        if faults.is_empty():
            return self
        ids = self.frame.select(ROW, id=pl.col(self.table.id) if self.table.id else pl.lit(None))
        rejects = faults.unique(ROW, keep="first").join(ids, on=ROW).rename({ROW: "row"})
        rejects = REJECTS.conform(rejects.with_columns(file=pl.lit(self.file)))
        kept = self.frame.join(faults, on=ROW, how="anti", maintain_order="left")
        return replace(self, frame=kept, rejects=pl.concat([self.rejects, rejects]).sort("row"))

    def account(self, outcome: Outcome, used: int | None = None) -> None:
        """Record rejects, warnings and the tally. `used` counts the rows that reached the result."""
        outcome.add(FINDINGS, self.findings)
        used = self.frame.height if used is None else used
        outcome.account(self.file, rows_in=self.rows_in, used=used, rejects=self.rejects)
