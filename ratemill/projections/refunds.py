"""Retrospective refunds. The manual's `refund` worksheet gives each year's gain, which is carried on here."""

from collections.abc import Sequence
from pathlib import Path

import polars as pl

from ratemill.inputs import ROW, InputFolder, Rows, Settings
from ratemill.manual import Manual
from ratemill.outcome import Outcome, skipped
from ratemill.projections.carry import carry_forward
from ratemill.projections.worksheets import offering, work
from ratemill.schema import Table, column

WORKSHEET = "refund"
_STEPS = ("eligible", "charged_claims", "pooling_charge", "expenses", "risk_charge", "gain", "reserve_limit")

REFUNDS = Table(
    name="medical.refunds",
    description="Each contract year of the groups on retrospective rating, from premium to refund.",
    columns={
        "group_id": column("text", "The group's id."),
        "period_start": column("date", "First day of the contract year."),
        "period_end": column("date", "Last day of the contract year."),
        "manual": column("text", "The manual whose charges apply."),
        "eligible": column("flag", "Whether the year counts. If not, the balance passes through unchanged."),
        "premium": column("number", "Premium earned."),
        "charged_claims": column("number", "Claims less their pooled part."),
        "pooling_charge": column("number", "The charge for pooled claims."),
        "expenses": column("number", "Administrative fee and commission."),
        "risk_charge": column("number", "The risk and profit load."),
        "gain": column("number", "Premium less all charges; zero in a year that does not count."),
        "opening_balance": column("number", "Reserve brought forward, or a deficit as a negative."),
        "refund": column("number", "Paid to the group."),
        "reserve": column("number", "The rate stabilization reserve at the year's end."),
        "deficit": column("number", "The deficit carried forward."),
    },
)


def settle_refunds(folder: Path, manuals: Sequence[Manual], settings: Settings) -> Outcome:
    """Settle the contract years in `folder`. A group with a bad or missing year is rejected whole."""
    editions = offering(manuals, WORKSHEET)
    if not editions:
        return skipped("Retrospective refunds", f"medical manual with a {WORKSHEET} worksheet")
    spec = editions[-1].spec
    stem = spec.worksheets[WORKSHEET].input or ""
    table = spec.inputs[stem].table(f"{folder.name}.{stem}")
    rows = InputFolder(folder, settings).read(table)
    if rows is None:
        return skipped("Retrospective refunds", f"{folder.name}/{stem} file")

    worked = work(editions, WORKSHEET, rows.frame, date="period_start", steps=_STEPS)
    rows = rows.without(worked.faults).reject_related(because="the balance depends on every year")
    rows = _unbroken(rows).reject_related(because="the balance depends on every year")
    years = rows.frame.join(worked.values, on=ROW).with_columns(
        gain=pl.when("eligible").then("gain").otherwise(0.0), brought_forward="opening_balance"
    )
    balance = pl.col("closing_balance")
    settled = carry_forward(years, ["group_id"], "period_start").with_columns(
        refund="paid_out", reserve=balance.clip(lower_bound=0), deficit=balance.clip(upper_bound=0).abs()
    )

    outcome = Outcome()
    outcome.add(REFUNDS, settled)
    warnings = worked.warnings.join(settled, on=ROW, how="semi")
    outcome.add_findings(warnings, severity="warning", table=table.name)
    rows.record_counts(outcome, used=settled.height)
    latest = settled.unique("group_id", keep="last")
    outcome.metrics["refunds"] = refunds = float(settled["refund"].sum())
    outcome.notes.append(
        f"Retrospective refunds: ${refunds:,.0f} over {settled.height:,} contract years, "
        f"with ${latest['deficit'].sum():,.0f} of deficits still carried."
    )
    return outcome


def _unbroken(rows: Rows) -> Rows:
    """Each year must start the day after the last one ends, and only the first may state a balance."""
    last_end = pl.col("period_end").shift().over("group_id", order_by="period_start")
    rows = rows.reject(
        (pl.col("period_start") - last_end).dt.total_days() != 1,
        "period_start",
        "the period does not start on the day after the group's previous one ends",
    )
    return rows.reject(
        last_end.is_not_null() & pl.col("opening_balance").is_not_null(),
        "opening_balance",
        "opening_balance belongs on the group's first year only: later ones are carried forward",
    )
