"""Proposed rates as a manual's folder, which `ratemill check` reads and a study can use as its basis."""

from pathlib import Path

import polars as pl
import yaml

from ratemill.errors import RatemillError, suggestion
from ratemill.studies.basis import KEYS
from ratemill.studies.general import GENERAL
from ratemill.studies.proposed import PROPOSED

RESULTS = (PROPOSED.name, GENERAL.name)
"""The published tables that hold proposed rates."""


def export_manual(study: str, results: dict[str, pl.DataFrame], folder: Path) -> list[str]:
    """Write a study's rates, from whichever of `RESULTS` were published. Returns the names of its tables."""
    homes = {each: name for name, rows in reversed(results.items()) for each in rows["study"].unique()}
    if study not in homes:
        known = ", ".join(sorted(homes)) or "none"
        raise RatemillError(
            f"no study '{study}' has proposed rates (those that do: {known}){suggestion(study, homes)}"
        )
    rows = results[homes[study]].filter(study=study)
    tables = _proposed_tables(rows) if homes[study] == PROPOSED.name else {study: _general_table(rows)}
    _write_manual(folder, f"Rates proposed by the study {study}", tables)
    return list(tables)


def _proposed_tables(rates: pl.DataFrame) -> dict[str, pl.DataFrame]:
    """One study's rows of `studies.proposed_rates`, as tables of keys and `value`.

    A table whose rates do not all have the same keys has no such form.
    """
    tables = {}
    for (name,), table in rates.group_by("table_name", maintain_order=True):
        keys = [key for key in KEYS if table[key].count()]
        if ragged := [key for key in keys if table[key].null_count()]:
            raise RatemillError(
                f"table {name} has rates both with and without {ragged[0]}, which a manual cannot hold"
            )
        tables[str(name)] = table.select(*keys, "value").sort(keys or "value")
    return tables


def _general_table(cells: pl.DataFrame) -> pl.DataFrame:
    """One study's rows of `studies.general` as a table. Without a basis, its rates are those observed."""
    own = [name for name in cells.columns if name not in GENERAL.columns and not name.startswith("expected_")]
    keys = [
        "period_start" if cells["period_start"].count() else "period",
        *(key for key in own if cells[key].count()),
    ]
    value = "proposed_rate" if cells["proposed_rate"].count() else "rate"
    return (
        cells.select(*keys, value=value)
        .drop_nulls("value")
        .sort(keys)
        .with_columns(pl.col(pl.String).fill_null("(blank)"))
    )


def _write_manual(folder: Path, name: str, tables: dict[str, pl.DataFrame]) -> None:
    """Write `manual.yaml`, and a CSV file for each table."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise RatemillError(f"{folder} already holds files: choose another folder")
    folder.mkdir(parents=True, exist_ok=True)
    specs = {}
    for table, frame in tables.items():
        frame.write_csv(folder / f"{table}.csv", float_scientific=False)
        keys = {
            key: {"type": "number" if frame[key].dtype.is_numeric() else "text"} for key in frame.columns[:-1]
        }
        specs[table] = {"file": f"{table}.csv", "keys": keys, "value": {"column": "^value$"}}
    manual = {"format": 1, "name": name, "line": "experience", "tables": specs}
    (folder / "manual.yaml").write_text(yaml.safe_dump(manual, sort_keys=False), encoding="utf-8")
