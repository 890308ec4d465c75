"""Plan dividends, retrospective refunds, prospect quotes and line results, a table each."""

from collections.abc import Iterator

from ratemill import formatting as fmt
from ratemill.report.charts import TextTable
from ratemill.report.parts import Figure, Part
from ratemill.report.queries import ReportQueries, Result

LISTED = 10


def _cut(rows: Result, table: str) -> str:
    total = rows[0].total
    return f"{len(rows)} of {fmt.number(total)}; {table} has them all." if total > len(rows) else ""


def dividends(warehouse: ReportQueries) -> Iterator[Part]:
    if not warehouse.has("plans.dividends"):
        return
    rows = warehouse.query(f"""
        SELECT plan, year, carrier, gain, dividend, count(*) OVER () AS total,
            sum(gain) OVER () AS gains, sum(dividend) OVER () AS dividends
        FROM (FROM plans.dividends QUALIFY year = max(year) OVER (PARTITION BY plan))
        ORDER BY premium DESC, plan, carrier LIMIT {LISTED}
    """)
    if not rows:
        return
    cells = [
        [
            f"{fmt.clipped(r.plan, 40)}, {r.year}",
            fmt.clipped(r.carrier, 40),
            *map(fmt.money, (r.gain, r.dividend)),
        ]
        for r in rows
    ]
    yield Figure(
        f"Plans earn {fmt.money(rows[0].dividends)} of dividends on gains of {fmt.money(rows[0].gains)}",
        "Each plan's latest year, in dollars",
        TextTable(["Plan", "Carrier", "Gain", "Dividend"], cells, text_columns=2),
        [rows],
        _cut(rows, "plans.dividends"),
    )


def refunds(warehouse: ReportQueries) -> Iterator[Part]:
    if not warehouse.has("medical.refunds"):
        return
    rows = warehouse.query(f"""
        SELECT group_id, count(*) AS years, sum(refund) AS refunded, max_by(deficit, period_end) AS carried,
            count(*) OVER () AS total, sum(refunded) OVER () AS refunds, sum(carried) OVER () AS deficits
        FROM medical.refunds GROUP BY group_id ORDER BY refunded DESC, group_id LIMIT {LISTED}
    """)
    if not rows:
        return
    cells = [
        [fmt.clipped(r.group_id, 40), str(r.years), *map(fmt.money, (r.refunded, r.carried))] for r in rows
    ]
    yield Figure(
        f"Retrospective refunds come to {fmt.money(rows[0].refunds)}, with {fmt.money(rows[0].deficits)} "
        "of deficits carried",
        "All contract years, in dollars",
        TextTable(["Group", "Years", "Refunds", "Deficit"], cells),
        [rows],
        _cut(rows, "medical.refunds"),
    )


def quotes(warehouse: ReportQueries) -> Iterator[Part]:
    if not warehouse.has("prospects.quotes"):
        return
    rows = warehouse.query(f"""
        SELECT prospect_id, plan, status, annual_cost, annual_premium,
            count(*) OVER () AS total, count_if(status = 'priced') OVER () AS priced
        FROM prospects.quotes ORDER BY annual_cost DESC NULLS LAST, prospect_id, plan LIMIT {LISTED}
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
        f"prospects.gaps says what is left out. {_cut(rows, 'prospects.quotes')}",
    )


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
        ) ORDER BY loss_ratio DESC, statement LIMIT {LISTED}
    """)
    if not rows:
        return
    cells = [
        [
            f"{fmt.clipped(r.statement, 40)}, {r.year}",
            fmt.compact(r.premium),
            *map(fmt.percent, (r.loss_ratio, r.margin)),
        ]
        for r in rows
    ]
    yield Figure(
        f"{fmt.clipped(rows[0].statement, 40)} has the highest loss ratio, {fmt.percent(rows[0].loss_ratio)}",
        "Each income statement's latest year; premium in the statement's own unit",
        TextTable(["Statement", "Premium", "Loss ratio", "Pre-tax margin"], cells),
        [rows],
        _cut(rows, "statements.results"),
    )
