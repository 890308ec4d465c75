"""The manuals in use: their checks, their worked examples and the cells that errata correct."""

from collections.abc import Iterator
from datetime import date

from ratemill import formatting as fmt
from ratemill.manual.model import identifier
from ratemill.manual.table_spec import DEFAULT_FILING
from ratemill.report.charts import Link, TextTable
from ratemill.report.parts import Crop, Crops, Figure, Part
from ratemill.report.pictures import PICTURES, picture
from ratemill.report.queries import ReportQueries, Row

LISTED = 20


def editions(warehouse: ReportQueries) -> Iterator[Part]:
    if not warehouse.has("manual.editions", "manual.cells", "audit.examples"):
        return
    rows = warehouse.query("""
        SELECT manual, name, effective_from, effective_to,
            (SELECT count(*) FROM manual.cells WHERE cells.manual = editions.manual) AS cells,
            (SELECT count(*) FROM audit.examples WHERE examples.manual = editions.manual) AS figures,
            (SELECT count(*) FROM audit.examples WHERE examples.manual = editions.manual AND passed) AS passed
        FROM manual.editions ORDER BY manual
    """)
    if not rows:
        return
    cells: list[list[str | Link]] = [
        [
            f"{fmt.clipped(row.manual)} · {fmt.clipped(row.name)}",
            _effective(row),
            Link("Data Docs", f"checks/{identifier(row.manual)}/index.html") if row.cells else fmt.BLANK,
            fmt.number(row.cells),
            f"{fmt.number(row.passed)} of {fmt.number(row.figures)}" if row.figures else fmt.BLANK,
        ]
        for row in rows
    ]
    heading = f"The run used {fmt.count(len(rows), 'manual')}"
    if read := sum(row.cells for row in rows):
        heading += f", with {fmt.count(read, 'cell')} read from the filings"
    grid = TextTable(
        ["Manual", "Effective", "Checks", "Cells", "Examples matched"], cells, text_columns=3, prose=True
    )
    note = "Examples are the figures of the filing's own worked examples, rated again from their inputs."
    yield Figure(heading, "Editions, their checks and their worked examples", grid, [rows], note, wide=True)


def _effective(row: Row) -> str:
    ends = {"from": (row.effective_from, date.min), "to": (row.effective_to, date.max)}
    return " ".join(f"{word} {day}" for word, (day, never) in ends.items() if day != never) or "any date"


def examples(warehouse: ReportQueries) -> Iterator[Part]:
    if not warehouse.has("audit.examples"):
        return
    rows = warehouse.query(f"""
        SELECT manual, example, figure, printed, computed, cause, count(*) OVER () AS total
        FROM audit.examples WHERE NOT passed
        ORDER BY cause IS NOT NULL, manual, example, figure LIMIT {LISTED}
    """)
    if not rows:
        return
    cells = [
        [
            ", ".join(map(fmt.clipped, (row.manual, row.example, row.figure))),
            fmt.clipped(row.cause or "Not known.", 400),
            fmt.exact(row.printed),
            fmt.exact(row.computed),
        ]
        for row in rows
    ]
    yield Figure(
        f"The worked examples differ from the filing in {fmt.count(rows[0].total, 'figure')}",
        "Each in its own unit",
        TextTable(["Figure", "Cause", "Printed", "Computed"], cells, text_columns=2, prose=True),
        [rows],
        f"The first {LISTED}; audit.examples has them all." if rows[0].total > LISTED else "",
        wide=True,
    )


def errata(warehouse: ReportQueries) -> Iterator[Part]:
    if not warehouse.has("manual.cells"):
        return
    rows = warehouse.query(f"""
        SELECT manual, table_name, filing, page, erratum,
            sum(count(*)) OVER () AS cells, count(*) OVER () AS errata,
            manual IN (SELECT manual FROM manual.cells
                WHERE page > 0 AND filing <> '{DEFAULT_FILING}') AS named,
            list(DISTINCT printed || coalesce(' is read as ' || value, ' is not used')) AS changes,
            list((x0, top, x1, bottom)) AS boxes, min(address) AS address
        FROM manual.cells WHERE erratum IS NOT NULL AND (x0 IS NOT NULL OR address IS NOT NULL)
        GROUP BY manual, table_name, filing, page, erratum
        ORDER BY manual, filing, page, table_name, erratum LIMIT {PICTURES}
    """)
    crops = [
        Crop(
            f"{fmt.clipped(row.manual)}, {fmt.clipped(row.table_name)}, "
            + fmt.page(row.page, row.filing if row.named or row.address else None, row.address),
            f"{fmt.clipped('; '.join(sorted(row.changes)), 200)}. {fmt.clipped(row.erratum, 400)}",
            "" if row.address else picture(warehouse, row),
        )
        for row in rows
    ]
    if crops:
        note = (
            f"{len(rows)} of {rows[0].errata}; manual.cells has them all."
            if rows[0].errata > len(rows)
            else ""
        )
        heading = f"Errata correct {fmt.count(rows[0].cells, 'printed cell')}"
        yield Figure(heading, "Each is marked on the filing's page", Crops(crops), [rows], note, wide=True)
