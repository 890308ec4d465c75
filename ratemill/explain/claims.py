"""The months and large claims behind the figures that a row took from the claim lines."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any

import polars as pl

from ratemill import formatting as fmt
from ratemill.claims_tables import CLAIMANT_MONTHS, FROM_CLAIMS, GROUP_MONTHS
from ratemill.inputs import ROW
from ratemill.rating.claim_periods import claimants_in
from ratemill.warehouse.snapshot import Snapshot

_PERIOD = ("start_date", "end_date", "paid_through", "pooling_point", "run_in_months")
_LINES, _LINES_CITED = "claims.lines", 3


@dataclass(frozen=True)
class ClaimsTable:
    title: str
    headers: list[str]
    rows: list[list[str]]
    """The first cell of each is its label."""


def claims_behind(stored: Snapshot, group: str, inputs: Collection[str]) -> list[ClaimsTable]:
    """A claimant is known by the rows of the claims file, so that an explanation can be passed on."""
    ids = pl.Series([group])
    if (
        FROM_CLAIMS.name not in stored.tables
        or (figures := stored.rows(FROM_CLAIMS.name, "group_id", ids)) is None
    ):
        return []
    figures = figures.filter(pl.col("input").is_in([*inputs])).sort("start_date", maintain_order=True)
    if figures.is_empty():
        return []
    months, claimants, lines = (
        stored.rows(name, "group_id", ids) for name in (GROUP_MONTHS.name, CLAIMANT_MONTHS.name, _LINES)
    )
    assert months is not None and claimants is not None and lines is not None
    return [
        table
        for _, own in figures.group_by(_PERIOD, maintain_order=True)
        for table in _period(own, months.sort("month"), claimants, lines)
    ]


def _period(
    figures: pl.DataFrame, months: pl.DataFrame, claimants: pl.DataFrame, lines: pl.DataFrame
) -> Iterator[ClaimsTable]:
    terms = figures.row(0, named=True)
    start, end, through = (terms[name] for name in _PERIOD[:3])
    title = f"From the claim lines, {start} to {end}" if start else "From the enrollment"
    title += f", paid through {through}" * bool(through)
    compared = figures.select("column_name", "from_claims", "given", "difference").rows()
    rows = [[name, *(fmt.number(each, 2) for each in amounts)] for name, *amounts in compared]
    yield ClaimsTable(title, ["Input", "Claim lines", "Given, and used", "Difference"], rows)
    if start is None:
        return

    own = months.filter(pl.col("month").is_between(start, end))
    sums = own.select(pl.col("members", "subscribers", "paid", "incurred").sum()).row(0, named=True)
    rows = [_month(f"{row['month']:%Y-%m}", row) for row in own.to_dicts()]
    headers = ["Month", "Members", "Subscribers", "Paid so far", "Completion", "Incurred"]
    yield ClaimsTable("By month of service", headers, [*rows, _month("Total", sums)])

    if figures["measure"].is_in(["pooled", "pooled_paid"]).any():
        period = figures.head(1).select(
            "group_id", *_PERIOD[2:], start="start_date", end="end_date", **{ROW: 0}
        )
        large = (
            claimants_in(period.lazy(), claimants.lazy())
            .sort("excess", "member_id", descending=True)
            .collect()
        )
        dated = lines.filter(pl.col("incurred_date").is_between(start, end), status="counted")
        rows = [
            [_cited(dated.filter(member_id=member)), fmt.number(paid, 2), fmt.number(excess, 2)]
            for member, paid, excess in large.select("member_id", "paid", "excess").rows()
        ]
        rows.append(["Total", *(fmt.number(float(large[name].sum()), 2) for name in ("paid", "excess"))])
        if "pooled" in figures["measure"]:
            completed = figures.filter(measure="pooled")["from_claims"][0]
            rows.append(["Completed, as all the period's claims are", "", fmt.number(completed, 2)])
        title = f"{fmt.count(large.height, 'claimant')} above {fmt.dollars(terms['pooling_point'])}"
        yield ClaimsTable(title, ["Largest lines", "Paid", "Above it"], rows)


def _month(label: str, row: dict[str, Any]) -> list[str]:
    completion = row["paid"] / row["incurred"] if row["incurred"] else None
    amounts = (fmt.number(row[name], 2) for name in ("members", "subscribers", "paid"))
    return [label, *amounts, fmt.number(completion, 4), fmt.number(row["incurred"], 2)]


def _cited(lines: pl.DataFrame) -> str:
    if lines.is_empty():
        return f"(under the pooling point, so not in {_LINES})"
    largest = lines.sort("paid", "row", descending=True).head(_LINES_CITED)
    files = largest.group_by("file", maintain_order=True).agg("row").rows()
    return "; ".join(f"{file} {fmt.noun_for(len(rows), 'row')} {fmt.first_few(rows)}" for file, rows in files)
