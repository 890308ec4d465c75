"""A CSV or Parquet file for each table."""

import re
from collections.abc import Iterable
from pathlib import Path

from ratemill.files import replacing
from ratemill.schema import quoted
from ratemill.spreadsheet import inert, inert_sql
from ratemill.warehouse.database import Database
from ratemill.warehouse.views import column_name


def export_files(db: Database, tables: Iterable[str], folder: Path, suffix: str) -> None:
    """In CSV, text that a spreadsheet would run as a formula gets a leading apostrophe."""
    for table in tables:
        rows = db.sql(f"FROM {quoted(table)}")
        with replacing(folder / f"{re.sub(r'[^A-Za-z0-9_.]', '_', table)}.{suffix}") as private:
            if suffix == "parquet":
                rows.write_parquet(str(private))
                continue
            columns = [
                f"{inert_sql(column_name(name)) if kind.id == 'varchar' else column_name(name)} "
                f"AS {column_name(inert(name))}"
                for name, kind in zip(rows.columns, rows.types, strict=True)
            ]
            rows.select(", ".join(columns)).write_csv(str(private), header=True)
