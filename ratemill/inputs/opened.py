"""A file whose columns are matched to a table's, with the warnings that its cells raise."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import polars as pl

from ratemill.errors import InputError
from ratemill.findings import Finding
from ratemill.inputs import conventions, headers, near_misses, own_values, stored, values
from ratemill.inputs.beside import quoted, remarks
from ratemill.inputs.beside.layout import Layout
from ratemill.inputs.beside.structure import check_structure
from ratemill.inputs.checks import doubts, repeats, resent
from ratemill.inputs.conventions import Conventions
from ratemill.inputs.marked_rows import row_warnings, said_once
from ratemill.inputs.parts import STRIDE, rows_by_file
from ratemill.inputs.raw_sheet import HEADER, MARKS, ROW, SUBTOTAL, RawSheet
from ratemill.inputs.reader import SMALL_ROWS, Reader
from ratemill.inputs.rows import Rows
from ratemill.inputs.settings import Settings
from ratemill.ledger import LedgerEntry
from ratemill.schema import Table


@dataclass(frozen=True)
class OpenFile:
    """A file that is open, with its columns matched, and not yet typed. Parquet is not yet loaded."""

    reader: Reader
    cells: pl.LazyFrame
    findings: tuple[Finding, ...] = ()
    ledger: tuple[LedgerEntry, ...] = ()
    """What became of its sheets and columns, and of the rows that are not among its cells."""
    on_change: Callable[[Rows], None] | None = None
    """For the `Rows` that are read."""
    people: pl.LazyFrame | None = None
    """What `repeats.people` makes of its sheet."""
    unread: pl.LazyFrame | None = None
    """What `resent.unread_columns` makes of its sheet."""
    ages_on: pl.LazyFrame | None = None
    """What `remarks.ages_on` makes of its sheet."""

    @cached_property
    def height(self) -> int:
        rows: int = self.cells.select(pl.len()).collect().item()
        return rows

    @property
    def heights(self) -> dict[str, int]:
        """The rows of each of its files."""
        if not self.reader.parts:
            return {self.reader.file: self.height}
        return rows_by_file(self.cells.select(ROW).collect().to_series(), self.reader.files)

    @property
    def id(self) -> pl.Expr | None:
        """Each row's id as it will be typed, where that is plain text and no other id's rows bear on it."""
        table = self.reader.table
        if (
            not table.id
            or table.columns[table.id].type != "text"
            or table.id not in (table.unique or [table.id])
        ):
            return None
        schema, texts = self.cells.collect_schema(), []
        for name in dict.fromkeys(each.columns.get(table.id, table.id) for each in self.reader.parts) or [
            table.id
        ]:
            text = pl.col(name).cast(pl.String).str.strip_chars()
            texts.append(text.str.strip_suffix(".0") if schema[name].is_float() else text)
        return pl.coalesce(texts)

    @cached_property
    def merged_cells(self) -> pl.LazyFrame:
        """One column for each name, as text where the types of an input's parts differ."""
        parts = self.reader.parts
        if not parts:
            return self.cells
        schema, columns = self.cells.collect_schema(), []
        for name in dict.fromkeys(name for part in parts for name in part.columns):
            own = [*dict.fromkeys(part.columns[name] for part in parts if name in part.columns)]
            texts = (
                pl.col(each).cast(pl.String).str.strip_suffix(".0" * schema[each].is_float()) for each in own
            )
            column = (pl.coalesce(texts) if len(own) > 1 else pl.col(own[0])).alias(name)
            columns.append(column.fill_null(False) if name in MARKS else column)
        return self.cells.select(ROW, *columns)

    @cached_property
    def plain_cells(self) -> pl.LazyFrame:
        """The merged cells, without subtotals and repeated headers."""
        schema = self.merged_cells.collect_schema()
        marks = [mark for mark in (HEADER, SUBTOTAL) if mark in schema]
        return self.merged_cells.filter(~pl.any_horizontal(marks)) if marks else self.merged_cells

    def values(self, names: Sequence[str], most: int | None = None) -> pl.DataFrame:
        """`ROW` and these columns of the first plain rows, typed, with their faults passed over."""
        kept = self.plain_cells.select(ROW).slice(0, most)
        cells = self.cells.slice(0, most)
        parts = [
            (each.reader, cells.filter(pl.col(ROW) // STRIDE == each.part.number).select(ROW, **each.columns))
            for each in self.reader.parts
        ] or [(self.reader, cells)]
        wanted = pl.selectors.by_name(ROW, *names, *map(stored.beside, names), require_all=False)
        pieces = ((reader, own.select(wanted).collect()) for reader, own in parts)
        typed = pl.concat(reader.values(own, names).with_columns(own[ROW]) for reader, own in pieces)
        return typed.filter(pl.col(ROW).is_in(kept.collect()[ROW].implode()))

    def only(self, ids: pl.Series) -> "OpenFile":
        """Without other ids' rows, if these can be told untyped. A small file is typed whole, once."""
        if self.height <= SMALL_ROWS:
            return self
        if ids.is_empty():
            return replace(self, cells=self.cells.clear())
        return (
            self if self.id is None else replace(self, cells=self.cells.filter(self.id.is_in(ids.implode())))
        )

    def read(self) -> Rows:
        return self._small if self.height <= SMALL_ROWS else self._typed()

    @cached_property
    def _small(self) -> Rows:
        return self._typed()

    def collect(self) -> pl.DataFrame:
        try:
            return self.cells.collect()
        except pl.exceptions.PolarsError as error:
            raise InputError(f"{self.reader.file} is damaged ({str(error).splitlines()[0]})") from error

    def _typed(self) -> Rows:
        return replace(self.reader.rows(self.collect()), findings=self.findings, on_change=self.on_change)


def match_columns(sheet: RawSheet, table: Table, file: str, settings: Settings) -> OpenFile:
    places = headers.match(sheet.headers, table, file, settings)
    places |= _by_other_names(sheet, table, places, settings)
    near_misses.refuse_missing(sheet, table, places, file, settings)
    warnings = [*near_misses.doubts(sheet, table, places, settings)]
    schema = sheet.body.collect_schema()
    for name, place in places.items():
        dtype = schema[str(place)]
        if dtype.is_nested() or dtype in (pl.Binary, pl.Object, pl.Duration):
            raise InputError(f"{file}: the column {name} holds {dtype}, and should hold plain values")
    sheet = own_values.translated(sheet, table, places, file, settings)
    schema, columns = sheet.body.collect_schema(), []
    for name, place in places.items():
        dtype = schema[str(place)]
        column = pl.col(str(place)).alias(name)
        columns.append(column.cast(pl.String) if dtype in (pl.Categorical, pl.Enum) else column)
        if stored.beside(place) in schema:
            columns.append(pl.col(stored.beside(place)).alias(stored.beside(name)))
    cells = sheet.body.select(ROW, *(mark for mark in MARKS if mark in schema), *columns)
    numbers = [name for name in places if table.columns[name].type in values.NUMERIC]
    days = [name for name in places if table.columns[name].type == "date"]
    settled = Conventions(
        settings,
        conventions.decimal_mark(cells, numbers, file, settings, sheet.delimiter, table.private),
        conventions.date_order(cells, days, file, settings, table.private),
        table.private,
    )
    findings = tuple(Finding("warning", table.name, "columns", f"{file}: {each}") for each in warnings)
    findings += (*row_warnings(cells, table, file),)
    findings += (*doubts.cell_warnings(cells, table, file, settled, _heads(sheet, cells, places)),)
    layout = Layout(sheet, table, file, places, settled)
    cells, doubted = check_structure(layout, cells, warnings)
    findings += (*doubted,)
    ledger = (*quoted.with_words(layout, said_once(sheet.ledger)), *_columns(sheet, places, file))
    people = repeats.people(sheet, places.get(table.id or ""), places.values())
    unread = resent.unread_columns(sheet, places.values())
    reader, ages_on = Reader(table, file, settled), remarks.ages_on(layout)
    return OpenFile(reader, cells, findings, ledger, people=people, unread=unread, ages_on=ages_on)


def _by_other_names(
    sheet: RawSheet, table: Table, places: dict[str, int], settings: Settings
) -> dict[str, int]:
    simple, found = [*map(headers.simplified, sheet.headers)], {}
    for name, others in table.other_names.items():
        named = [simple.index(each) for each in map(headers.simplified, others) if each in simple]
        free = [place for place in named if place not in places.values()]
        if free and not (name in places and (name in settings.columns or _has_values(sheet, places[name]))):
            found[name] = next(
                (place for place in free if _has_values(sheet, place)), places.get(name, free[0])
            )
    return found


def _has_values(sheet: RawSheet, place: int) -> bool:
    filled = pl.col(str(place)).cast(pl.String).str.contains(r"\S")
    return not sheet.body.select(str(place)).filter(filled).head(1).collect().is_empty()


def _heads(sheet: RawSheet, cells: pl.LazyFrame, places: dict[str, int]) -> dict[str, list[str]]:
    """Each column's header, its captions, and its first cell, which may be in a row of units."""
    first = cells.select(pl.selectors.string()).head(1).collect()
    return {
        name: [
            sheet.headers[place],
            *(row[place] for row in sheet.captions if place < len(row)),
            *(cell for cell in first.get_column(name, default=pl.Series()) if cell),
        ]
        for name, place in places.items()
    }


def _columns(sheet: RawSheet, places: dict[str, int], file: str) -> Iterator[LedgerEntry]:
    """An entry for each column, but for those with neither a header nor a value."""
    names, seen = {place: name for name, place in places.items()}, set()
    for place, header in enumerate(map(str.strip, sheet.headers)):
        if not header and not _has_values(sheet, place):
            continue
        called = header if header and header not in seen else f"{header} (column {place + 1})".lstrip()
        seen.add(called)
        if place in names:
            yield LedgerEntry(file=file, part="column", name=called, status="used", detail=names[place])
        else:
            yield LedgerEntry(file=file, part="column", name=called, status="not_read", level="note")
