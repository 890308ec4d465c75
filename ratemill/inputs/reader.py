"""The one reader of users' files."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import polars as pl

from ratemill import formatting as fmt
from ratemill.errors import InputError
from ratemill.findings import Finding
from ratemill.inputs import conventions, doubts, headers, repeats, stored, values
from ratemill.inputs.conventions import Conventions
from ratemill.inputs.files import of_frame
from ratemill.inputs.marked_rows import REJECTED, row_warnings, said_once
from ratemill.inputs.parts import STRIDE, Part, rows_by_file
from ratemill.inputs.raw_sheet import MARKS, ROW, SPILLED, RawSheet
from ratemill.inputs.rows import Rows
from ratemill.inputs.settings import Settings
from ratemill.ledger import LedgerEntry, add_up
from ratemill.schema import Table

_SMALL_ROWS = 100_000


@dataclass(frozen=True)
class Reader:
    """How one file's cells become typed rows. It holds no rows, and types each shard alike."""

    table: Table
    file: str
    conventions: Conventions
    parts: "tuple[PartReader, ...]" = ()
    """Of an input in parts. Each is typed by its own conventions, and then they are checked as one."""

    @property
    def files(self) -> dict[int, str]:
        """The file of each part, by its number."""
        return {each.part.number: each.part.file for each in self.parts}

    def rows(self, cells: pl.DataFrame) -> Rows:
        rows, faults = self._typed_parts(cells) if self.parts else self._typed(cells)
        if self.table.unique:
            faults.append(_repeats(_keys(rows, faults), self.table.unique))
        return rows.without(pl.concat(faults, how="diagonal"))

    def values(self, cells: pl.DataFrame, names: Sequence[str]) -> pl.DataFrame:
        """These columns, typed, with their faults passed over."""
        return pl.DataFrame(self._convert(cells, name)[0] for name in names)

    def _convert(self, cells: pl.DataFrame, name: str) -> tuple[pl.Series, pl.DataFrame]:
        given = cells[name] if name in cells else pl.repeat(None, cells.height, eager=True).alias(name)
        held = cells.get_column(stored.beside(name), default=None)
        return values.convert(given, self.table.columns[name], self.conventions, held)

    def _typed_parts(self, cells: pl.DataFrame) -> tuple[Rows, list[pl.DataFrame]]:
        pieces, faults, defaults = [], [pl.DataFrame()], []
        cells = cells if cells[ROW].is_sorted() else cells.sort(ROW)
        for each in self.parts:
            start = each.part.number * STRIDE
            first, end = cells[ROW].search_sorted(pl.Series([start, start + STRIDE]))
            own = cells[first:end].select(pl.col(ROW) - start, **each.columns)
            rows, found = each.reader._typed(own)
            pieces.append(replace(rows, frame=rows.frame.with_columns(pl.col(ROW) + start)))
            faults += [bad.with_columns(pl.col(ROW) + start) for bad in found if bad.height]
            defaults += [entry.model_copy(update={"file": each.part.file}) for entry in rows.defaults]
        frame = pl.concat(rows.frame for rows in pieces)
        findings = tuple(finding for rows in pieces for finding in rows.findings)
        whole = Rows(self.table, self.file, frame, sum(rows.rows_in for rows in pieces), findings=findings)
        return replace(whole, defaults=tuple(add_up(defaults)), files=self.files), faults

    def _typed(self, cells: pl.DataFrame) -> tuple[Rows, list[pl.DataFrame]]:
        """Every row, and the faults that are not yet rejected."""
        columns, faults = [cells[ROW]], [pl.DataFrame()]
        for mark in filter(cells.__contains__, REJECTED):
            faults.append(cells.filter(mark).select(ROW, reason=pl.lit(REJECTED[mark])))
        convert = partial(self._convert, cells)
        with ThreadPoolExecutor(pl.thread_pool_size() if cells.height > _SMALL_ROWS else 1) as pool:
            converted = dict(zip(self.table.columns, pool.map(convert, self.table.columns), strict=True))
        for name, (column, bad) in converted.items():
            columns.append(column)
            if bad.height:
                bad = bad.with_columns(cells[ROW].gather(bad["place"]), column_name=pl.lit(name))
                self._refuse_percentages(column, bad)
                faults.append(bad.drop("place"))
        frame = pl.DataFrame(columns)
        rows = Rows(self.table, self.file, frame, cells.height, defaults=(*self._defaults(cells, frame),))
        return rows, faults

    def _defaults(self, cells: pl.DataFrame, typed: pl.DataFrame) -> Iterator[LedgerEntry]:
        for name, declared in self.table.columns.items():
            blanks, absent = typed[name].null_count(), name not in cells
            if blanks and (absent or declared.default is not None):
                taken = "blank" if declared.default is None else default_text(declared.default)
                detail = f"{'absent' if absent else 'blank'}, so taken as {taken}"
                yield LedgerEntry(
                    file=self.file, part="column", name=name, status="default", rows=blanks, detail=detail
                )

    def _refuse_percentages(self, column: pl.Series, faults: pl.DataFrame) -> None:
        """Where most of a column is like 27.5, its 0.5 is in doubt too, so no row of it is used."""
        doubtful = faults.filter(pl.col("reason").str.contains(values.AMBIGUOUS, literal=True))
        if doubtful.height and 2 * (column.gather(doubtful["place"]).abs() > 2).sum() > column.count():
            raise InputError(f"{self.file} row {doubtful[ROW][0]}: {doubtful['reason'][0]}.")


@dataclass(frozen=True)
class PartReader:
    part: Part
    reader: Reader
    columns: Mapping[str, str]
    """For each column of the part's own cells, its name among the cells of the whole."""


def _keys(rows: Rows, faults: list[pl.DataFrame]) -> pl.DataFrame:
    """Each row's key, in which a blank stands for its default. A cell that is at fault is no blank."""
    faulty = pl.concat([rows.frame[ROW].clear(), *(bad[ROW] for bad in faults if bad.height)])
    sound = ~pl.col(ROW).is_in(faulty.implode())
    keys = {name: rows.table.columns[name] for name in rows.table.unique}
    return rows.frame.select(ROW, *keys).with_columns(
        pl.coalesce(name, pl.when(sound).then(pl.lit(declared.default).cast(declared.dtype)))
        for name, declared in keys.items()
        if declared.default is not None
    )


def _repeats(frame: pl.DataFrame, key: tuple[str, ...]) -> pl.DataFrame:
    """All rows that share a key: nothing says which of them is meant."""
    keys = frame.select(key)
    alone = keys.to_series()
    ascending = len(key) == 1 and not alone.has_nulls() and (alone[1:] > alone[:-1]).all()
    distinct = ascending or keys.n_unique() == frame.height
    repeated = frame.clear() if distinct else frame.filter(keys.is_duplicated())
    first, last = pl.col(ROW).min().over(key), pl.col(ROW).max().over(key)
    other = pl.when(pl.col(ROW) == first).then(last).otherwise(first)
    reason = pl.format(f"duplicate {', '.join(key)}: also in row {{}}", other)
    return repeated.select(
        ROW, column_name=pl.lit(key[0]), value=pl.col(key[0]).cast(pl.String), reason=reason
    )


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

    def only(self, ids: pl.Series) -> "OpenFile":
        """Without other ids' rows, if these can be told untyped. A small file is typed whole, once."""
        if self.height <= _SMALL_ROWS:
            return self
        if ids.is_empty():
            return replace(self, cells=self.cells.clear())
        return (
            self if self.id is None else replace(self, cells=self.cells.filter(self.id.is_in(ids.implode())))
        )

    def read(self) -> Rows:
        return self._small if self.height <= _SMALL_ROWS else self._typed()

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
    places, warnings = headers.match(sheet.headers, table, file, settings)
    schema, columns = sheet.body.collect_schema(), []
    for name, place in places.items():
        dtype = schema[str(place)]
        if dtype.is_nested() or dtype in (pl.Binary, pl.Object, pl.Duration):
            raise InputError(f"{file}: the column {name} holds {dtype}, and should hold plain values")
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
    ledger = (*said_once(sheet.ledger), *_columns(sheet, places, file))
    people = repeats.people(sheet, places.get(table.id or ""), places.values())
    return OpenFile(Reader(table, file, settled), cells, findings, ledger, people=people)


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
        if (
            not header
            and not sheet.body.select(pl.col(str(place)).cast(pl.String).str.contains(r"\S").any())
            .collect()
            .item()
        ):
            continue
        called = header if header and header not in seen else f"{header} (column {place + 1})".lstrip()
        seen.add(called)
        if place in names:
            yield LedgerEntry(file=file, part="column", name=called, status="used", detail=names[place])
        else:
            yield LedgerEntry(file=file, part="column", name=called, status="not_read", level="note")


def default_text(default: object) -> str:
    if isinstance(default, bool):
        return "yes" if default else "no"
    return fmt.exact(default) if isinstance(default, float) else str(default)


def open_frame(cells: pl.DataFrame, table: Table, file: str, settings: Settings | None = None) -> OpenFile:
    """Take a frame as if it were the file of this name."""
    return match_columns(of_frame(cells.lazy(), file), table, file, settings or Settings())


def typed(cells: pl.DataFrame, table: Table, file: str, settings: Settings | None = None) -> Rows:
    """Type a frame of cells, whether they are text or already numbers and dates."""
    return open_frame(cells, table, file, settings).read()


@dataclass(frozen=True)
class Cells:
    """A file whose columns are not known in advance."""

    file: str
    frame: pl.DataFrame
    """`ROW`, then text under each header. A blank is null."""
    stored: Mapping[str, pl.Series] = field(default_factory=dict)
    """What a workbook stores in the cells under a header."""

    def stored_under(self, names: Sequence[str]) -> pl.Series:
        """What is stored in these columns, end to end as unpivoting puts them."""
        nothing = pl.repeat(None, self.frame.height, dtype=stored.DTYPE, eager=True)
        return pl.concat([self.stored.get(name, nothing) for name in names])


def text_cells(sheet: RawSheet, file: str, settings: Settings, expected: tuple[str, ...]) -> Cells:
    """A sheet as text. A header that spells an expected name gets that name."""
    body = sheet.body.collect()
    if SPILLED in body and body[SPILLED].any():
        raise InputError(f"{file} row {body.filter(SPILLED)[ROW][0]}: {REJECTED[SPILLED]}")
    known = {each: name for name in expected for each in headers.spellings([name], settings)}
    columns, held = {ROW: body[ROW]}, {}
    for place, header in enumerate(sheet.headers):
        text = values.as_text(body[str(place)]).str.strip_chars().replace("", None)
        name = known.get(headers.simplified(header), header.strip() or f"column {place + 1}")
        if name in columns:
            raise InputError(f"{file}: the column '{name}' is repeated, as column {place + 1}: keep one")
        if header.strip() or text.count():
            columns[name] = text
        if stored.beside(place) in body:
            held[name] = body[stored.beside(place)]
            columns[name] = text.replace(stored.NO_RESULT, "#FORMULA WITHOUT A VALUE")
    frame = pl.DataFrame(columns)
    if sheet.delimiter == ";":  # refuses a file whose decimal mark is in doubt
        conventions.decimal_mark(frame.lazy(), frame.columns[1:], file, settings, sheet.delimiter)
    return Cells(file, frame, held)
