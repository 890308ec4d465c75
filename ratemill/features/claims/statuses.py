"""Whether each line counts, and the warnings of those that do not."""

from datetime import date

import polars as pl

from ratemill import formatting as fmt
from ratemill.features.claims.copies import COPY, REPEATED_AMOUNT
from ratemill.features.claims.cover import Cover
from ratemill.features.claims.doubts import Doubts
from ratemill.features.claims.lines import AMOUNT, INCURRED, PAID_ON, UNITS, Lines, total_of
from ratemill.features.claims.window import Window, closing
from ratemill.inputs import ROW

COUNTED, UNKNOWN, UNCOVERED = "counted", "member not enrolled", "member not covered that day"
PENDING, PAID_LATER, INCURRED_LATER = (
    "nothing paid yet",
    "paid after the last month",
    "incurred after the last month",
)
STATUSES = pl.Enum([COUNTED, COPY, REPEATED_AMOUNT, PENDING, PAID_LATER, UNKNOWN, UNCOVERED, INCURRED_LATER])
STATUS = pl.col("status")
IS_ODD = STATUS.is_in([UNKNOWN, UNCOVERED]) | (STATUS == COUNTED) & pl.col("other_group")
MATERIAL = 0.02
"""Where more than this share of the claims has no group, every group may lack some."""


def with_status(lines: Lines, seconds: pl.DataFrame) -> pl.LazyFrame:
    """Add the `status` that each line has whatever the window."""
    dated = [number for number, source in enumerate(lines.sources) if source.is_dated]
    causes = {
        **{name: pl.col("line").is_in(own["line"].implode()) for (name,), own in seconds.group_by("status")},
        PENDING: PAID_ON.is_null() & pl.col("source").is_in(dated),
        UNKNOWN: pl.col("member").is_null(),
        UNCOVERED: pl.col("group").is_null(),
    }
    return lines.frame.with_columns(status=_first(causes, pl.lit(COUNTED, STATUSES)))


def status_in(window: Window) -> pl.Expr:
    """A line that is paid too late is left out for that, covered or not."""
    through = date.max if window.paid_through is None else closing(window.paid_through)
    causes = {
        PAID_LATER: (through < PAID_ON) & ~STATUS.is_in([COPY, REPEATED_AMOUNT]),
        INCURRED_LATER: (closing(window.months[-1]) < INCURRED) & (STATUS == COUNTED),
    }
    return _first(causes, STATUS).alias("status")


def _first(causes: dict[str, pl.Expr], otherwise: pl.Expr) -> pl.Expr:
    for name, cause in reversed(causes.items()):
        otherwise = pl.when(cause).then(pl.lit(name, STATUSES)).otherwise(otherwise)
    return otherwise


def warn_of_lines(lines: Lines, odd: pl.DataFrame, paid: float, cover: Cover, doubts: Doubts) -> None:
    """`odd` are the lines with no cover, and those that state another group. `paid` is the amount counted."""
    for status, cause in (
        (
            UNKNOWN,
            "are of members who are not in the enrollment. Check that both files spell member_id alike",
        ),
        (UNCOVERED, "fall outside their members' cover. Check the enrollment's dates"),
    ):
        if (own := odd.filter(status == STATUS)).height:
            share = abs(total_of(own)) / max(abs(paid), 1)
            message = f"{lines.cite(own)} {cause}. They are in no group, and claims.lines lists them"
            doubts.warn("no_cover", message, harms_all=share > MATERIAL)
    if (others := odd.filter(STATUS == COUNTED)).height:
        doubts.warn(
            "other_group",
            f"{lines.cite(others)} state another group_id than the one that covered the member that day. "
            "They count in the enrollment's group",
        )
    owners = cover.named(cover.spans.select("member", "group")).select("member_id", id="group_id").unique()
    rejected = (
        lines.rejected.join(owners, on="member_id").filter(AMOUNT.ne_missing(0)).sort("id", "source", ROW)
    )
    each_group = rejected.group_by("id", maintain_order=True).agg(
        pl.first("source", ROW), AMOUNT.sum(), lines=pl.len()
    )
    lacking = pl.format(
        "its claims lack its members' rejected lines: {}, with {} that can be read, such as {} row {}",
        "lines",
        fmt.exact_text(AMOUNT / UNITS),
        pl.col("source").replace_strict(
            dict(enumerate(each.file for each in lines.sources)), return_dtype=pl.String
        ),
        ROW,
    )
    doubts.warn_each("rejected_lines", each_group.with_columns(message=lacking))
