"""Turn a table's entries into tidy rows: keys, a value, and the cell that prints it."""

from collections.abc import Mapping
from typing import Any

import polars as pl

from ratemill.manual import printed
from ratemill.manual.entries import Entry, read_range
from ratemill.manual.model import tidy_columns
from ratemill.manual.table_spec import Key, TableSpec


def tidy(entries: Mapping[int, Entry], spec: TableSpec) -> pl.DataFrame:
    """One row for each entry, given by its cell's number."""
    records = [
        {
            **entry.keys,
            **(entry.cell.box._asdict() if entry.cell.box else {}),
            "value": entry.value,
            "cell": cell,
            "printed": entry.cell.text,
            "page": entry.page,
            "ocr": entry.cell.ocr,
            "erratum": entry.erratum,
        }
        for cell, entry in entries.items()
    ]
    for name, key in spec.keys.items():
        if key.is_range:
            _add_ranges(records, name, key)
    dtypes = {name: declared.dtype for name, declared in tidy_columns(spec).items()}
    days = {name: pl.Int32() for name, dtype in dtypes.items() if dtype == pl.Date}
    return pl.DataFrame(records, schema=dtypes | days).cast(pl.Schema(dtypes))


def _add_ranges(records: list[dict[str, Any]], name: str, key: Key) -> None:
    labels = {record[name] for record in records} - {None}
    bands = {label: found for label in labels if (found := read_range(label, key))}
    met = printed.meeting(set(bands.values()), key.edges) if key.edges else {}
    for record in records:
        if band := bands.get(record[name]):
            record[f"{name}_low"], record[f"{name}_high"], record[f"{name}_ends"] = met.get(band, band)
