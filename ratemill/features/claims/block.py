"""All that is known of the block once its lines are totalled and completed."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from ratemill.features.claims.completion import Completed
from ratemill.features.claims.cover import Cover
from ratemill.features.claims.exposure import Contracts, Grid, by_month, in_months, long_form
from ratemill.features.claims.lines import AMOUNT, Lines, in_dollars
from ratemill.features.claims.settings import ClaimsSettings
from ratemill.features.claims.totals import Totals
from ratemill.features.claims.window import Window, opening
from ratemill.inputs import OpenFile, Rows


@dataclass(frozen=True)
class Block:
    settings: ClaimsSettings
    enrollment: Rows
    cover: Cover
    lines: Lines
    judged: pl.LazyFrame
    """The lines, with their `month` and `status`."""
    statuses: pl.DataFrame
    totals: Totals
    lags: pl.DataFrame
    categories: list[Completed]
    premium_file: OpenFile | None
    premiums: Rows | None
    window: Window
    months: range
    """The window's, and those of the enrollment before it."""

    @cached_property
    def members(self) -> Grid:
        timed = in_months(self.cover.spans, self.settings.member_months, self.months, "member")
        return by_month(timed, "group", len(self.cover.groups), self.months)

    @cached_property
    def contracts(self) -> Contracts | None:
        return Contracts.of(self.cover)

    @cached_property
    def group_months(self) -> pl.DataFrame:
        """The months in which a group has members, claims or premium. Paid is unknown before the window."""
        rule, contracts, unknown = (
            self.settings.member_months,
            self.contracts,
            np.full_like(self.members, np.nan),
        )
        unpaid = unknown.copy()
        unpaid[:, -len(self.window.months) :] = np.sum([each.unpaid for each in self.categories], axis=0)
        knows_families = contracts and contracts.knows_families
        frame = long_form(
            self.cover.groups,
            self.months,
            members=self.members,
            subscribers=contracts.months(rule, self.months) if contracts else unknown,
            with_dependents=contracts.months(rule, self.months, with_dependents=True)
            if contracts and knows_families
            else unknown,
            paid=self.totals.paid,
            incurred=np.round(self.totals.paid + np.round(unpaid, 2), 4),
            allowed=self.totals.allowed,
            lines=self.totals.lines,
        ).with_columns(is_whole=pl.col("month") >= opening(self.window.months[0]))
        if self.premiums:
            sums = self.premiums.frame.group_by("group_id", "month").agg(premium=in_dollars(AMOUNT.sum()))
            frame = frame.join(sums, on=["group_id", "month"], how="left", maintain_order="left")
        else:
            frame = frame.with_columns(premium=pl.lit(None, pl.Float64))
        has_lines = pl.col("lines") > 0
        return frame.filter(
            (pl.col("members") > 0) | has_lines | pl.col("premium").is_not_null() | (pl.col("incurred") != 0)
        ).with_columns(pl.when(pl.col("is_whole") | has_lines).then(pl.col("paid", "allowed")))
