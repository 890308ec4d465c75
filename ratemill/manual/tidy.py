"""Turn a table's printed values into tidy rows: keys, a value, and the cell that prints it."""

from collections.abc import Mapping
from typing import Any

import polars as pl

from ratemill.manual import printed
from ratemill.manual.cell_text import read_range
from ratemill.manual.model import address_column, filing_column, tidy_columns
from ratemill.manual.printed_values import PrintedValue
from ratemill.manual.range_keys import section_keys
from ratemill.manual.table_spec import DEFAULT_FILING, TableSpec


def tidy(printed_values: Mapping[int, PrintedValue], spec: TableSpec) -> pl.DataFrame:
    """One row for each printed value, given by its cell's number."""
    records = [
        {
            **each.keys,
            **(each.cell.box._asdict() if each.cell.box else {}),
            "value": each.value,
            "cell": cell,
            "printed": each.cell.text,
            "page": each.page,
            "ocr": each.cell.ocr,
            "erratum": each.erratum,
            filing_column(spec): each.filing or spec.file or DEFAULT_FILING,
            address_column(spec): each.cell.address,
        }
        for cell, each in printed_values.items()
    ]
    for name, key in spec.keys.items():
        if key.is_range:
            _add_ranges(records, name, spec)
    dtypes = {name: declared.dtype for name, declared in tidy_columns(spec).items()}
    days = {name: pl.Int32() for name, dtype in dtypes.items() if dtype == pl.Date}
    return pl.DataFrame(records, schema=dtypes | days).cast(pl.Schema(dtypes))


def _add_ranges(records: list[dict[str, Any]], name: str, spec: TableSpec) -> None:
    """Bands meet within their own section. A band of rows is the same in every column."""
    key = spec.keys[name]
    others = section_keys(name, spec)
    groups: dict[tuple[Any, ...], list[dict[str, Any]]] = {}
    for record in records:
        groups.setdefault(tuple(record[other] for other in others), []).append(record)
    labels = {record[name] for record in records} - {None}
    bands = {label: found for label in labels if (found := read_range(label, key))}
    for group in groups.values():
        banded = [(record, bands[record[name]]) for record in group if record[name] in bands]
        met = printed.contiguous_bands({band for _, band in banded}, key.edges) if key.edges else {}
        for record, band in banded:
            record[f"{name}_low"], record[f"{name}_high"], record[f"{name}_ends"] = met.get(band, band)
