"""A workbook as a filing: the sheets that a table looks in, and the doubts that only a workbook raises."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from ratemill import pdf, sheets
from ratemill.manual.locate import Filing, TablePiece
from ratemill.manual.printed_values import PrintedValue, read_printed_values
from ratemill.manual.table_spec import Find, TableSpec


@dataclass(frozen=True, kw_only=True)
class Workbook(Filing):
    book: sheets.Book

    @classmethod
    def read(cls, path: Path, name: str) -> "Workbook":
        book = sheets.read_book(path)
        whole = Filing.of(book.document)
        return cls(whole.tables, {}, {}, name, whole.pages, book=book)

    def stretches(self, find: Find) -> Iterator[Filing]:
        """Each sheet alone, so that no title, header or key passes from one to the next."""
        if find.looks_in(self.name or ""):
            with suppress(sheets.NotInBookError):  # another of the manual's workbooks may have it
                for page in self.book.select(find.sheet, find.range).pages:
                    if not find.pages or page.number in find.page_numbers:
                        yield Filing.of(pdf.Document((page,)), self.name)

    def lacks(self, find: Find) -> str | None:
        try:
            self.book.select(find.sheet, find.range)
        except sheets.NotInBookError as error:
            return str(error)
        return None


def read_values(pieces: Sequence[TablePiece], spec: TableSpec) -> list[PrintedValue]:
    """The values of any pieces. In a workbook's, hidden rows and unseen digits are one doubt each."""
    if not any(piece.address for piece in pieces):
        return read_printed_values(pieces, spec)
    hidden = [{each.row for each in piece.doubts if _is_hidden_row(each)} for piece in pieces]
    pieces = [_prepared(piece, as_shown=spec.value.digits == "shown") for piece in pieces]
    values = [each for each in read_printed_values(pieces, spec) if not _is_of_total(each)]
    if unseen := [each for each in values if each.row[1] in hidden[each.row[0]]]:
        _doubt(unseen, pdf.Doubt("hidden", f"hidden rows are read, such as that of {unseen[0].cell.address}"))
    if spec.value.digits is None:
        longer = [(each, cell) for each in values for cell in _cells_of(each, pieces, spec) if cell.shown]
        if longer:
            cell = longer[0][1]
            reason = (
                f"a cell holds more digits than it shows, as {cell.address} shows {cell.shown} and holds "
                f"{cell.text}. The digits that it holds are rated: under `value`, say `digits: stored` to "
                "agree, or `digits: shown` to rate what is shown"
            )
            _doubt([each for each, _ in longer], pdf.Doubt("more_digits", reason))
    return values


def _is_of_total(value: PrintedValue) -> bool:
    """Whether a total's label stands where a number, band or period belongs, so no lookup could find it."""
    return any(
        label is None and sheets.is_total(value.places[name].text) for name, label in value.keys.items()
    )


def _is_hidden_row(doubt: pdf.Doubt) -> bool:
    return doubt.kind == "hidden" and doubt.column is None


def _doubt(values: Sequence[PrintedValue], doubt: pdf.Doubt) -> None:
    for each in values:
        each.doubts = tuple(dict.fromkeys((*each.doubts, doubt)))


def _prepared(piece: TablePiece, *, as_shown: bool) -> TablePiece:
    """With its cell's address in each doubt, since a doubt about a key is told at the values under it."""
    doubts = []
    for doubt in piece.doubts:
        if doubt.row is not None and doubt.column is not None:
            address = piece.body[doubt.row - piece.first_row][doubt.column].address
            doubts.append(replace(doubt, reason=f"at {address}, {doubt.reason}"))
        elif not _is_hidden_row(doubt):
            doubts.append(doubt)
    body = piece.body
    if as_shown:
        body = [[replace(cell, text=cell.shown or cell.text, shown=None) for cell in row] for row in body]
    return replace(piece, body=body, doubts=doubts)


def _cells_of(value: PrintedValue, pieces: Sequence[TablePiece], spec: TableSpec) -> Iterator[pdf.Cell]:
    """A value's cell, and those of its row that print its keys."""
    yield value.cell
    for name, place in value.places.items():
        if spec.keys[name].in_row and place.text:
            row = pieces[place.piece].body[place.row - pieces[place.piece].first_row]
            yield from (row[column] for column in (place.column, *place.more_columns))
