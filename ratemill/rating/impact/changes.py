"""What differs between two editions."""

from collections.abc import Iterator
from dataclasses import replace

import polars as pl

from ratemill.manual import Manual
from ratemill.manual.model import address_column, filing_column

RULES = "worksheets and inputs"
"""The cause of whatever the changed tables and constants do not explain."""

CHANGED_CELLS = pl.Schema(
    {
        "table": pl.String,
        "keys": pl.String,
        "current": pl.String,
        "proposed": pl.String,
        "page": pl.Int64,
        "filing": pl.String,
        "address": pl.String,
    }
)


def _values(manual: Manual, table: str) -> pl.DataFrame:
    """A table's values by the meaning of their keys, so that `30-34` and `30 - 34` are the same row."""
    if table not in manual.tables:
        return pl.DataFrame(
            schema={
                "id": pl.String,
                "keys": pl.String,
                "value": pl.String,
                "page": pl.Int64,
                "filing": pl.String,
                "address": pl.String,
            }
        )
    keys = sorted(manual.spec.tables[table].keys.items())
    meant = [
        f"{name}{part}"
        for name, key in keys
        for part in (("_low", "_high", "_ends") if key.is_range else ("",))
    ]
    labels = [
        pl.format(f"{name} {{}}", pl.col(name).cast(pl.String).str.strip_suffix(".0")) for name, _ in keys
    ]
    frame = manual.tables[table].sort(pl.col("value").is_null(), maintain_order=True)
    address = pl.col(address_column(manual.spec.tables[table]))
    return frame.select(
        id=pl.struct(meant).struct.json_encode() if keys else pl.lit(""),
        keys=pl.concat_str(labels, separator=", ") if keys else pl.lit(""),
        value=pl.col("value").cast(pl.String).fill_null("NA"),
        page="page",
        filing=pl.when(address.is_not_null() | manual.names_filings).then(
            filing_column(manual.spec.tables[table])
        ),
        address=address,
    ).unique("id", keep="first", maintain_order=True)


def changed_cells(current: Manual, proposed: Manual) -> pl.DataFrame:
    """Cells whose value differs. One that only one edition has is blank in the other."""
    parts = [
        _values(proposed, table)
        .join(_values(current, table), on="id", how="full", maintain_order="left_right")
        .filter(pl.col("value").ne_missing(pl.col("value_right")))
        .select(
            table=pl.lit(table),
            keys=pl.coalesce("keys", "keys_right"),
            current="value_right",
            proposed="value",
            **{
                place: pl.when(pl.col("id").is_null()).then(f"{place}_right").otherwise(place)
                for place in ("page", "filing", "address")
            },
        )
        for table in current.tables | proposed.tables
    ]
    return pl.concat([CHANGED_CELLS.to_frame(), *parts])


def stages(current: Manual, proposed: Manual, cells: pl.DataFrame) -> Iterator[tuple[str, Manual]]:
    """Editions between the two: each takes one more changed table or constant, in the manual's order."""
    manual = current
    for table in cells["table"].unique(maintain_order=True):
        if table not in current.tables or table not in proposed.tables:
            continue
        # The current worksheets cannot look up a table whose keys have changed.
        old, new = current.spec.tables[table], proposed.spec.tables[table]
        if old.keys.keys() == new.keys.keys():
            spec = manual.spec.model_copy(update={"tables": manual.spec.tables | {table: new}})
            manual = replace(manual, spec=spec, tables=manual.tables | {table: proposed.tables[table]})
            yield table, manual
    for name, value in current.spec.constants.items():
        if proposed.spec.constants.get(name, value) != value:
            constants = manual.spec.constants | {name: proposed.spec.constants[name]}
            manual = replace(manual, spec=manual.spec.model_copy(update={"constants": constants}))
            yield name, manual
