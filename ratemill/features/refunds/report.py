"""The groups with the largest retrospective refunds."""

from collections.abc import Iterator

from ratemill import formatting as fmt
from ratemill.report.charts import TextTable
from ratemill.report.parts import ROWS_LISTED, Figure, Part, rows_left_out
from ratemill.report.queries import ReportQueries


def refunds(warehouse: ReportQueries) -> Iterator[Part]:
    if not warehouse.has("medical.refunds"):
        return
    rows = warehouse.query(f"""
        SELECT group_id, count(*) AS years, sum(refund) AS refunded, max_by(deficit, period_end) AS carried,
            count(*) OVER () AS total, sum(refunded) OVER () AS refunds, sum(carried) OVER () AS deficits
        FROM medical.refunds GROUP BY group_id ORDER BY refunded DESC, group_id LIMIT {ROWS_LISTED}
    """)
    if not rows:
        return
    cells = [
        [fmt.clipped(row.group_id, 40), str(row.years), *map(fmt.money, (row.refunded, row.carried))]
        for row in rows
    ]
    yield Figure(
        f"Retrospective refunds come to {fmt.money(rows[0].refunds)}, with {fmt.money(rows[0].deficits)} "
        "of deficits carried",
        "All contract years, in dollars",
        TextTable(["Group", "Years", "Refunds", "Deficit"], cells),
        [rows],
        rows_left_out(rows, "medical.refunds"),
    )
