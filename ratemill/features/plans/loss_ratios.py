"""Warn where a plan's premium, claims and expenses cannot all be in one unit."""

from collections.abc import Iterator

import polars as pl

from ratemill import formatting as fmt
from ratemill.findings import Finding
from ratemill.inputs import ROW, Rows
from ratemill.inputs.raw_sheet import cited
from ratemill.inputs.settings import as_written_remedy

LOSS_RATIO = (0.1, 5)
"""Over all of a plan's rows. A month's claims on a year's premium give less, and the reverse gives more."""


def odd_loss_ratios(experience: Rows) -> Iterator[Finding]:
    plans = experience.frame.group_by("plan", maintain_order=True).agg(
        ROW, pl.sum("premium", "claims", "expenses")
    )
    premium = pl.col("premium")
    usual = (pl.col("claims") / premium).is_between(*LOSS_RATIO) & (pl.col("expenses") <= premium)
    for plan, rows, *amounts in plans.filter(premium > 0, ~usual).iter_rows():
        earned, claims, expenses = map(fmt.dollars, amounts)
        message = (
            f"{experience.file} {cited(rows)}: claims are {claims} and expenses {expenses} on a premium of "
            f"{earned}. Give all three for the whole year, in one unit; {as_written_remedy('claims')}"
        )
        yield Finding("warning", experience.table.name, "unusual_size", message, id=plan)
