"""Triangle files, long or wide, as one row for each cell."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import polars as pl

from ratemill.errors import InputError
from ratemill.findings import Finding
from ratemill.inputs import ROW, Cells, InputFolder, Rows, typed
from ratemill.inputs.files import FORMATS
from ratemill.inputs.period_labels import FIRST_DATED, read_together
from ratemill.outcome import Outcome
from ratemill.reserving.files import TRIANGLES
from ratemill.reserving.model import COUNTS
from ratemill.reserving.settings import ReservingSettings
from ratemill.schema import Table, column

_STRIDE = 4096
"""A wide file's cell is numbered row x this + column, which is more than any file has."""
_KEYS = ("triangle", "origin", "measure", "exposure")
_SIDES = ("accident_year", "ay", "incurred_month", "incurral_month")
"""Usual headings of a wide file's origins, which help to find its header row."""
_AGE = re.compile(
    r"(?i)(?:lag|dev(?:elopment)?|age|months?|[dmx])?[\s_]*(\d{1,3})(?:\.0)?[\s_]*(?:m|mos?|mths?|months?)?\.?"
)
_RANGE = re.compile(r"(\d{1,3}) ?[-–] ?(\d{1,3})")
_MEASURE = column(
    "code",
    "What a wide file's row holds.",
    default="paid",
    values={"paid": (), "reported_count": ("reported",), "closed_count": ("closed",)},
)
_ANY = TRIANGLES.model_copy(
    update={
        "columns": {
            name: each.model_copy(update={"optional": True}) for name, each in TRIANGLES.columns.items()
        }
    }
)


@dataclass(frozen=True)
class Sheet:
    """A file's cells. Each has a `measure`, and either a `development` or a `valuation`."""

    rows: Rows
    by_calendar: bool
    headers: Sequence[str] = ()
    """Of a wide file."""

    def record_counts(self, outcome: Outcome) -> None:
        """Record the rejects and the tally. A wide file is counted in cells, each rejected on its own."""
        rejects, row = self.rows.rejects, pl.col("row")
        if self.headers:
            header = (row % _STRIDE).replace_strict(dict(enumerate(self.headers)), return_dtype=pl.String)
            rejects = rejects.with_columns(row=row // _STRIDE, column_name=header)
        replace(self.rows, rejects=rejects).record_counts(outcome)


def sheets(folder: Path, settings: ReservingSettings) -> Iterator[Sheet]:
    """The `triangles` file, and each file of the `triangles` folder."""
    if sheet := _read(folder, "triangles", settings):
        yield sheet
    for path in sorted((folder / "triangles").glob("[!.~]*")):
        if path.suffix.lower() in FORMATS and (
            sheet := _read(path.parent, path.name.partition(".")[0], settings)
        ):
            file = f"{folder.name}/{sheet.rows.file}"
            rejects = sheet.rows.rejects.with_columns(file=pl.lit(file))
            yield replace(sheet, rows=replace(sheet.rows, file=file, rejects=rejects))


def _read(folder: Path, stem: str, settings: ReservingSettings) -> Sheet | None:
    source = InputFolder(folder, settings).open(_ANY.model_copy(update={"name": f"reserving.{stem}"}))
    if source is None:
        return None
    present = set(source.cells.collect_schema())
    if not present & {"paid", "development"}:
        cells = InputFolder(folder, settings).read_cells(stem, (*_KEYS, *_SIDES))
        assert cells is not None
        return _wide(cells, stem, settings)
    by_calendar = "valuation" in present and "development" not in present
    table = _table(by_calendar).model_copy(update={"name": f"reserving.{stem}"})
    if {name for name, each in table.columns.items() if each.required} - present - {"triangle"}:
        InputFolder(folder, settings).open(table)  # raises the reader's own error for a missing column
    named = source.cells if "triangle" in present else source.cells.with_columns(triangle=pl.lit(stem))
    rows = replace(source, reader=replace(source.reader, table=table), cells=named).read()
    return Sheet(replace(rows, frame=rows.frame.with_columns(measure=pl.lit(0, pl.UInt8))), by_calendar)


def _table(by_calendar: bool) -> Table:
    wanted, unwanted = ("valuation", "development") if by_calendar else ("development", "valuation")
    columns = {name: each for name, each in TRIANGLES.columns.items() if name != unwanted}
    columns[wanted] = columns[wanted].model_copy(update={"optional": False})
    return TRIANGLES.model_copy(update={"columns": columns})


def _wide(cells: Cells, stem: str, settings: ReservingSettings) -> Sheet:
    """Origins down the side, under any heading; ages or calendar periods along the top."""
    frame = cells.frame if "triangle" in cells.frame else cells.frame.with_columns(triangle=pl.lit(stem))
    keys = [name for name in (ROW, *_KEYS) if name in frame]
    headers = [name for name in frame.columns if name not in keys]
    if "origin" not in keys and headers:
        frame, keys = frame.rename({headers.pop(0): "origin"}), [*keys, "origin"]
    ages = _ages(headers)
    periods = [name for name, period in read_together(headers).items() if period.month >= FIRST_DATED]
    by_calendar = len(periods) > len(ages)
    used = periods if by_calendar else list(ages)
    if not used:
        raise InputError(
            f"{cells.file}: missing column development, paid. Add them, or head a wide triangle's columns "
            "with ages in months or with calendar periods."
        )
    header = pl.col("header")
    long = (
        frame.with_columns(pl.col("triangle").forward_fill())  # a block's name is often written once
        .unpivot(used, index=keys, variable_name="header", value_name="paid")
        .filter(~pl.col("paid").is_in(["-", "–", "—"]))
        .with_columns(
            pl.col(ROW) * _STRIDE + header.replace_strict(used, range(len(used)), return_dtype=pl.Int64),
            header.alias("valuation") if by_calendar else header.replace_strict(ages).alias("development"),
        )
        .drop("header")
        .sort(ROW)
    )
    table = _table(by_calendar)
    table = table.model_copy(update={"columns": table.columns | {"measure": _MEASURE}})
    rows = typed(long, table, cells.file, settings.model_copy(update={"columns": {}}))
    measures = {name: number for number, name in enumerate(("paid", *COUNTS))}
    ignored = [f"{cells.file}: the column '{name}' is not used" for name in headers if name not in used]
    findings = tuple(Finding("warning", TRIANGLES.name, "columns", message) for message in ignored)
    frame = rows.filled.with_columns(pl.col("measure").replace_strict(measures, return_dtype=pl.UInt8))
    return Sheet(replace(rows, frame=frame, findings=findings), by_calendar, used)


def _ages(headers: Sequence[str]) -> dict[str, int]:
    """Each heading's age: `24`, `24 mos.`, `lag 2`, or the end of a run such as `0-12`, `12-24`."""
    ranges = {name: match for name in headers if (match := _RANGE.fullmatch(name))}
    if len(ranges) > 1 and all(before[2] == after[1] for before, after in pairwise(ranges.values())):
        return {name: int(match[2]) for name, match in ranges.items()}
    return {name: int(match[1]) for name in headers if (match := _AGE.fullmatch(name))}
