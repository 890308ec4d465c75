"""The lines that would count a payment twice.

Lines are equal if they have the same claim, line number, member, dates and amount. Equal lines in one file
are true payments, unless a whole stretch of it comes again. Equal lines in two files are one payment.
"""

from collections.abc import Iterator
from itertools import combinations

import polars as pl

from ratemill import formatting as fmt
from ratemill.features.claims.doubts import Doubts
from ratemill.features.claims.lines import AMOUNT, INCURRED, NO_CATEGORY, PAID_ON, Lines, total_of
from ratemill.inputs import ROW

COPY, REPEATED_AMOUNT = "copies", "claim's amount repeated on a line"
TELLING_LINES = 10
"""Chance does not double so many lines in a row, nor give so many long claims lines of one amount."""
LONG_CLAIM = 3
NEARLY_ALL = 0.9
_SOURCE, _LINE, _TIMES = pl.col("source"), pl.col("line"), pl.col("times")
_CLAIM = pl.col("claim_id").str.strip_chars_start("0")  # a spreadsheet drops leading zeros
_DAY = pl.coalesce(PAID_ON, INCURRED)
_CITED = ("line", "source", ROW, "amount")


def second_counts(lines: Lines, doubts: Doubts) -> pl.DataFrame:
    """The `line` and `status` of each that is left out."""
    found = pl.DataFrame(schema={"line": pl.Int64, "status": pl.String})
    for status, find in ((COPY, _pasted_again), (COPY, _in_two_files), (REPEATED_AMOUNT, _claim_amounts)):
        kept = ~_LINE.is_in(found["line"].implode())
        for each in find(lines, lines.frame.filter(kept), lines.sample.filter(kept), doubts):
            found = pl.concat([found, each.select("line", status=pl.lit(status))])
    return found


def _keyed(lines: Lines, frame: pl.LazyFrame) -> pl.LazyFrame:
    numbered = all("line_number" in source.columns for source in lines.sources)
    number = pl.col("line_number").str.strip_chars_start("0") if numbered else pl.lit(0).alias("line_number")
    key = pl.struct(_CLAIM, number, "member", "member_id", INCURRED, PAID_ON, AMOUNT).hash()
    return frame.select(*_CITED, INCURRED, day=_DAY, key=key, claim=_CLAIM.hash())


def _doubled_days(keyed: pl.LazyFrame) -> pl.DataFrame:
    """Each file's days within a run on which every line comes again, with the `times` that it does."""
    counts = keyed.group_by("source", "day", "key").len("times")
    days = counts.group_by("source", "day").agg(_TIMES.min(), lines=pl.len()).sort("source", "day")
    run = pl.struct(_SOURCE, _TIMES > 1).rle_id()
    found = days.with_columns(run=run).filter(_TIMES > 1, pl.sum("lines").over("run") >= TELLING_LINES)
    return found.select("source", "day", _TIMES.min().over("run")).collect()


def _pasted_again(
    lines: Lines, frame: pl.LazyFrame, sample: pl.DataFrame, doubts: Doubts
) -> Iterator[pl.DataFrame]:
    if doubts.settings.equal_lines:
        return
    for source in _doubled_days(_keyed(lines, sample.lazy()))["source"].unique().sort():
        keyed = _keyed(lines, frame.filter(source=source)).collect()
        doubled = keyed.join(_doubled_days(keyed.lazy()), on=["source", "day"]).sort("line")
        copies = doubled.filter(pl.int_range(pl.len()).over("key") * _TIMES >= pl.len().over("key"))
        if copies.height:
            doubts.warn(
                "copied_lines",
                f"every line from {copies['day'].min()!s} to {copies['day'].max()!s} comes again in its "
                f"file, so {lines.cite(copies)} are left out as copies. If they are payments, set "
                "`equal_lines: payments`",
            )
            yield copies


def _in_two_files(
    lines: Lines, frame: pl.LazyFrame, sample: pl.DataFrame, doubts: Doubts
) -> Iterator[pl.DataFrame]:
    """A line counts as often as any one file has it. Only files whose dates overlap are compared."""
    if len(lines.sources) == 1 or (shared := _shared_days(frame)).is_empty():
        return
    near = frame.join(shared.lazy(), on="source").filter(_DAY.is_between("first", "last"))
    keyed = _keyed(lines, near).collect()
    keyed = keyed.with_columns(is_shared=_SOURCE.min().over("key") != _SOURCE.max().over("key"))
    twice = (
        keyed.filter("is_shared").sort("line").with_columns(turn=pl.int_range(pl.len()).over("key", "source"))
    )
    twice = twice.with_columns(original=_SOURCE.first().over("key", "turn"))
    copies = twice.filter(pl.col("original") != _SOURCE)
    for (source,), own in copies.group_by("source", maintain_order=True):
        others = fmt.first_few([lines.sources[each].file for each in own["original"].unique().sort()])
        whole = "all" if own.height == lines.sources[source].rows else "some"
        doubts.warn(
            "copied_lines", f"{whole} of a file is in {others} too, and counts once: {lines.cite(own)}"
        )
    if copies.height:
        _warn_of_restatements(lines, frame, keyed, doubts)
        yield copies


def _shared_days(frame: pl.LazyFrame) -> pl.DataFrame:
    """For each file, the `first` and `last` day on which it may share a line with another."""
    ends = {"first": _DAY.min(), "last": _DAY.max(), "since": INCURRED.min(), "until": INCURRED.max()}
    files = frame.group_by("source").agg(**ends).collect().to_dicts()
    rows = [
        (each["source"], max(one["first"], other["first"]), min(one["last"], other["last"]))
        for one, other in combinations(files, 2)
        if all(one[a] <= other[b] and other[a] <= one[b] for a, b in (("first", "last"), ("since", "until")))
        for each in (one, other)
    ]
    days = pl.DataFrame(rows, {"source": pl.UInt32, "first": pl.Date, "last": pl.Date}, orient="row")
    return days.group_by("source").agg(pl.min("first"), pl.max("last"))


def _warn_of_restatements(lines: Lines, frame: pl.LazyFrame, keyed: pl.DataFrame, doubts: Doubts) -> None:
    """On days that two extracts share, a line that one lacks, of a claim that both have, was changed."""
    shared = pl.col("is_shared")
    inside = (
        day.is_between(day.filter(shared).min(), day.filter(shared).max(), "none")
        for day in (pl.col("day"), INCURRED)
    )
    alone = keyed.filter(~shared & pl.all_horizontal(inside).over("source"))
    sources = keyed.filter(shared)["source"].unique().implode()
    every = frame.filter(_SOURCE.is_in(sources)).select("source", claim=_CLAIM.hash())
    claims = every.filter(pl.col("claim").is_in(alone["claim"].implode())).unique().collect()
    # A file that shares other days with a third file has lines of its own between them.
    holders = keyed.filter(shared).select("day", other="source").unique()
    changed = alone.join(claims.rename({"source": "other"}), on="claim").filter(pl.col("other") != _SOURCE)
    changed = changed.join(holders, on=["day", "other"], how="semi").unique("line")
    if changed.height:
        doubts.warn(
            "overlap_differs",
            "extracts that overlap give some claims differently, and both versions count: "
            f"{lines.cite(changed)}. If the later extract restates the earlier one, remove the earlier",
            harms_all=True,
        )


def _claim_amounts(
    lines: Lines, frame: pl.LazyFrame, sample: pl.DataFrame, doubts: Doubts
) -> Iterator[pl.DataFrame]:
    """Where every line of a category's claims has the same amount, that is the claim's, and counts once."""
    stated = doubts.settings.line_amounts
    if stated == "own":
        return
    payment = ("source", "category", "claim_id", "member", "paid_date", AMOUNT.sign().alias("sign"))
    size, level = pl.col("size"), pl.col("level")
    claims = (
        sample.filter(AMOUNT != 0).group_by(payment).agg(size=pl.len(), level=AMOUNT.min() == AMOUNT.max())
    )
    habit = (level.filter(size > 1).mean() >= NEARLY_ALL) & ((size >= LONG_CLAIM).sum() >= TELLING_LINES)
    habit &= size.filter(size > 1).sum() >= size.sum() / 2
    kinds = claims.group_by("category").agg(found=habit | (stated == "claim")).filter("found")
    for category in sorted(kinds["category"]):
        own = frame.filter(pl.col("category") == category).with_columns(payment[-1]).sort("line").collect()
        same = (*payment[:-1], "sign")
        repeats = own.filter((AMOUNT.min() == AMOUNT.max()).over(same), pl.int_range(pl.len()).over(same) > 0)
        if not stated:
            doubts.warn(
                "repeated_amounts",
                f"each {'' if category == NO_CATEGORY else f'{category} '}line repeats its claim's whole "
                "amount, so a claim counts once: "
                f"{fmt.dollars(total_of(own) - total_of(repeats), 2)}, without "
                f"{lines.cite(repeats)}. Set `line_amounts: claim` to agree, or `own` to add up the lines",
            )
        yield repeats
