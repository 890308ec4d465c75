"""Disability lives and claims: their files, their checks, and the spans of days that each study exposes."""

from dataclasses import replace

import polars as pl

from ratemill.actuarial.periods import DAY
from ratemill.inputs import ROW, Rows
from ratemill.schema import Table, column
from ratemill.studies.cells import ELIMINATION
from ratemill.studies.cover import COVER_END, FOREVER, life_columns

LIVES = Table(
    name="disability.lives",
    description="Lives insured for long-term disability: a row for each period of cover.",
    id="life_id",
    columns=life_columns(
        elimination_months=ELIMINATION, monthly_benefit=column("number", "Monthly benefit.", minimum=0)
    ),
)

CLAIMS = Table(
    name="disability.claims",
    description="Long-term disability claims, open and closed.",
    id="claim_id",
    unique=("claim_id",),
    columns={
        "claim_id": column("text", "The claim."),
        "life_id": column("text", "The life, as in the file of lives."),
        "disability_date": column("date", "Day of disablement."),
        "report_date": column("date", "Day on which the claim was reported.", optional=True),
        "end_date": column("date", "Last day of the claim; blank while it is open.", optional=True),
        "end_reason": column(
            "code",
            "Why it ended.",
            optional=True,
            values={
                "recovery": ("recovered",),
                "death": ("died", "deceased"),
                "expiry": ("expired",),
                "settlement": ("settled",),
            },
        ),
    },
)

DISABLED, ENDED, REASON = pl.col("disability_date"), pl.col("end_date"), pl.col("end_reason")
_AWAY_UNTIL = pl.when(REASON == "death").then(FOREVER).otherwise(ENDED.fill_null(FOREVER))
"""The last day on which a claim keeps its life from becoming disabled again."""


def checked_claims(claims: Rows, lives: Rows) -> Rows:
    """The claims that fit a life's cover and its other claims, with that cover's columns added."""
    claims = claims.reject(
        ENDED < DISABLED, "end_date", pl.format("the claim ends before it starts on {}", DISABLED)
    )
    early = pl.format("reported before disablement on {}", DISABLED)
    claims = claims.reject(pl.col("report_date") < DISABLED, "report_date", early)
    claims = claims.reject(
        REASON.is_not_null() & ENDED.is_null(), "end_reason", "an end_reason needs an end_date"
    )

    cover = lives.frame.drop(ROW).join(claims.frame, on="life_id", how="semi")
    matched = claims.frame.sort(DISABLED, ROW).join_asof(
        cover.sort("coverage_start"),
        left_on=DISABLED,
        right_on="coverage_start",
        by="life_id",
        check_sortedness=False,
    )
    claims = replace(claims, frame=matched)
    outside = pl.col("coverage_start").is_null() | (DISABLED > COVER_END)
    refused = pl.col("life_id").is_in(lives.rejects["id"].drop_nulls().implode())
    unknown = ~pl.col("life_id").is_in(cover["life_id"].implode())
    claims = claims.reject(outside & refused, "life_id", f"the life's row in {lives.file} was rejected")
    claims = claims.reject(unknown, "life_id", f"there is no such life in {lives.file}")
    claims = claims.reject(outside, "disability_date", "disabled outside the life's cover")

    # Rejecting a claim may free the ones after it, so each life's first clash goes first.
    while True:
        clash = (_AWAY_UNTIL.shift() >= DISABLED).fill_null(False)
        first_clash = (clash & (clash.cum_sum() == 1)).over("life_id")
        state = (
            pl.when(REASON.shift() == "death")
            .then(pl.lit("ended in death"))
            .otherwise(pl.lit("is still open"))
        )
        reason = pl.format("the life's claim {} {}", pl.col("claim_id").shift(), state).over("life_id")
        faults = (
            claims.frame.filter(pl.col("life_id").is_duplicated())
            .with_columns(reason=reason)
            .filter(first_clash)
            .select(ROW, column_name=pl.lit("disability_date"), value=DISABLED.cast(str), reason="reason")
        )
        if faults.is_empty():
            return claims
        claims = claims.without(faults)


def active_spans(lives: pl.DataFrame, claims: pl.DataFrame, *, resume_after_recovery: bool) -> pl.DataFrame:
    """The days on which each life could become disabled, and the `claim_id` that ends them, if any.

    A period of cover is exposed up to and including its first disablement. One that starts while the life
    is on claim, or after its death, is not exposed. With `resume_after_recovery`, whatever cover is in force
    is exposed again from the day after a recovery.
    """
    spans = lives.with_columns(start="coverage_start", end=COVER_END)
    if resume_after_recovery:
        recovered = claims.filter(REASON == "recovery").select("life_id", back=ENDED + DAY)
        resumed = spans.join(recovered, on="life_id").filter(
            pl.col("back").is_between("start", "end", "right")
        )
        spans = pl.concat([spans, resumed.with_columns(start="back").drop("back")])
    claimed = pl.col("life_id").is_in(claims["life_id"].implode())
    history = claims.select("life_id", "claim_id", DISABLED, away_until=_AWAY_UNTIL).sort(DISABLED)
    earlier = history.select("life_id", "away_until", since=DISABLED + DAY)
    event = (pl.col("end") >= DISABLED).fill_null(False)
    cut = (
        spans.filter(claimed)
        .sort("start")
        .join_asof(earlier, left_on="start", right_on="since", by="life_id", check_sortedness=False)
        .filter((pl.col("away_until") < pl.col("start")).fill_null(True))
        .join_asof(
            history.drop("away_until"),
            left_on="start",
            right_on=DISABLED,
            by="life_id",
            strategy="forward",
            check_sortedness=False,
        )
        .select(
            pl.col(spans.columns).exclude("end"),
            end=pl.when(event).then(DISABLED).otherwise("end"),
            event=event,
            claim_id=pl.when(event).then("claim_id"),
        )
    )
    return pl.concat([spans.filter(~claimed).with_columns(event=False), cut], how="diagonal")
