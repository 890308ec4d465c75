"""One input file as typed rows and rejects."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace

import polars as pl

from ratemill.audit import REJECTS
from ratemill.findings import Finding
from ratemill.inputs.parts import rows_by_file
from ratemill.inputs.raw_sheet import ROW
from ratemill.ledger import LedgerEntry
from ratemill.outcome import Outcome, RowCounts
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
    findings: tuple[Finding, ...] = ()
    defaults: tuple[LedgerEntry, ...] = ()
    """The columns that are absent, or whose blanks take a default."""
    files: Mapping[int, str] = field(default_factory=dict)
    """Of an input in parts, the file of each part by its number. `file` then names the input as a whole."""
    on_change: "Callable[[Rows], None] | None" = field(default=None, repr=False, compare=False)
    """Is given these rows, and each that is made from them. So their folder knows the latest."""

    def __post_init__(self) -> None:
        if self.on_change:
            self.on_change(self)

    @property
    def filled(self) -> pl.DataFrame:
        return self.frame.with_columns(
            pl.col(name).fill_null(pl.lit(declared.default).cast(declared.dtype))
            for name, declared in self.table.columns.items()
            if declared.default is not None
        )

    def reject(self, when: pl.Expr, column: str, reason: str | pl.Expr) -> "Rows":
        """Move the rows for which `when` is true to the rejects."""
        if not self.frame.select(when.any()).item():
            return self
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

    def reject_related(
        self,
        other: "Rows | None" = None,
        *,
        key: str | None = None,
        because: str = "",
        where: pl.Expr | None = None,
    ) -> "Rows":
        """Reject the rows whose `key`, by default their id, is the id of a reject in this file or `other`.

        Each cites the first such reject, and takes over its cause unless `because` gives one. `where`
        narrows the rows that are at risk.
        """
        other, key = other or self, key or self.table.id or ""
        if other.rejects.is_empty():
            return self
        causes = other.rejects.unique("id", keep="first", maintain_order=True)
        if because:
            place = pl.format("row {}", "row") if other is self else pl.format("{} row {}", "file", "row")
            reason = place + f" of the same {key} was rejected, and {because}"
            causes = causes.with_columns(column_name=pl.lit(key), value="id", reason=reason)
        else:
            causes = causes.with_columns(reason=pl.format("{} row {}: {}", "file", "row", "reason"))
        at_risk = self.frame if where is None else self.frame.filter(where)
        ids = at_risk.select(ROW, id=pl.col(key).cast(pl.String))
        return self.without(ids.join(causes, on="id").select(ROW, "column_name", "value", "reason"))

    def warn(self, check: str, message: str) -> "Rows":
        """Add a warning about the file."""
        finding = Finding("warning", self.table.name, check, f"{self.file}: {message}")
        return replace(self, findings=(*self.findings, finding))

    def record_counts(self, outcome: Outcome, *, used: int | None = None, exempt: bool = False) -> None:
        """Record the rejects, the warnings and where the rows went.

        The rows' `InputFolder` does this when a step has not. A step does so to give `used`, its own count of
        the rows that reached a result, or to make the rejects `exempt` from the limit.
        """
        rejected = self.rejects.height
        outcome.add_finding(*self.findings)
        outcome.ledger += self.defaults
        outcome.add(REJECTS, self.rejects)
        counts = RowCounts(
            file=self.file,
            rows_in=self.rows_in,
            used=self.frame.height if used is None else used,
            rejected=rejected,
            exempt=rejected if exempt else 0,
        )
        outcome.row_counts += self._by_file(counts) if self.files else [counts]

    def _by_file(self, whole: RowCounts) -> Iterator[RowCounts]:
        """The first file takes any difference from the whole, so that counts which do not add up show."""
        kept, rejected = (rows_by_file(rows, self.files) for rows in (self.frame[ROW], self.rejects["row"]))
        unseen, unused = whole.rows_in - self.frame.height - whole.rejected, self.frame.height - whole.used
        for file in kept:
            yield RowCounts(
                file=file,
                part_of=self.file,
                rows_in=kept[file] + rejected[file] + unseen,
                used=kept[file] - unused,
                rejected=rejected[file],
                exempt=rejected[file] if whole.exempt else 0,
            )
            unseen = unused = 0
