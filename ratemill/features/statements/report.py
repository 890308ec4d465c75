"""Each income statement's latest loss ratio and margin."""

from collections.abc import Iterator

from ratemill import formatting as fmt
from ratemill.report.charts import TextTable
from ratemill.report.parts import ROWS_LISTED, Figure, Part, rows_left_out
from ratemill.report.queries import ReportQueries


def statements(warehouse: ReportQueries) -> Iterator[Part]:
    if not warehouse.has("statements.results"):
        return
    rows = warehouse.query(f"""
        SELECT *, count(*) OVER () AS total FROM (
            SELECT statement, year, max(amount) FILTER (line = 'premium') AS premium,
                max(ratio_to_premium) FILTER (line = 'claims') AS loss_ratio,
                max(ratio_to_premium) FILTER (line = 'pre_tax') AS margin
            FROM statements.results GROUP BY statement, year HAVING loss_ratio IS NOT NULL
            QUALIFY year = max(year) OVER (PARTITION BY statement)
        ) ORDER BY loss_ratio DESC, statement LIMIT {ROWS_LISTED}
    """)
    if not rows:
        return
    cells = [
        [
            f"{fmt.clipped(row.statement, 40)}, {row.year}",
            fmt.compact(row.premium),
            *map(fmt.percent, (row.loss_ratio, row.margin)),
        ]
        for row in rows
    ]
    yield Figure(
        f"{fmt.clipped(rows[0].statement, 40)} has the highest loss ratio, {fmt.percent(rows[0].loss_ratio)}",
        "Each income statement's latest year; premium in the statement's own unit",
        TextTable(["Statement", "Premium", "Loss ratio", "Pre-tax margin"], cells),
        [rows],
        rows_left_out(rows, "statements.results"),
    )
