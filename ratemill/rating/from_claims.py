"""Fill a rated input's blanks from the claim lines, and compare what the user gave with them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import polars as pl

from ratemill import formatting as fmt
from ratemill.claims_tables import (
    EXPERIENCE,
    FOR_RATING,
    FROM_CLAIMS,
    GROUP_MONTHS,
    SUBSCRIBERS,
)
from ratemill.columns import optional
from ratemill.inputs import InputFolder, OpenFile, Settings, open_frame
from ratemill.manual.claims_spec import FromClaims
from ratemill.manual.worksheet_spec import InputSpec
from ratemill.outcome import Outcome
from ratemill.rating.claim_figures import CLAIMS, fillable, months_between, plus_months, supplied_figures
from ratemill.schema import Table

CLAIMS_DIFFER, COUNTS_DIFFER = 0.02, 0.1
"""A user's figure is warned of past these. Completion differs a little, and so do counts on other days."""
CONTRACT_YEARS, LEAST_MONTHS = 3, 6
_START, _END, _MONTH = pl.col("start"), pl.col("end"), pl.col("month")


@dataclass
class ClaimsSupply:
    tables: Mapping[str, pl.LazyFrame]
    outcome: Outcome = field(default_factory=Outcome)
    """What was taken and compared, and the warnings."""

    @classmethod
    def of(cls, table: Callable[[str], pl.LazyFrame | None]) -> "ClaimsSupply | None":
        """None if the run has no claim lines."""
        found = {each.name: rows for each in FOR_RATING if (rows := table(each.name)) is not None}
        return cls(found) if len(found) == len(FOR_RATING) else None

    @cached_property
    def _groups(self) -> pl.DataFrame:
        """The `first` and `last` day that the lines hold, each group's own, and its usual terms."""
        months = self.tables[GROUP_MONTHS.name].filter("is_whole")
        held = months.select(first=_MONTH.min(), last=_MONTH.max().dt.month_end())
        own = (
            months.filter(pl.col("members") > 0)
            .group_by("group_id")
            .agg(joined=_MONTH.min(), left=_MONTH.max().dt.month_end())
        )
        usual = self.tables[EXPERIENCE.name].select(
            "group_id",
            "listed_from",
            "doubts",
            "^current_.*$",
            "experience_start",
            "experience_end",
            last_paid="paid_through",
            usual_point="pooling_point",
        )
        return usual.join(own, on="group_id").join(held, how="cross").collect()

    def open(
        self,
        folder: InputFolder[Settings],
        spec: InputSpec,
        name: str,
        parent: Callable[[Sequence[str]], pl.DataFrame | None],
    ) -> OpenFile | None:
        """`parent` gives the `#id`, `#date` and these columns of a child's parents."""
        wanted, strict = spec.from_claims, spec.table(name)
        assert wanted is not None
        table = strict.model_copy(
            update={
                "columns": strict.columns
                | {each: optional(strict.columns[each]) for each in fillable(wanted).values()}
            }
        )

        def more(files: Sequence[OpenFile]) -> OpenFile | None:
            if not wanted.rows or (parents := parent([*wanted.parent_columns.values()])) is None:
                return None
            if wanted.rows == "subscribers" and files:
                self._compare_counts(files, spec, wanted, table)
            for file in files:
                parents = parents.join(
                    file.values([spec.id]),
                    left_on="#id",
                    right_on=pl.col(spec.id).cast(pl.String),
                    how="anti",
                    maintain_order="left",
                )
            return self._made_rows(parents, spec, wanted, table)

        if (file := folder.open(table, checks=spec.checks, more=more)) is None or not fillable(wanted):
            return file
        fills, compared = supplied_figures(file, wanted, strict, self._groups, self.tables)
        self._record(compared, table, file.reader.file)
        return replace(file, reader=replace(file.reader, supplied=fills))

    def _made_rows(
        self, parents: pl.DataFrame, spec: InputSpec, wanted: FromClaims, table: Table
    ) -> OpenFile | None:
        rows = parents.select(group_id="#id", date="#date", **wanted.parent_columns)
        if wanted.rows == "subscribers":
            rows = rows.join(
                self.tables[SUBSCRIBERS.name].collect(), on="group_id", maintain_order="left_right"
            )
            counts = rows.group_by("group_id", maintain_order=True).len("from_claims")
            self._record(_as_counts(counts, wanted), table, "")
        else:
            rows = (
                rows.join(self._groups, on="group_id", maintain_order="left")
                .with_columns(back=pl.int_ranges(-12 * CONTRACT_YEARS, 0, 12))
                .explode("back")
                .with_columns(start=plus_months(pl.col("date").dt.month_start(), pl.col("back")))
                .with_columns(end=plus_months(_START, 11).dt.month_end())
                .filter(
                    pl.col("joined") <= _START,
                    months_between(_START, pl.min_horizontal(_END, "left")) >= LEAST_MONTHS,
                )
            )
        own = {
            name: measure
            for name, measure in wanted.columns.items()
            if measure in ("start", "end", *SUBSCRIBERS.columns)
        }
        rows = rows.select(*wanted.parent_columns, **{spec.id: "group_id"}, **own)
        called = f"claims/ ({fmt.as_words(wanted.rows or '')} for {table.name})"
        return open_frame(rows, table, called) if rows.height else None

    def _compare_counts(
        self, files: Sequence[OpenFile], spec: InputSpec, wanted: FromClaims, table: Table
    ) -> None:
        names = [*filter(None, [wanted.by_measure.get("count")])]
        rows = pl.concat(file.values([spec.id, *names]) for file in files)
        count = pl.col(names[0]).fill_null(1).sum() if names else pl.len()
        given = rows.group_by(group_id=pl.col(spec.id).cast(pl.String), maintain_order=True).agg(given=count)
        current = self._groups.select("group_id", from_claims="current_subscribers")
        counts = given.join(current, on="group_id", maintain_order="left")
        self._record(_as_counts(counts, wanted), table, files[0].reader.file)

    def _record(self, figures: pl.DataFrame, table: Table, file: str) -> None:
        given, own = pl.col("given"), pl.col("from_claims")
        figures = figures.drop_nulls("from_claims").sort("source_row", maintain_order=True)
        if figures.is_empty():
            return
        figures = figures.with_columns(input=pl.lit(table.name), difference=(given - own).round(4))
        self.outcome.add(FROM_CLAIMS, figures)
        share = pl.when(pl.col("measure").is_in(CLAIMS)).then(CLAIMS_DIFFER).otherwise(COUNTS_DIFFER)
        message = pl.format(
            "{}: {} is {}, and is used, but claims/ gives {}",
            pl.concat_str(pl.lit(file), "source_row", separator=" row ", ignore_nulls=True),
            "column_name",
            *(fmt.exact_text(each.round(2)) for each in (given, own)),
        )
        differing = figures.filter(
            pl.col("difference").abs() > (share * pl.max_horizontal(given, own)).clip(1)
        )
        self._warn("claims_differ", differing, message, table)
        taking = figures.filter(given.is_null()).join(self._groups, on="group_id", maintain_order="left")
        doubted = pl.format("it is rated on figures from claims/, of which these checks warn: {}", "doubts")
        self._warn("claims_doubted", taking.drop_nulls("doubts"), doubted, table)
        if taken := taking["group_id"].n_unique():
            self.outcome.notes.append(
                f"{table.name}: {fmt.count(taken, 'group takes', 'groups take')} figures from claims/."
            )
        if compared := figures.drop_nulls("given")["group_id"].n_unique():
            self.outcome.notes.append(
                f"{table.name}: {FROM_CLAIMS.name} compares the figures given for "
                f"{fmt.count(compared, 'group')} with claims/."
            )

    def _warn(self, check: str, rows: pl.DataFrame, message: pl.Expr, table: Table) -> None:
        warnings = rows.select(id="group_id", message=message).unique(maintain_order=True)
        self.outcome.add_findings(warnings, severity="warning", table=table.name, check=check)


def _as_counts(counts: pl.DataFrame, wanted: FromClaims) -> pl.DataFrame:
    """Rows of `FROM_CLAIMS` for whole groups of subscribers."""
    name = wanted.by_measure.get("count", "rows")
    rows = counts.with_columns(column_name=pl.lit(name), measure=pl.lit("current_subscribers"))
    return pl.concat([FROM_CLAIMS.empty(), rows], how="diagonal_relaxed")
