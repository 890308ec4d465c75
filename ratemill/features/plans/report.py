"""Each plan's latest gains and dividends, by carrier."""

from collections.abc import Iterator

from ratemill import formatting as fmt
from ratemill.report.charts import TextTable
from ratemill.report.parts import ROWS_LISTED, Figure, Part, rows_left_out
from ratemill.report.queries import ReportQueries


def dividends(warehouse: ReportQueries) -> Iterator[Part]:
    if not warehouse.has("plans.dividends"):
        return
    rows = warehouse.query(f"""
        SELECT plan, year, carrier, gain, dividend, count(*) OVER () AS total,
            sum(gain) OVER () AS gains, sum(dividend) OVER () AS dividends
        FROM (FROM plans.dividends QUALIFY year = max(year) OVER (PARTITION BY plan))
        ORDER BY premium DESC, plan, carrier LIMIT {ROWS_LISTED}
    """)
    if not rows:
        return
    cells = [
        [
            f"{fmt.clipped(row.plan, 40)}, {row.year}",
            fmt.clipped(row.carrier, 40),
            *map(fmt.money, (row.gain, row.dividend)),
        ]
        for row in rows
    ]
    yield Figure(
        f"Plans earn {fmt.money(rows[0].dividends)} of dividends on gains of {fmt.money(rows[0].gains)}",
        "Each plan's latest year, in dollars",
        TextTable(["Plan", "Carrier", "Gain", "Dividend"], cells, text_columns=2),
        [rows],
        rows_left_out(rows, "plans.dividends"),
    )
