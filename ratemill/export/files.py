"""A CSV or Parquet file for each table."""

import re
from collections.abc import Iterable
from pathlib import Path

from ratemill.files import replacing
from ratemill.schema import literal, quoted
from ratemill.warehouse.database import Database
from ratemill.warehouse.views import column_name

_FORMULA = r"^([=+\-@\t\r])"


def export_files(db: Database, tables: Iterable[str], folder: Path, suffix: str) -> None:
    """In CSV, text that a spreadsheet would run as a formula gets a leading apostrophe."""
    for table in tables:
        rows = db.sql(f"FROM {quoted(table)}")
        with replacing(folder / f"{re.sub(r'[^A-Za-z0-9_.]', '_', table)}.{suffix}") as private:
            if suffix == "parquet":
                rows.write_parquet(str(private))
                continue
            columns = [
                f"regexp_replace({name}, {literal(_FORMULA)}, '''\\1') AS {name}"
                if kind.id == "varchar"
                else name
                for name, kind in zip(map(column_name, rows.columns), rows.types, strict=True)
            ]
            rows.select(", ".join(columns)).write_csv(str(private), header=True)
