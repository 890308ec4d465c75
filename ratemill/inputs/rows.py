"""One input file as typed rows and rejects."""

from dataclasses import dataclass, field, replace
from pathlib import Path

import polars as pl

from ratemill.audit import FINDINGS, REJECTS
from ratemill.errors import InputError
from ratemill.inputs.settings import Settings
from ratemill.outcome import Outcome
from ratemill.schema import Column, Table

ROW = "source_row"
"""The column that holds each row's number in its file."""


@dataclass(frozen=True)
class Rows:
    """The usable rows of a file, and the rest as rejects."""

    table: Table
    file: str
    frame: pl.DataFrame
    """The declared columns, and `ROW`. Blanks are null: `filled` applies the defaults."""
    rows_in: int
    rejects: pl.DataFrame = field(default_factory=REJECTS.empty)
    findings: pl.DataFrame = field(default_factory=FINDINGS.empty)

    @property
    def filled(self) -> pl.DataFrame:
        return self.frame.with_columns(
            pl.col(name).fill_null(pl.lit(declared.default).cast(declared.dtype))
            for name, declared in self.table.columns.items()
            if declared.default is not None
        )

    def reject(self, when: pl.Expr, column: str, reason: str | pl.Expr) -> "Rows":
        """Move the rows for which `when` is true to the rejects."""
        faults = self.frame.filter(when).select(
            ROW,
            column_name=pl.lit(column),
            value=pl.col(column).cast(pl.String),
            reason=pl.lit(reason) if isinstance(reason, str) else reason,
        )
        return self.without(faults)

    def without(self, faults: pl.DataFrame) -> "Rows":
        """Reject the rows in `faults`: `ROW`, column_name, value and reason. A row's first fault counts."""
        if faults.is_empty():
            return self
        ids = self.frame.select(ROW, id=pl.col(self.table.id) if self.table.id else pl.lit(None))
        rejects = faults.unique(ROW, keep="first").join(ids, on=ROW).rename({ROW: "row"})
        rejects = REJECTS.conform(rejects.with_columns(file=pl.lit(self.file)))
        kept = self.frame.join(faults, on=ROW, how="anti", maintain_order="left")
        return replace(self, frame=kept, rejects=pl.concat([self.rejects, rejects]).sort("row"))

    def account(self, outcome: Outcome, used: int | None = None) -> None:
        """Record rejects, warnings and the tally. `used` counts the rows that reached the result."""
        outcome.add(FINDINGS, self.findings)
        used = self.frame.height if used is None else used
        outcome.account(self.file, rows_in=self.rows_in, used=used, rejects=self.rejects)


def read(folder: Path, table: Table, settings: Settings) -> Rows | None:
    """Read the file in `folder` that is named after the table, or return None if there is none."""
    stem = table.name.rpartition(".")[2]
    paths = [path for suffix in ("csv", "xlsx", "parquet") if (path := folder / f"{stem}.{suffix}").exists()]
    if not paths:
        return None
    path = paths[0]
    file = f"{folder.name}/{path.name}"
    if len(paths) > 1:
        raise InputError(f"{file} and {paths[1].name} are the same input: keep one")
    if path.suffix == ".csv":
        cells = pl.read_csv(path, infer_schema=False)
    else:
        cells = pl.read_excel(path) if path.suffix == ".xlsx" else pl.read_parquet(path)
    return typed(cells, table, file, settings)


def typed(cells: pl.DataFrame, table: Table, file: str, settings: Settings | None = None) -> Rows:
    """Type a frame of cells, whether they are text or already numbers and dates."""
    missing = [name for name, declared in table.columns.items() if declared.required and name not in cells]
    if missing:
        raise InputError(f"{file}: missing column {', '.join(missing)}")
    text = cells.with_row_index(ROW, 2).select(
        pl.col(ROW).cast(pl.Int64),
        *(
            (pl.col(name) if name in cells else pl.lit(None))
            .cast(pl.String)
            .str.strip_chars()
            .replace("", None)
            .alias(name)
            for name in table.columns
        ),
    )
    rows = Rows(table, file, text, cells.height)
    for name, declared in table.columns.items():
        cell, value = pl.col(name), _parse(pl.col(name), declared)
        if declared.required:
            rows = rows.reject(cell.is_null(), name, f"{name} is blank")
        rows = rows.reject(
            cell.is_not_null() & value.is_null(), name, f"{name} is not a valid {declared.type}"
        )
        if declared.minimum is not None:
            rows = rows.reject(value < declared.minimum, name, f"{name} is below {declared.minimum:g}")
        if declared.maximum is not None:
            rows = rows.reject(value > declared.maximum, name, f"{name} is above {declared.maximum:g}")
    if table.unique:
        repeated = pl.struct(table.unique).is_duplicated()
        rows = rows.reject(repeated, table.unique[0], f"duplicate {', '.join(table.unique)}")
    parsed = (_parse(pl.col(name), declared).alias(name) for name, declared in table.columns.items())
    return replace(rows, frame=rows.frame.with_columns(parsed))


def _parse(cell: pl.Expr, declared: Column) -> pl.Expr:
    number = cell.str.replace_all(r"[$,%]", "").cast(pl.Float64, strict=False)
    match declared.type:
        case "number" | "share":
            return pl.when(cell.str.ends_with("%")).then(number / 100).otherwise(number)
        case "integer":
            return pl.when(number == number.floor()).then(number.cast(pl.Int64, strict=False))
        case "date":
            return cell.str.to_date("%Y-%m-%d", strict=False)
        case "flag":
            words = {"Y": True, "YES": True, "TRUE": True, "N": False, "NO": False, "FALSE": False}
            return cell.str.to_uppercase().replace_strict(words, default=None)
        case "code" if declared.values:
            codes = {word.upper(): code for code, words in declared.values.items() for word in (code, *words)}
            return cell.str.to_uppercase().replace_strict(codes, default=None)
        case "code":
            return cell.str.to_uppercase()
        case "digits":
            return cell.str.zfill(min(declared.widths, default=0))
    return cell
