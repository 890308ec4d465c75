"""The prospects' plans, and how far the manuals price them."""

from collections.abc import Iterator

from ratemill import formatting as fmt
from ratemill.report.charts import TextTable
from ratemill.report.parts import ROWS_LISTED, Figure, Part, rows_left_out
from ratemill.report.queries import ReportQueries


def quotes(warehouse: ReportQueries) -> Iterator[Part]:
    if not warehouse.has("prospects.quotes"):
        return
    rows = warehouse.query(f"""
        SELECT prospect_id, plan, status, annual_cost, annual_premium,
            count(*) OVER () AS total, count_if(status = 'priced') OVER () AS priced
        FROM prospects.quotes ORDER BY annual_cost DESC NULLS LAST, prospect_id, plan LIMIT {ROWS_LISTED}
    """)
    if not rows:
        return
    cells = [
        [
            f"{fmt.clipped(row.prospect_id, 40)} · {fmt.clipped(row.plan, 40)}",
            row.status,
            *map(fmt.money, (row.annual_cost, row.annual_premium)),
        ]
        for row in rows
    ]
    yield Figure(
        f"The manuals price {fmt.number(rows[0].priced)} of "
        f"{fmt.count(rows[0].total, 'prospect plan')} in full",
        "Annual claim cost and premium, in dollars",
        TextTable(["Plan", "Status", "Cost", "Premium"], cells, text_columns=2),
        [rows],
        f"prospects.gaps says what is left out. {rows_left_out(rows, 'prospects.quotes')}",
    )
