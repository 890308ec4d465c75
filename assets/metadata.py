"""What the Dagster UI shows of a step's outcome."""

import re
from typing import Any

import dagster as dg
import polars as pl

from ratemill.warehouse.staging import Stage

PREVIEW_ROWS = 10


def markdown(frame: pl.DataFrame) -> dg.MarkdownMetadataValue:
    def line(cells: Any) -> str:
        texts = (
            "" if cell is None else re.sub(r"([^\w ,.])", r"\\\1", " ".join(str(cell).split()))
            for cell in cells
        )
        return f"| {' | '.join(texts)} |"

    rows = [line(frame.columns), "|" + " --- |" * frame.width, *map(line, frame.head(PREVIEW_ROWS).rows())]
    return dg.MetadataValue.md("\n".join(rows) if frame.height else "None.")


def describe(stage: Stage) -> dict[str, Any]:
    manifest = stage.manifest
    metadata: dict[str, Any] = {"summary": " ".join(manifest.notes), **manifest.metrics}
    if manifest.tables:
        first = next(iter(manifest.tables))
        metadata["dagster/row_count"] = manifest.rows[first]
        metadata["preview"] = markdown(stage.scan(first).head(PREVIEW_ROWS).collect())
    return metadata
