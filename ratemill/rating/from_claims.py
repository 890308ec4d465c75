"""Fill a rated input's blanks from the claim lines, and compare what the user gave with them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import get_args

import polars as pl

from ratemill import formatting as fmt
from ratemill.claims_tables import (
    CLAIMANT_MONTHS,
    EXPERIENCE,
    FOR_RATING,
    FROM_CLAIMS,
    GROUP_MONTHS,
    SUBSCRIBERS,
)
from ratemill.columns import optional
from ratemill.inputs import ROW, InputFolder, OpenFile, Settings, open_frame
from ratemill.inputs.reader import SUPPLY_FAULT
from ratemill.manual.claims_spec import Figure, FromClaims, Term
from ratemill.manual.worksheet_spec import InputSpec
from ratemill.outcome import Outcome
from ratemill.rating.claim_periods import measure_periods
from ratemill.schema import Table

CLAIMS = ("incurred", "pooled", "pooled_paid")
CLAIMS_DIFFER, COUNTS_DIFFER = 0.02, 0.1
"""A user's figure is warned of past these. Completion differs a little, and so do counts on other days."""
CONTRACT_YEARS, LEAST_MONTHS = 3, 6
_TERMS = {
    "start": pl.Date,
    "end": pl.Date,
    "paid_through": pl.Date,
    "pooling_point": pl.Float64,
    "run_in_months": pl.Int64,
    "run_out_months": pl.Int64,
}
_START, _END, _THROUGH, _POINT = map(pl.col, ("start", "end", "paid_through", "pooling_point"))
_FIRST, _LAST, _MONTH = pl.col("first"), pl.col("last"), pl.col("month")


def _given(measure: str) -> pl.Expr:
    return pl.col(f"given_{measure}")


def _plus_months(day: pl.Expr, months: pl.Expr | int) -> pl.Expr:
    return day.dt.offset_by(pl.format("{}mo", months))


def _months(start: pl.Expr, end: pl.Expr) -> pl.Expr:
    return 12 * (end.dt.year() - start.dt.year()) + end.dt.month().cast(pl.Int32) - start.dt.month() + 1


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
                | {each: optional(strict.columns[each]) for each in _fillable(wanted).values()}
            }
        )

        def more(files: Sequence[OpenFile]) -> OpenFile | None:
            if not wanted.rows or (parents := parent([*wanted.parent_columns.values()])) is None:
                return None
            for file in files:
                parents = parents.join(
                    file.values([spec.id]),
                    left_on="#id",
                    right_on=pl.col(spec.id).cast(pl.String),
                    how="anti",
                    maintain_order="left",
                )
            return self._made_rows(parents, spec, wanted, table)

        if (file := folder.open(table, checks=spec.checks, more=more)) is None or not _fillable(wanted):
            return file
        return replace(file, reader=replace(file.reader, supplied=self._supplied(file, spec, wanted, strict)))

    def _made_rows(
        self, parents: pl.DataFrame, spec: InputSpec, wanted: FromClaims, table: Table
    ) -> OpenFile | None:
        rows = parents.select(group_id="#id", date="#date", **wanted.parent_columns)
        if wanted.rows == "subscribers":
            rows = rows.join(
                self.tables[SUBSCRIBERS.name].collect(), on="group_id", maintain_order="left_right"
            )
            self._pass_on_doubts(rows.join(self._groups, on="group_id"), table)
        else:
            rows = (
                rows.join(self._groups, on="group_id", maintain_order="left")
                .with_columns(back=pl.int_ranges(-12 * CONTRACT_YEARS, 0, 12))
                .explode("back")
                .with_columns(start=_plus_months(pl.col("date").dt.month_start(), pl.col("back")))
                .with_columns(end=_plus_months(_START, 11).dt.month_end())
                .filter(
                    pl.col("joined") <= _START,
                    _months(_START, pl.min_horizontal(_END, "left")) >= LEAST_MONTHS,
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

    def _supplied(self, file: OpenFile, spec: InputSpec, wanted: FromClaims, strict: Table) -> pl.DataFrame:
        """A period's figures and terms are taken together, so that a row never mixes two periods."""
        names = _fillable(wanted)
        stated = file.values([spec.id, *names.values()])
        rows = stated.select(
            ROW,
            group_id=pl.col(spec.id).cast(pl.String),
            **{f"given_{measure}": name for measure, name in names.items()},
        )
        rows = rows.with_columns(
            pl.lit(None, dtype).alias(f"given_{term}") for term, dtype in _TERMS.items() if term not in names
        )
        rows = self._measured(
            rows.join(self._groups, on="group_id", how="left", maintain_order="left"), wanted
        )
        figures = [each for each in get_args(Figure) if each in names]
        amount = next((each for each in CLAIMS if each in names), None)
        needed = [each for each in figures if strict.columns[names[each]].required]
        takes_claims = _given(amount).is_null() if amount else pl.lit(False)
        takes = (
            pl.any_horizontal(takes_claims, *(_given(each).is_null() for each in needed))
            & _FIRST.is_not_null()
        )
        rows = rows.with_columns(takes=takes, fault=pl.when(takes).then(_fault(names)))
        usable = pl.col("takes") & pl.col("fault").is_null()
        with_claims = {*CLAIMS, *get_args(Term)}
        taken = {
            each: usable & _given(each).is_null() & (takes_claims if each in with_claims else True)
            for each in names
        }
        if "pooled" in names and "pooling_point" in names:
            taken["pooling_point"] &= _given("pooled").is_null()
        if "run_out_months" in names:
            taken["run_out_months"] &= _given("paid_through").is_null()
        values = {each: pl.when(taken[each]).then(each) for each in names}
        blanks = (
            pl.when(_given(each).is_null(), values[each].is_null()).then(_why_blank(name, each))
            for each, name in names.items()
            if strict.columns[name].required and not strict.columns[name].blank
        )
        self._record(rows, {each: taken[each] for each in figures}, names, strict, file.reader.file)
        return rows.select(
            ROW,
            pl.coalesce("fault", *blanks).alias(SUPPLY_FAULT),
            *(values[each].cast(strict.columns[name].dtype).alias(name) for each, name in names.items()),
        )

    def _measured(self, rows: pl.DataFrame, wanted: FromClaims) -> pl.DataFrame:
        """Add each term and figure. Only where the manual reads `paid_through` may a period be unfinished."""
        run_in = pl.col("given_run_in_months").fill_null(0)
        run_out = pl.col("given_run_out_months").fill_null(
            pl.when(run_in > 0).then(0).otherwise(wanted.run_out_months)
        )
        rows = rows.with_columns(
            start=pl.coalesce("given_start", pl.max_horizontal("experience_start", "joined")),
            end=pl.coalesce("given_end", pl.min_horizontal("experience_end", "left")),
            pooling_point=pl.coalesce("given_pooling_point", "usual_point"),
            run_in_months=run_in,
            run_out_months=run_out,
        )
        through = pl.col("last_paid")
        if "paid_through" in wanted.by_measure:
            closed = pl.min_horizontal(_plus_months(_END, pl.col("run_out_months")).dt.month_end(), through)
            through = pl.coalesce("given_paid_through", pl.when(_END > _LAST).then(_LAST).otherwise(closed))
        rows = rows.with_columns(paid_through=through)
        counted = pl.min_horizontal(_END, _THROUGH) if "paid_through" in wanted.by_measure else _END
        periods = rows.with_columns(end=counted, stated_end=_END)
        measured = measure_periods(periods, self.tables[GROUP_MONTHS.name], self.tables[CLAIMANT_MONTHS.name])
        return measured.with_columns(
            counted_to=_END,
            end="stated_end",
            average_subscribers=(pl.col("subscriber_months") / _months(_START, _END)).round(4),
            current_alone=pl.col("current_subscribers") - pl.col("current_with_dependents"),
        )

    def _record(
        self,
        rows: pl.DataFrame,
        taken: Mapping[str, pl.Expr],
        names: Mapping[str, str],
        table: Table,
        file: str,
    ) -> None:
        sound = rows.filter(_FIRST.is_not_null(), _fault(names).is_null())
        terms = ("paid_through", "pooling_point", "run_in_months")
        parts = [
            sound.filter(is_taken | _given(measure).is_not_null()).select(
                "group_id",
                *terms,
                input=pl.lit(table.name),
                source_row=ROW,
                column_name=pl.lit(names[measure]),
                measure=pl.lit(measure),
                given=_given(measure).cast(pl.Float64),
                from_claims=measure,
                start_date="start",
                end_date="counted_to",
            )
            for measure, is_taken in taken.items()
        ]
        if (
            not parts
            or (
                found := pl.concat(parts).drop_nulls("from_claims").sort("source_row", maintain_order=True)
            ).is_empty()
        ):
            return
        given, own = pl.col("given"), pl.col("from_claims")
        found = found.with_columns(difference=(given - own).round(4))
        self.outcome.add(FROM_CLAIMS, found)
        is_claims = pl.col("measure").is_in(CLAIMS)
        limit = pl.max_horizontal(given, own) * pl.when(is_claims).then(CLAIMS_DIFFER).otherwise(
            COUNTS_DIFFER
        )
        message = pl.format(
            "{} row {}: {} is {}, and is used, but claims/ gives {}. Leave it blank to take that",
            pl.lit(file),
            "source_row",
            "column_name",
            *(fmt.exact_text(each.round(2)) for each in (given, own)),
        )
        differing = found.filter(pl.col("difference").abs() > limit.clip(1)).select(
            id="group_id", message=message
        )
        self.outcome.add_findings(differing, severity="warning", table=table.name, check="claims_differ")
        self._pass_on_doubts(sound.filter("takes"), table)
        used, compared = (
            found.filter(each)["group_id"].n_unique() for each in (given.is_null(), given.is_not_null())
        )
        self.outcome.notes.append(
            f"{table.name}: {fmt.count(used, 'group takes', 'groups take')} figures from claims/"
            + f"; {FROM_CLAIMS.name} compares the figures given for {fmt.number(compared)}" * bool(compared)
            + "."
        )

    def _pass_on_doubts(self, rows: pl.DataFrame, table: Table) -> None:
        message = pl.format("it is rated on figures from claims/, of which these checks warn: {}", "doubts")
        doubted = rows.drop_nulls("doubts").select(id="group_id", message=message).unique(maintain_order=True)
        self.outcome.add_findings(doubted, severity="warning", table=table.name, check="claims_doubted")


def _fillable(wanted: FromClaims) -> dict[str, str]:
    """The column of each term and figure."""
    return {each: name for each, name in wanted.by_measure.items() if each not in SUBSCRIBERS.columns}


def _fault(names: Mapping[str, str]) -> pl.Expr:
    """Why the claim lines cannot give a row's period."""
    last, earliest = pl.col("counted_to"), _plus_months(_START, -pl.col("run_in_months"))
    period = pl.format("the period from {} to {}", earliest, last)
    pools = bool({"pooled", "pooled_paid"} & names.keys())
    causes = (
        (
            (_START.dt.day() != 1) | (last != last.dt.month_end()) | (_THROUGH.dt.month_end() != _THROUGH),
            pl.format("claims/ totals by month, and {} is not whole months", period),
        ),
        (
            (earliest < _FIRST) | (last > _LAST),
            pl.format("claims/ holds {} to {}, and not all of {}", _FIRST, _LAST, period),
        ),
        (pl.col("last_paid") < _THROUGH, pl.format("claims/ is paid only through {}", "last_paid")),
        (pl.col("member_months") <= 0, pl.format("claims/ has no member of the group in {}", period)),
        (
            pl.col("incurred").is_null(),
            pl.lit("claims/ has lines with no paid dates, so its claims are not complete"),
        ),
        (
            (pl.col("listed_from") > _POINT) & pools,
            pl.format(
                "claims/ lists only claimants above {}: set `listed_from: {}` in claims/settings.yaml",
                fmt.exact_text(pl.col("listed_from")),
                fmt.exact_text(_POINT, thousands=False),
            ),
        ),
    )
    return pl.coalesce(pl.when(cause).then(reason) for cause, reason in causes)


def _why_blank(name: str, measure: str) -> pl.Expr:
    lacks = (
        "claims/enrollment needs subscriber_id to give it"
        if measure in get_args(Figure)
        else "the row gives its own claims"
    )
    return (
        pl.when(_FIRST.is_null())
        .then(pl.lit(f"{name} is blank, and claims/ has no such group"))
        .otherwise(pl.lit(f"{name} is blank, and {lacks}"))
    )
