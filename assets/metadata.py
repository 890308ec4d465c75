"""What the Dagster UI shows of a step and its outcome. It shows no private column's values."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import dagster as dg
import polars as pl

from ratemill import audit
from ratemill.feature import Declared, Step, names
from ratemill.schema import Table
from ratemill.warehouse.staging import Stage
from ratemill.warehouse.store import SQL_TYPES

PREVIEW_ROWS = 10


def markdown(frame: pl.DataFrame) -> dg.MarkdownMetadataValue:
    """A table in which users' text stays text."""

    def line(cells: Iterable[object]) -> str:
        return f"| {' | '.join(map(_text, cells))} |"

    rows = [line(frame.columns), "|" + " --- |" * frame.width, *map(line, frame.rows())]
    return dg.MetadataValue.md("\n".join(rows) if frame.height else "None.")


def _text(cell: object) -> str:
    text = "" if cell is None else f"{cell:.12g}" if isinstance(cell, float) else str(cell)
    return re.sub(r"([!-+\-/:-@\[-`{-~])", r"\\\1", " ".join(text[:300].split()))


def column_schema(table: Table) -> dg.TableSchema:
    return dg.TableSchema(
        [dg.TableColumn(name, SQL_TYPES[each.type], each.description) for name, each in table.columns.items()]
    )


def declared(step: Step) -> dict[str, str]:
    """The files and tables that a step reads and makes, which the UI shows before any run."""
    lists: dict[str, Sequence[Declared]] = {
        "reads": [f"{step.folder}/**/*"] if step.folder else [],
        "inputs": step.inputs,
        "uses": step.uses,
        "outputs": step.outputs,
    }
    return {label: ", ".join(names(tables)) for label, tables in lists.items() if tables}


def describe(stage: Stage) -> dict[str, Any]:
    """The step's notes and figures, a list of its tables, and the columns and first rows of its main one."""
    manifest = stage.manifest
    metadata: dict[str, Any] = {
        "summary": " ".join(manifest.notes),
        **manifest.metrics,
        "dagster/row_count": 0,
    }
    if manifest.row_counts:
        metadata["rows rejected"] = sum(counts.rejected for counts in manifest.row_counts)
    if not manifest.tables:
        return metadata
    main = min(manifest.tables, key=lambda name: (name in names(audit.STEP_TABLES), manifest.rows[name] <= 1))
    first_rows = (
        stage.scan(main).select(pl.exclude(pl.Binary)).drop(manifest.tables[main].private, strict=False)
    )
    tables = [(name, manifest.rows[name], table.description) for name, table in manifest.tables.items()]
    return metadata | {
        "dagster/table_name": main,
        "dagster/row_count": manifest.rows[main],
        "dagster/column_schema": column_schema(manifest.tables[main]),
        "preview": markdown(first_rows.head(PREVIEW_ROWS).collect()),
        "tables": markdown(pl.DataFrame(tables, schema=["table", "rows", "description"], orient="row")),
    }
