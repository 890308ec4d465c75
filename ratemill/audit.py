"""The audit tables, to which every step can add rows."""

from ratemill.schema import Table, column

FINDINGS = Table(
    name="audit.findings",
    description="What the checks found. An error blocks publishing; a warning does not.",
    columns={
        "severity": column("code", "error or warning."),
        "manual": column("text", "The manual concerned.", optional=True),
        "table_name": column("text", "The manual's table, or the input or result concerned.", optional=True),
        "page": column("integer", "Page of the filing.", optional=True),
        "printed": column("text", "The cell's text as printed.", optional=True),
        "message": column("text", "What is wrong."),
        "check_name": column("text", "The check or rule that found it.", optional=True),
        "cell": column("integer", "The cell, as numbered in manual.cells.", optional=True),
        "suggested": column("number", "The value that the cell's neighbours suggest.", optional=True),
        "id": column("text", "The group, triangle or other record concerned.", optional=True),
        "filing": column("text", "The file that holds the page; blank for a lone filing.pdf.", optional=True),
        "address": column("text", "In a workbook, the cell in place of a page: Areas!B5.", optional=True),
    },
)

REJECTS = Table(
    name="audit.rejects",
    description="Input rows that could not be used, each with its first cause.",
    columns={
        "file": column("text", "The input file, relative to the raw folder."),
        "row": column("integer", "Row of the file as a spreadsheet shows it, counting the header."),
        "id": column("text", "The row's own id, such as its group_id.", optional=True, private=True),
        "column_name": column("text", "The column at fault.", optional=True),
        "value": column("text", "The value at fault.", optional=True, private=True),
        "reason": column("text", "Why the row was rejected."),
    },
)

EXAMPLES = Table(
    name="audit.examples",
    description="The filings' worked examples, rated again from their inputs.",
    columns={
        "manual": column("text", "The manual that prints the example."),
        "example": column("text", "The example's name."),
        "figure": column("text", "The worksheet step compared."),
        "printed": column("number", "The figure in the filing."),
        "computed": column("number", "The figure that the worksheet gives.", optional=True),
        "passed": column("flag", "Whether the two agree at the printed precision."),
        "cause": column("text", "Why a figure is known to differ.", optional=True),
    },
)

ASSUMPTIONS = Table(
    name="audit.assumptions",
    description="What each study and reserve took for granted about its data.",
    key=("table_name", "id", "topic", "subject"),
    columns={
        "table_name": column("text", "The result concerned."),
        "id": column("text", "The study or triangle, where the result holds several.", optional=True),
        "topic": column("code", "window, cutoff, left_out, extended, meaning or basis."),
        "subject": column("text", "What it is about: a column, a kind of record, a basis or a method."),
        "statement": column("text", "What was taken to be so."),
        "setting": column("text", "The setting that changes it.", optional=True),
        "start_date": column("date", "First day of the time concerned.", optional=True),
        "end_date": column("date", "Last day of the time concerned.", optional=True),
        "figure": column("number", "The count or amount left out or extended.", optional=True),
    },
)

STEP_TABLES = (FINDINGS, REJECTS, EXAMPLES, ASSUMPTIONS)
"""Any step may add to these without declaring them. The first three are logs, and have no key."""

FILES = Table(
    name="audit.files",
    description="Where the rows of each input file went.",
    key=("step", "file"),
    columns={
        "step": column("text", "The step that read the file."),
        "file": column("text", "The input file, relative to the raw folder."),
        "rows_in": column("integer", "Rows read."),
        "used": column("integer", "Rows used."),
        "rejected": column("integer", "Rows rejected, which audit.rejects lists."),
    },
)

LEDGER = Table(
    name="audit.ledger",
    description="What became of every file in the raw folder, and of its sheets, columns and rows.",
    key=("file", "part", "name", "status"),
    columns={
        "file": column("text", "The file, relative to the raw folder."),
        "part": column("code", "file, sheet, column, rows or setting."),
        "name": column(
            "text", "The sheet, column or setting as written; for rows, their kind.", optional=True
        ),
        "status": column("code", "used, not_read, rejected, default, or absent: a file that was looked for."),
        "rows": column("integer", "How many rows this concerns.", optional=True),
        "detail": column(
            "text", "What it was read as, what stood in for it, or why it was not read.", optional=True
        ),
        "level": column("code", "note, warning or error, where it may change a figure.", optional=True),
    },
)

METRICS = Table(
    name="audit.metrics",
    description="Each step's headline figures.",
    key=("step", "name"),
    columns={
        "step": column("text", "The step that reports the figure."),
        "name": column("text", "What the figure measures."),
        "value": column("number", "The figure."),
    },
)

RUNS = Table(
    name="audit.runs",
    description="One row for each published run.",
    key=("run_number",),
    columns={
        "run_id": column("text", "The Dagster run."),
        "as_of": column("date", "The run's as-of date."),
        "version": column("text", "The ratemill version."),
        "published_at": column("timestamp", "When the run was published, in UTC."),
        "allow_findings": column("flag", "Whether it was told to publish despite failed checks."),
        "inputs": column("text", "JSON: each input file's SHA-256."),
        "row_counts": column("text", "JSON: the number of rows in each table."),
        "run_number": column("integer", "The run's place in the order of publishing, from 1."),
        "started_by": column("text", "command, ui, sensor, schedule or backfill."),
        "made_current": column("flag", "Whether the tables showed it; if not, it went to history alone."),
        "errors": column("integer", "Error findings. Above zero, it was published despite failed checks."),
        "summary": column("text", "The closing summary."),
    },
)
