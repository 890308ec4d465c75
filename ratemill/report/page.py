"""The report's page."""

from collections.abc import Mapping
from html import escape
from pathlib import Path

import duckdb


def write_report(db: duckdb.DuckDBPyConnection, folder: Path, filings: Mapping[str, Path]) -> None:
    """Write `index.html` into an empty folder. `filings` maps each manual's id to its PDF."""
    [(as_of, summary)] = db.sql("SELECT as_of, summary FROM audit.current_run").fetchall()
    title = f"ratemill, as of {as_of}"
    head = f'<!doctype html><meta charset="utf-8"><title>{title}</title>'
    page = f"{head}<h1>{title}</h1><pre>{escape(summary)}</pre>"
    (folder / "index.html").write_text(page, encoding="utf-8")
