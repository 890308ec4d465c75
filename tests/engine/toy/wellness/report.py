from collections.abc import Iterator

from ratemill.formatting import dollars
from ratemill.report.charts import Bar, Bars
from ratemill.report.parts import Figure, Part
from ratemill.report.queries import ReportQueries


def costs(warehouse: ReportQueries) -> Iterator[Part]:
    if not warehouse.has("wellness.costs"):
        return
    if rows := warehouse.query("SELECT group_id, cost FROM wellness.costs ORDER BY cost DESC LIMIT 8"):
        bars = Bars([Bar(row.group_id, dollars(row.cost), row.cost) for row in rows])
        yield Figure(f"{rows[0].group_id} spends most on wellness", "Cost, in dollars", bars, [rows])
