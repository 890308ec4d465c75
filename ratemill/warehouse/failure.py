"""Keep what a failed run found, beside the last good output."""

from collections.abc import Sequence

import duckdb

from ratemill import audit
from ratemill.files import remove
from ratemill.schema import quoted
from ratemill.warehouse.layout import OutputFolder
from ratemill.warehouse.publish import add_data_docs
from ratemill.warehouse.staging import Stage
from ratemill.warehouse.store import staged_rows
from ratemill.warehouse.views import comments


def keep_failure(output: OutputFolder, stages: Sequence[Stage], texts: dict[str, str]) -> None:
    """Write `failed/`: the given text files, the audit tables in `findings.duckdb`, and the Data Docs."""
    private = output.draft
    remove(private)
    remove(output.failed)
    private.mkdir(parents=True)
    try:
        for name, text in texts.items():
            (private / name).write_text(text + "\n", encoding="utf-8")
        with duckdb.connect(private / "findings.duckdb") as db:
            db.execute("CREATE SCHEMA audit")
            for table in audit.STEP_TABLES:
                db.execute(f"CREATE TABLE {quoted(table.name)} AS {staged_rows(table, stages)}")
                db.execute(comments("TABLE", table.name, table.description, table.columns))
        add_data_docs(stages, private)
        private.rename(output.failed)
    finally:
        remove(private)
