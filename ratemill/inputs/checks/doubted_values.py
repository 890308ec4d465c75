"""What the checks of a column's values share: its first rows, and a warning under each of their ids."""

from collections.abc import Iterator, Mapping

import polars as pl

from ratemill import formatting as fmt
from ratemill.findings import Finding
from ratemill.inputs import limits
from ratemill.inputs.opened import OpenFile
from ratemill.inputs.raw_sheet import ROW, cited
from ratemill.inputs.reader import default_text
from ratemill.inputs.settings import as_written_remedy
from ratemill.schema import Column

_IDS_NAMED = 1_000
"""Past this many ids, one warning stands for all."""


def open_to_doubt(file: OpenFile) -> dict[str, Column]:
    """The file's columns, but for those that the settings say are right."""
    present, settled = file.plain_cells.collect_schema(), file.reader.conventions.settings.as_written
    columns = file.reader.table.columns
    return {name: declared for name, declared in columns.items() if name in present and name not in settled}


def id_column(file: OpenFile) -> str | None:
    """The column that warnings go under."""
    table, present = file.reader.table, file.plain_cells.collect_schema()
    return next(
        (each for each in (table.id, "group_id") if each in present and each not in table.private), None
    )


def written(name: str, *, distinct: bool = False) -> pl.Expr:
    """A column's cells as text in capitals, with "" for a blank."""
    cells = pl.col(name).unique(maintain_order=True) if distinct else pl.col(name)
    return cells.cast(pl.String).str.strip_chars().str.to_uppercase().fill_null("")


def showing(file: OpenFile, signs: Mapping[str, pl.Expr]) -> list[str]:
    """The columns whose sign holds for the first rows. It spares typing the others."""
    if not signs:
        return []
    found = file.plain_cells.head(limits.SEARCHED_ROWS).select(**signs).collect()
    return [name for name in signs if found[name].any()]


def first_rows(file: OpenFile, name: str) -> pl.DataFrame:
    """`ROW`, id, text and value of a column's first cells."""
    key = id_column(file)
    typed = file.values([*dict.fromkeys(filter(None, [name, key]))], limits.SEARCHED_ROWS)
    texts = file.plain_cells.head(limits.SEARCHED_ROWS).select(ROW, text=written(name)).collect()
    ids = pl.col(key).cast(pl.String) if key else pl.lit(None, pl.String)
    return typed.select(ROW, id=ids, value=name).join(texts, on=ROW, maintain_order="left")


def warnings_by_id(
    file: OpenFile, name: str, check: str, rows: pl.DataFrame, cause: str
) -> Iterator[Finding]:
    """`rows` has `ROW`, id and value. Each warning shows its first value, unless that is blank or private."""
    table = file.reader.table
    if rows["id"].n_unique() > _IDS_NAMED:
        rows = rows.with_columns(id=None)
    by_id = rows.group_by("id", maintain_order=True).agg(ROW, pl.first("value"))
    for each, numbers, value in by_id.iter_rows():
        shown = ""
        if name not in table.private and value is not None:
            shown = f" {fmt.exact(value) if type(value) is int else default_text(value)}"
        where = f"{file.reader.file} {cited(numbers)}"
        message = f"{where}: {name}{shown} {cause}; {as_written_remedy(name)}"
        yield Finding("warning", table.name, check, message, id=each)
