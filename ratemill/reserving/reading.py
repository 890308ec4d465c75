"""Everything in the `reserving` folder that can be reserved."""

from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

import polars as pl

from ratemill.actuarial.periods import last_whole_month
from ratemill.findings import Finding
from ratemill.inputs import InputFolder, Rows
from ratemill.outcome import Outcome
from ratemill.reserving import files
from ratemill.reserving.layouts import sheets
from ratemill.reserving.model import CELLS, ORIGIN, Triangles, warn
from ratemill.reserving.placing import with_periods, within_origins
from ratemill.reserving.reshaping import accumulated, regrained, whole_exposure
from ratemill.reserving.review import review
from ratemill.reserving.screening import Refusals, screen, valuation_date
from ratemill.reserving.settings import ReservingSettings
from ratemill.reserving.transactions import from_transactions
from ratemill.schema import Table

_NAME, _START, _SPAN = pl.col("triangle"), pl.col("start"), pl.col("span")


@dataclass
class Folder:
    """Reads the files one by one, and gathers what they have to say about each triangle."""

    path: Path
    settings: ReservingSettings
    as_of: date
    outcome: Outcome
    warnings: list[pl.DataFrame] = field(default_factory=list)
    withheld: set[str] = field(default_factory=set)
    """Triangles that get no reserve, as it would rest on incomplete data."""
    names: set[str] = field(default_factory=set)

    def triangles(self) -> Triangles:
        """The triangles of every triangle and transaction file, cumulative and at their stated grain."""
        parts = []
        for sheet in sheets(self.path, self.settings):
            cells, refusals, warnings = screen(sheet, self.settings, self.as_of)
            replace(sheet, rows=refusals.rows).record_counts(self.outcome)
            self._weigh(refusals)
            self.warnings += warnings
            parts.append(self._cumulative(cells.select(list(CELLS))))
        if rows := InputFolder(self.path, self.settings).read(files.TRANSACTIONS):
            cells, refusals = from_transactions(rows, self.settings, self.as_of)
            refusals.rows.record_counts(self.outcome)
            self._weigh(refusals)
            parts.append(Triangles.of(cells).cells)
        names = pl.concat([pl.DataFrame(schema=CELLS), *(part.unique("triangle") for part in parts)])
        twice = names.filter(_NAME.is_duplicated())
        self._withhold(twice, "it is in more than one file")
        cells = pl.concat([pl.DataFrame(schema=CELLS), *parts]).join(twice, on="triangle", how="anti")
        cells = cells.with_columns(
            pl.col("origin").first().over(ORIGIN), pl.col("exposure").last(ignore_nulls=True).over(ORIGIN)
        )
        triangles, warnings = regrained(Triangles.of(cells), self.settings)
        triangles = self._with_exposure(triangles)
        self.warnings += warnings
        for batch in self.usable(triangles).batches():
            self.warnings += review(batch)
        return triangles

    def usable(self, triangles: Triangles) -> Triangles:
        return triangles.where(~_NAME.is_in(list(self.withheld))) if self.withheld else triangles

    def completion(self) -> pl.DataFrame:
        """The months of the `completion` file, as latest cells with a `completion_factor`."""
        rows = InputFolder(self.path, self.settings).read(files.COMPLETION)
        if rows is None:
            return pl.DataFrame(schema=CELLS | {"completion_factor": pl.Float64()})
        book = Refusals.of(with_periods(rows, "origin", self.settings))
        valuation = valuation_date(self.settings, self.as_of)
        late = pl.format("origin {} is after the valuation date, {}", "origin", valuation)
        book.refuse(last_whole_month(valuation) < _START, "origin", late, extra=True)
        book.refuse(pl.col("completion_factor") < 0, "completion_factor", "completion_factor is negative")
        book.rows.record_counts(self.outcome)
        self._weigh(book)
        stated = last_whole_month(self.settings.of_each("valuation_date"))
        valued = pl.coalesce(stated, (_START + _SPAN - 1).max().over("triangle"))
        months = book.rows.frame.with_columns(development=valued - _START + 1, exposure="members")
        return months.filter(~_NAME.is_in(list(self.withheld)))

    def beside(self, table: Table, period: str) -> Rows | None:
        """A file that adds to triangles. Its rows for other triangles are passed over, with a warning."""
        rows = InputFolder(self.path, self.settings).read(table)
        if rows is None:
            return None
        rows = with_periods(rows, period, self.settings)
        self.unknown(rows.frame["triangle"].unique().to_list(), rows.file)
        return rows

    def unknown(self, names: list[str], file: str) -> None:
        if absent := sorted(set(names) - self.names):
            message = "not applied to these triangles, which are not in the data: "
            self.outcome.add_finding(
                Finding("warning", file, "unknown_triangle", message + ", ".join(absent))
            )

    def _cumulative(self, cells: pl.DataFrame) -> pl.DataFrame:
        incremental = cells.filter(self.settings.of_each("incremental"))
        if incremental.is_empty():
            return cells
        totals, absent, headless = accumulated(incremental)
        self._withhold(headless, "origin {} lacks its first increments; give them, even if zero", "origin")
        self.warnings.append(
            warn(absent, "gap", "origin {} lacks increments, which are taken as zero", "origin")
        )
        return pl.concat([cells.filter(~self.settings.of_each("incremental")), totals])

    def _with_exposure(self, triangles: Triangles) -> Triangles:
        rows = self.beside(files.EXPOSURE, "origin")
        if rows is None:
            return triangles
        rows.record_counts(self.outcome)
        origins = triangles.latest.select(*ORIGIN, under_way=pl.col("development") < _SPAN)
        months = pl.when(_SPAN == 0).then("origin_span").otherwise(_SPAN)
        given = (
            within_origins(rows.frame, triangles.latest)
            .with_columns(start="origin_start")
            .join(origins, on=ORIGIN)
            .group_by(ORIGIN)
            .agg(given=whole_exposure(months, pl.col("origin_span").first(), pl.col("under_way").first()))
        )
        cells = triangles.cells.join(given, on=ORIGIN, how="left", maintain_order="left")
        return Triangles(cells.with_columns(exposure=pl.coalesce("exposure", "given")).drop("given"))

    def _weigh(self, refusals: Refusals) -> None:
        """Of the file just tallied: withhold the triangles that lost data, and warn of other rejects."""
        rejects, file = refusals.by_triangle(), refusals.rows.file.replace("{}", "{ }")
        self.names |= {*refusals.rows.frame["triangle"].unique(), *rejects["triangle"]}
        remaining = pl.col("triangle").is_in(
            refusals.rows.frame["triangle"].unique().cast(pl.String).implode()
        )
        fatal = (
            pl.col("lost").any().over("triangle") & ~self.settings.of_each("accept_rejects")
        ) | ~remaining
        firsts = rejects.with_columns(fatal=fatal).sort("lost", descending=True, maintain_order=True)
        firsts = firsts.unique("triangle", keep="first", maintain_order=True)
        advice = "Correct the rows in audit.rejects, or set `accept_rejects: true`"
        self._withhold(
            firsts.filter("fatal"), f"it lost data to rejects in {file} ({{}}). {advice}", "reason"
        )
        message = f"it is reserved without its rejected rows in {file} ({{}})"
        self.warnings.append(warn(firsts.filter(~pl.col("fatal")), "rejects", message, "reason"))
        if not {*refusals.rows.frame["triangle"].unique()} <= self.withheld:
            # The file as a whole is sound, so its bad triangles must not fail the run for the others.
            counts = self.outcome.row_counts[-1]
            self.outcome.row_counts[-1] = counts.model_copy(update={"exempt": counts.rejected})

    def _withhold(self, rows: pl.DataFrame, why: str, listed: str | None = None) -> None:
        self.withheld |= set(rows["triangle"])
        self.warnings.append(warn(rows, "withheld", f"no reserve is given, as {why}", listed))
