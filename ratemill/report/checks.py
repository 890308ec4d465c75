"""What the checks found, and where the input rows went."""

from collections.abc import Iterator

from ratemill import formatting as fmt
from ratemill.report.charts import TextTable
from ratemill.report.parts import Alert, Crop, Crops, Figure, Part
from ratemill.report.pictures import PICTURES, picture
from ratemill.report.queries import ReportQueries, Row

KINDS = 30
FILES = 60
_MESSAGE = 400


def findings(warehouse: ReportQueries) -> Iterator[Part]:
    """One row for each kind of finding, so that a thousand alike cannot hide one that differs."""
    if not warehouse.has("audit.findings"):
        return
    rows = warehouse.query(f"""
        SELECT severity, check_name, manual, table_name, count(*) AS found,
            unnest(min({{'filing': filing, 'page': page, 'address': address, 'id': id, 'message': message}})),
            count(*) OVER () AS kinds, sum(count(*)) OVER (PARTITION BY severity) AS of_severity
        FROM audit.findings GROUP BY severity, check_name, manual, table_name
        ORDER BY severity <> 'error', check_name IS DISTINCT FROM 'premium_swing', found DESC, 2, 3, 4
        LIMIT {KINDS}
    """)
    if not rows:
        yield Figure(
            "The checks found nothing", "No error and no warning", TextTable([], []), [rows], wide=True
        )
        return
    for row in [row for row in rows if row.severity == "error" or row.check_name == "premium_swing"][:3]:
        more = f" ({fmt.number(row.found - 1)} more like it)" if row.found > 1 else ""
        text = f"{_place(row)}: {fmt.clipped(row.message, 200)}{more}"
        yield Alert("error" if row.severity == "error" else "warning", text)
    totals = {row.severity: row.of_severity for row in rows}
    if warnings := [row for row in rows if row.severity == "warning" and row.check_name != "premium_swing"]:
        top = warnings[0]
        yield Alert(
            "warning",
            f"{fmt.count(totals['warning'], 'warning')}; {fmt.number(top.found)} from the check "
            f"“{_check(top)}” on {fmt.clipped(top.table_name or top.manual or 'the run')}.",
        )
    cells = [
        [
            f"{fmt.capital(row.severity)}: {_check(row)}",
            _place(row),
            (f"{fmt.clipped(row.id, 40)}: " if row.id else "") + fmt.clipped(row.message, _MESSAGE),
            fmt.number(row.found),
        ]
        for row in rows
    ]
    note = f"{len(rows)} of {fmt.number(rows[0].kinds)} kinds. " if rows[0].kinds > len(rows) else ""
    yield Figure(
        "The checks found " + " and ".join(fmt.count(total, each) for each, total in totals.items()),
        "Findings by kind, with one example of each",
        TextTable(["Check", "Where", "Example", "Count"], cells, text_columns=3, prose=True),
        [rows],
        note + "audit.findings lists every one.",
        wide=True,
    )


def _check(row: Row) -> str:
    return fmt.as_words(fmt.clipped(row.check_name or "other"))


def _place(row: Row) -> str:
    names = [fmt.clipped(each) for each in (row.manual, row.table_name) if each]
    return ", ".join(filter(None, [*names, fmt.page(row.page, row.filing, row.address)])) or "The run"


def marked_cells(warehouse: ReportQueries) -> Iterator[Part]:
    if not warehouse.has("audit.findings", "manual.cells"):
        return
    rows = warehouse.query(f"""
        SELECT manual, cells.table_name, max(findings.filing) AS filing, cells.page, NULL AS address,
            min(severity) AS severity, min_by(message, (severity, message)) AS message,
            [(x0, top, x1, bottom)] AS boxes, count(*) OVER () AS cells
        FROM audit.findings JOIN manual.cells USING (manual, cell) WHERE x0 IS NOT NULL
        GROUP BY manual, cell, cells.table_name, cells.page, x0, top, x1, bottom
        ORDER BY min(severity), manual, cell LIMIT {PICTURES}
    """)
    crops = [
        Crop(
            f"{fmt.capital(row.severity)}: {_place(row)}",
            fmt.clipped(row.message, _MESSAGE),
            picture(warehouse, row),
        )
        for row in rows
    ]
    if crops:
        heading = f"The findings point to {fmt.count(rows[0].cells, 'printed cell')}"
        note = f"The first {len(rows)} are shown." if rows[0].cells > len(rows) else ""
        yield Figure(heading, "Each is marked on the filing's page", Crops(crops), [rows], note, wide=True)


def rejects(warehouse: ReportQueries) -> Iterator[Part]:
    if not warehouse.has("audit.rejects"):
        return
    rows = warehouse.query(f"""
        SELECT file, column_name, count(*) AS rejected, min(row) AS first_row, min_by(reason, row) AS reason,
            sum(count(*)) OVER () AS total, count(*) OVER () AS kinds
        FROM (SELECT DISTINCT ON (file, row) * FROM audit.rejects ORDER BY file, row, column_name, reason)
        GROUP BY file, column_name ORDER BY rejected DESC, file, column_name LIMIT {KINDS}
    """)
    if not rows:
        return
    total = f"{fmt.count(rows[0].total, 'input row')} {'was' if rows[0].total == 1 else 'were'} rejected"
    yield Alert("rejects", f"{total} and left out of the figures, most from {fmt.clipped(rows[0].file)}.")
    cells = [
        [
            fmt.clipped(row.file),
            fmt.clipped(row.column_name),
            f"Row {row.first_row}: {fmt.clipped(row.reason, _MESSAGE)}",
            fmt.number(row.rejected),
        ]
        for row in rows
    ]
    note = f"{len(rows)} of {fmt.number(rows[0].kinds)} kinds. " if rows[0].kinds > len(rows) else ""
    yield Figure(
        total,
        "Rejected rows by file and column, with the first of each",
        TextTable(["File", "Column", "First reason", "Rows"], cells, text_columns=3, prose=True),
        [rows],
        note + "audit.rejects lists every one.",
        wide=True,
    )


def not_read(warehouse: ReportQueries) -> Iterator[Part]:
    """What the ledger notes. Its warnings and errors are among the findings."""
    if not warehouse.has("audit.ledger"):
        return
    rows = warehouse.query(f"""
        SELECT file,
            list(concat_ws(': ', name, detail) ORDER BY part, name) FILTER (level = 'note') AS unread,
            list(name ORDER BY name) FILTER (status = 'default' AND detail LIKE 'absent%') AS absent,
            count(*) OVER () AS files
        FROM audit.ledger GROUP BY file HAVING unread IS NOT NULL ORDER BY file LIMIT {KINDS}
    """)
    if not rows:
        return
    heading = f"Parts of {fmt.count(rows[0].files, 'file')} were not read"
    first = f"{fmt.clipped(rows[0].unread[0])} in {fmt.clipped(rows[0].file)}"
    yield Alert("note", f"{heading}, such as {first}.")
    cells = [
        [
            fmt.clipped(row.file),
            *(fmt.clipped(", ".join(each or ()), _MESSAGE) for each in (row.unread, row.absent)),
        ]
        for row in rows
    ]
    yield Figure(
        heading,
        "A column that was not read may be one that is absent, under another name",
        TextTable(
            ["File", "Not read", "Absent columns, which took a default"], cells, text_columns=3, prose=True
        ),
        [rows],
        "audit.ledger accounts for every file, sheet, column and row.",
        wide=True,
    )


def files(warehouse: ReportQueries) -> Iterator[Part]:
    if not warehouse.has("audit.files"):
        return
    rows = warehouse.query(f"""
        SELECT file, max(rows_in) AS rows_in, max(rejected) AS rejected, any_value(sha256) AS sha256,
            count(*) OVER () AS files, sum(max(rows_in)) OVER () AS total
        FROM audit.files LEFT JOIN (
            SELECT key AS file, value ->> '$' AS sha256 FROM audit.current_run, json_each(inputs)
        ) USING (file)
        GROUP BY file ORDER BY 3 DESC, file LIMIT {FILES}
    """)
    if not rows:
        return
    cells = [
        [fmt.clipped(r.file), (r.sha256 or fmt.BLANK)[:8], fmt.number(r.rows_in), fmt.number(r.rejected)]
        for r in rows
    ]
    note = f"{len(rows)} of them are listed. " if rows[0].files > len(rows) else ""
    yield Figure(
        f"The run read {fmt.count(rows[0].total, 'row')} from {fmt.count(rows[0].files, 'file')}",
        "Input files, with the start of each one's SHA-256",
        TextTable(["File", "SHA-256", "Rows", "Rejected"], cells),
        [rows],
        note + "audit.runs holds each hash in full.",
        wide=True,
    )
