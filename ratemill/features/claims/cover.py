"""Who covered each member on each day."""

from dataclasses import dataclass
from datetime import date

import polars as pl

from ratemill import formatting as fmt
from ratemill.actuarial.periods import DAY, days_between
from ratemill.features.claims.doubts import Doubts
from ratemill.inputs import ROW, Rows

OPEN = date(9000, 1, 1)
"""Stands for the end of cover that lasts."""
START, END, MEMBER = pl.col("start"), pl.col("end"), pl.col("member")
_SELF = r"^(SELF|SUB(SCRIBER)?|EMP(LOYEE)?|EE?|INSURED|PRIMARY|POLICY ?HOLDER|RETIREE|18)$"
_RELATIVE = (
    r"SPOUSE|WIFE|HUSBAND|PARTNER|CHILD|\bSON|DAUGHTER|DEPEND|STUDENT|WARD|OTHER|^(SP|CH?|DE?P?|0?1|19|53)$"
)
_TERMS = ("member", "group", "subscriber_id", "is_self")


@dataclass(frozen=True)
class Cover:
    members: pl.Series
    """Their ids. A span's `member` is its place here."""
    groups: pl.Series
    """The same for `group`."""
    given: pl.DataFrame
    """The valid rows of the file."""
    spans: pl.DataFrame
    """No two share a member and a day. They are in order of member and `start`, and `end` is never blank.

    `person` numbers each member within a group.
    """

    def named(self, frame: pl.DataFrame) -> pl.DataFrame:
        """With the ids of its `group` and `member`, where it has them."""
        ids = {"group": self.groups, "member": self.members}
        return frame.with_columns(
            each.gather(frame[name]).alias(f"{name}_id") for name, each in ids.items() if name in frame
        )


def valid_spans(rows: Rows) -> Rows:
    start, end = pl.col("start_date"), pl.col("end_date")
    rows = rows.reject(
        end < start - DAY, "end_date", pl.format("end_date {} is before start_date {}", end, start)
    )
    return rows.reject(pl.col("birth_date") > end, "birth_date", "birth_date is after the end of cover")


def cover_of(rows: Rows, doubts: Doubts) -> Cover:
    """A group's spans that overlap or touch are joined. Where two groups overlap, the later start wins.

    A span that ends the day before it starts has no days: systems cancel cover that way.
    """
    given = rows.frame.with_columns(is_self=_is_self(rows, doubts)).sort("member_id")
    ids = {
        "member": given["member_id"].unique(maintain_order=True),
        "group": given["group_id"].unique().sort(),
    }
    given = given.with_columns(
        member=pl.col("member_id").rle_id().cast(pl.UInt32),
        group=pl.col("group_id").cast(pl.Enum(ids["group"])).to_physical().cast(pl.UInt32),
        start="start_date",
        end=pl.col("end_date").fill_null(OPEN).clip(upper_bound=OPEN),
    ).drop("member_id", "group_id", "start_date", "end_date", "relationship")
    ordered = given.sort("member", "start", "group", "end", "is_self", "subscriber_id")
    spans = _joined_up(_without_stale(ordered, ids["group"], rows.file, doubts).filter(START <= END))
    spans, shared = _without_overlaps(spans)
    spans = spans.with_columns(
        person=(MEMBER.cast(pl.Int64) * len(ids["group"]) + pl.col("group")).rank("dense") - 1,
        sex_number=pl.col("sex").replace_strict({"F": 0, "M": 1}, default=2, return_dtype=pl.UInt8),
    )
    cover = Cover(ids["member"], ids["group"], given, spans)
    _warn_of_two_groups(cover.named(shared), rows.file, doubts)
    return cover


def _without_stale(spans: pl.DataFrame, groups: pl.Series, file: str, doubts: Doubts) -> pl.DataFrame:
    """Successive extracts give a span first without an end, and then with one."""
    span = pl.struct("member", "start", "group").rle_id()
    is_closed = pl.when(END < OPEN).then(span).forward_fill() == span
    spans = spans.with_columns(is_stale=((END == OPEN) & is_closed).fill_null(False))
    if doubts.settings.repeated_spans is None:
        stale = spans.filter("is_stale").group_by("group").agg(pl.min(ROW), spans=pl.len()).sort("group")
        message = pl.format(
            "{} of its spans are given both with an end and without, such as {} row {}, and are taken as "
            "open. If the ends came in a later extract, set `repeated_spans: closed`; if not, `open`",
            "spans",
            pl.lit(file),
            ROW,
        )
        doubts.warn_each(
            "repeated_spans", stale.with_columns(id=groups.gather(stale["group"]), message=message)
        )
    return spans.filter(~pl.col("is_stale") | (doubts.settings.repeated_spans != "closed")).drop("is_stale")


def _is_self(rows: Rows, doubts: Doubts) -> pl.Series:
    """Whether each row is a subscriber's, by its relationship or else its ids. Null if neither shows."""
    kinds = rows.frame["relationship"].drop_nulls().unique()
    selves = kinds.filter(kinds.str.contains(_SELF))
    relatives = kinds.filter(kinds.str.contains(_RELATIVE)) if len(selves) else kinds.clear()
    said = pl.col("relationship")
    same = pl.col("member_id") == pl.col("subscriber_id")
    by_word = (
        pl.when(said.is_in(selves.implode())).then(True).when(said.is_in(relatives.implode())).then(False)
    )
    frame = rows.frame.with_columns(is_self=pl.coalesce(by_word, pl.when(same.any()).then(same)))
    unknown = frame.filter(
        pl.col("is_self").is_null(), said.is_not_null() | pl.col("is_self").is_not_null().any()
    )
    if unknown.height:
        doubts.warn(
            "unknown_relationship",
            f"{rows.file} {fmt.noun_for(unknown.height, 'row')} {fmt.first_few(unknown[ROW])}: the "
            f"relationship ({fmt.first_few(unknown['relationship'].fill_null('blank').unique().sort())}) "
            "does not show who is the subscriber, so subscriber months may be wrong. Give each code's "
            "meaning, as `values: {relationship: {'1': self, '2': spouse}}`",
            harms_all=True,
        )
    return frame["is_self"]


def _reach(run: pl.Expr) -> pl.Expr:
    """The latest end among the earlier rows of each run of rows, whose numbers rise."""
    return (run.cast(pl.Int64) * 2**24 + END.cast(pl.Int32)).cum_max().shift() - run.cast(pl.Int64) * 2**24


def _joined_up(spans: pl.DataFrame) -> pl.DataFrame:
    changed = pl.any_horizontal(pl.col(name).ne_missing(pl.col(name).shift()) for name in _TERMS)
    opens = (START.cast(pl.Int32) > _reach(changed.cum_sum()) + 1).fill_null(True)
    spans = spans.with_columns(opens=opens)
    if spans["opens"].all():
        return spans.drop("opens")
    latest = pl.col("birth_date", "sex").drop_nulls().last()
    runs = spans.group_by(run=pl.col("opens").cum_sum(), maintain_order=True)
    return runs.agg(pl.col(*_TERMS, ROW, "start").first(), END.max(), latest).drop("run")


def _without_overlaps(spans: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Also the pieces that another group's span gave way to, with that `other` group."""
    clashing = spans.filter(START.cast(pl.Int32) <= _reach(MEMBER))["member"].unique()
    clashes = MEMBER.is_in(clashing.implode())
    own = spans.filter(clashes).with_row_index("order")
    edges = pl.concat([own.select("member", opens=START), own.select("member", opens=END + DAY)]).unique()
    pieces = (
        edges.sort("member", "opens")
        .with_columns(closes=(pl.col("opens").shift(-1) - DAY).over("member"))
        .join(own, on="member")
        .filter(pl.col("opens") >= START, pl.col("closes") <= END)
        .with_columns(start="opens", end="closes")
        .sort("order")
    )
    kept = pieces.unique(["member", "start"], keep="last")
    others = pieces.select("member", "start", other="group", other_row=ROW)
    shared = kept.join(others, on=["member", "start"]).filter(pl.col("group") != pl.col("other"))
    if clashing.len():
        spans = pl.concat([spans.filter(~clashes), kept.select(spans.columns)]).sort("member", "start")
    return spans, shared


def _warn_of_two_groups(shared: pl.DataFrame, file: str, doubts: Doubts) -> None:
    """A move often ends the old cover on the new one's first day, or not at all. Neither is in doubt."""
    shared = shared.filter(days_between(START, END) > 0, END < OPEN).sort(ROW)
    if shared.height:
        first = shared.row(0, named=True)
        doubts.warn(
            "two_groups",
            f"{file} row {first[ROW]} and row {first['other_row']} cover one member in two groups from "
            f"{first['start']} to {first['end']} ({fmt.count(shared['member'].n_unique(), 'member')} in "
            "all). The days and their claims count once, in the group that started later",
        )
