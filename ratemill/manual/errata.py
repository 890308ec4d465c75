"""Corrections to printed cells."""

from dataclasses import replace
from pathlib import Path

import polars as pl

from ratemill.errors import ManualError, suggestion
from ratemill.inputs import load_yaml
from ratemill.manual.model import Manual
from ratemill.schema import Model


class Erratum(Model):
    table: str
    keys: dict[str, float | str]
    printed: str
    """The cell's text. The erratum applies only while the cell still prints this."""
    value: float
    reason: str


class Errata(Model):
    errata: tuple[Erratum, ...] = ()


def corrected(manual: Manual, folder: Path) -> Manual:
    path = folder / "errata.yaml"
    tables = dict(manual.tables)
    for erratum in load_yaml(path, Errata, ManualError).errata if path.exists() else ():
        if erratum.table not in tables:
            raise ManualError(f"{path}: unknown table '{erratum.table}'{suggestion(erratum.table, tables)}")
        here = pl.when(pl.col("printed") == erratum.printed, **erratum.keys)
        tables[erratum.table] = tables[erratum.table].with_columns(
            value=here.then(erratum.value).otherwise("value"),
            erratum=here.then(pl.lit(erratum.reason)).otherwise("erratum"),
        )
    return replace(manual, tables=tables)
