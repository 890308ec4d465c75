"""A sheet's cells as a header and a body, with its merged cells filled in."""

from collections.abc import Collection, Iterator

import polars as pl

from ratemill import formatting as fmt
from ratemill.inputs import stored
from ratemill.inputs.formats.workbook_cells import RECALCULATE, covered, typed_cells
from ratemill.inputs.formats.workbook_file import Sheet, WorkbookFile
from ratemill.inputs.headers import SEARCHED_ROWS, find_header, simplified
from ratemill.inputs.raw_sheet import COMMENTS, HIDDEN, ROW, RawSheet, cited
from ratemill.ledger import LedgerEntry

_HEADER_ROWS = 3
"""The most rows that merged cells can make a header span."""
_PLACE = [ROW, "column"]
_ROW, _COLUMN = pl.col(ROW), pl.col("column")
_IS_FIGURE = pl.any_horizontal(pl.col("number", "day").is_not_null())


class SheetTable:
    def __init__(self, book: WorkbookFile, sheet: Sheet, called: str, expected: Collection[str]) -> None:
        self._called, self._written = called, book.read(sheet, called)
        self._expected, self._struck_styles = expected, book.struck_styles
        self._comments = [*book.comments(sheet)]
        cells = typed_cells(book, self._written, called)
        merged = covered(self._written.merged, cells, called).unique(_PLACE)
        merged = merged.filter((pl.col("top") != _ROW) | (pl.col("left") != _COLUMN))
        self._own = cells.join(merged, on=_PLACE, how="anti")
        # A row that only merged cells reach is part of the row above, and no record of its own.
        self._merged = merged.join(self._own, on=ROW, how="semi").join(
            cells.rename({ROW: "top", "column": "left"}), on=["top", "left"]
        )
        self._width = cells.select(_COLUMN.max()).item() or 0
        self.headers, self._top, self._header_row = self._header(expected) if self._width else ([], 1, 0)

    @property
    def records(self) -> pl.DataFrame:
        """The cells below the header."""
        return self._own.filter(self._header_row < _ROW)

    @property
    def names(self) -> dict[int, str]:
        """The expected headers, simplified, by their column."""
        simple = enumerate(map(simplified, self.headers), 1)
        return {column: name for column, name in simple if name in self._expected}

    def _struck_rows(self) -> list[int]:
        """The rows that are struck through in a cell that is read, in their first cell, or in most."""
        if not self._struck_styles:
            return []
        struck = pl.col("style").is_in(self._struck_styles)
        telling = struck & (_COLUMN.is_in([*self.names]) | (_COLUMN.min() == _COLUMN))
        rows = self._written.cells.group_by(ROW).agg(struck=telling.any() | (struck.mean() > 0.5))
        return rows.filter("struck")[ROW].to_list()

    def _header(self, expected: Collection[str]) -> tuple[list[str], int, int]:
        """The headers, and their first and last rows. Cells merged down make a header of several rows."""
        rows = _rows(self._own, self._width)
        top = bottom = find_header(rows[:SEARCHED_ROWS], expected)[1] + 1
        heads = {place: text for place, text in enumerate(rows[top - 1], 1) if text}
        named = [place for place, text in heads.items() if simplified(text) in expected]
        figures = self._own.filter(top < _ROW, _COLUMN.is_in(named), _IS_FIGURE)
        first_record = figures.select(_ROW.min()).item() or len(rows)
        found = top
        for span in self._written.merged:
            if span.top <= found <= span.bottom < min(span.top + _HEADER_ROWS, first_record):
                text = "".join(rows[span.top - 1][span.left - 1 : span.left])
                # A box of remarks beside the table is no header.
                if text and (simplified(text) in expected or span.left <= min(heads, default=0)):
                    top, bottom = min(top, span.top), max(bottom, span.bottom)
        spread = _rows(self._merged.filter(pl.col("top") == _ROW), self._width)
        headers = []
        for place in range(self._width):
            own = [row[place] for row in rows[top - 1 : bottom] if row[place]]
            above = [row[place] for row in spread[top - 1 : bottom - 1] if row[place]]
            choices = [" ".join(above + own), *own[::-1]] if own else []
            known = (each for each in choices if simplified(each) in expected)
            headers.append(next(known, own[-1] if own else ""))
        return headers, top, bottom

    def raw_sheet(self, file: str, sheet: str | None) -> RawSheet:
        own, merged = (each.filter(self._header_row < _ROW) for each in (self._own, self._merged))
        merged = merged.filter(pl.col("top") > self._header_row)
        headed = [place for place, header in enumerate(self.headers, 1) if header.strip()]
        # Words that start a row and are merged across it are a label, such as a note's or a total's.
        starts = own.group_by(top=ROW).agg(start=_COLUMN.min())
        label = (pl.col("left") == pl.col("start")) & ~_IS_FIGURE
        filled = merged.join(starts, on="top").filter(
            (pl.col("left") == _COLUMN) | (_COLUMN.is_in(headed) & ~label)
        )
        cells = pl.concat([own, filled.select(own.columns)])
        last = cells.select(_ROW.max()).item() or 0
        body = pl.select(pl.int_range(self._header_row + 1, last + 1).alias(ROW))
        body = body.with_columns(*self._texts(cells, body), *_stored(cells, body))
        if (hidden := body[ROW].is_in(self._written.hidden_rows + self._struck_rows())).any():
            body = body.with_columns(hidden.alias(HIDDEN))
        spread = self._merged.filter(pl.col("left") > min(headed, default=1))  # not a title
        captions = _rows(pl.concat([self._own, spread.select(self._own.columns)]), self._width)
        return RawSheet(
            self.headers,
            body.lazy(),
            ledger=(*self._doubts(cells, file, sheet),),
            sheet=sheet,
            comments=self._comments,
            captions=captions[: self._header_row][-_HEADER_ROWS:],
            titles=_rows(self._own, self._width)[: self._top - 1],
        )

    def _texts(self, cells: pl.DataFrame, rows: pl.DataFrame) -> Iterator[pl.Series]:
        texts = {place: each["text"] for place, each in _columns(cells.select(*_PLACE, "text"), rows)}
        blank = pl.repeat(None, rows.height, dtype=pl.String, eager=True)
        return (texts.get(place, blank).alias(str(place)) for place in range(self._width))

    def _doubts(self, cells: pl.DataFrame, file: str, sheet: str | None) -> Iterator[LedgerEntry]:
        within = f" in sheet '{sheet}'" if sheet else ""
        if commented := sorted({each.row for each in self._comments}):
            name, detail = COMMENTS + within, cited(commented)
            yield LedgerEntry(
                file=file, part="rows", name=name, status="not_read", detail=detail, level="note"
            )
        rows = cells.filter("doubtful")[ROW].unique().sort()
        if len(rows):
            yield LedgerEntry(
                file=file,
                part="rows",
                name="formula results of 0" + within,
                status="used",
                rows=len(rows),
                detail=f"a script stored 0 as a formula's result in {fmt.count(len(rows), 'row')}, the first "
                f"being row {rows[0]}. It may be a placeholder: {RECALCULATE}",
                level="warning",
            )


def _rows(cells: pl.DataFrame, width: int) -> list[list[str]]:
    """The text of the rows in which a header may be."""
    rows = [[""] * width for _ in range(SEARCHED_ROWS + _HEADER_ROWS)]
    for row, column, text in cells.filter(len(rows) >= _ROW).select(*_PLACE, "text").iter_rows():
        rows[row - 1][column - 1] = text
    return rows


def _columns(cells: pl.DataFrame, rows: pl.DataFrame) -> Iterator[tuple[int, pl.DataFrame]]:
    """Each column's position, and its cell in each of these rows."""
    for (column,), each in cells.partition_by("column", as_dict=True).items():
        once = each.unique(ROW, keep="last")
        yield column - 1, rows.select(ROW).join(once, on=ROW, how="left", maintain_order="left")


def _stored(cells: pl.DataFrame, rows: pl.DataFrame) -> Iterator[pl.Series]:
    fields = list(stored.DTYPE.to_schema())
    held = cells.select(*_PLACE, *fields).filter(pl.any_horizontal(pl.col(fields).is_not_null()))
    return (each.select(fields).to_struct(stored.beside(place)) for place, each in _columns(held, rows))
