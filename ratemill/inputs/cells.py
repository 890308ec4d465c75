"""A file whose columns are not known in advance, as text."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import polars as pl

from ratemill.errors import InputError
from ratemill.inputs import conventions, headers, stored, values
from ratemill.inputs.marked_rows import REJECTED
from ratemill.inputs.raw_sheet import ROW, SPILLED, RawSheet
from ratemill.inputs.settings import Settings


@dataclass(frozen=True)
class Cells:
    """A file whose columns are not known in advance."""

    file: str
    frame: pl.DataFrame
    """`ROW`, then text under each header. A blank is null."""
    stored: Mapping[str, pl.Series] = field(default_factory=dict)
    """What a workbook stores in the cells under a header."""
    places: Sequence[int] = ()
    """Of each header's column in the file, from 1."""
    sheet: str | None = None
    """Its name, in a workbook of several."""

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
    columns, held, places = {ROW: body[ROW]}, {}, {}
    for place, header in enumerate(sheet.headers):
        text = values.as_text(body[str(place)]).str.strip_chars().replace("", None)
        name = known.get(headers.simplified(header), header.strip() or f"column {place + 1}")
        if name in columns:
            raise InputError(f"{file}: the column '{name}' is repeated, as column {place + 1}: keep one")
        if header.strip() or text.count():
            columns[name], places[name] = text, place + 1
        if stored.beside(place) in body:
            held[name], places[name] = body[stored.beside(place)], place + 1
            columns[name] = text.replace(stored.NO_RESULT, "#FORMULA WITHOUT A VALUE")
    frame = pl.DataFrame(columns)
    if sheet.delimiter == ";":  # refuses a file whose decimal mark is in doubt
        conventions.decimal_mark(frame.lazy(), frame.columns[1:], file, settings, sheet.delimiter)
    return Cells(file, frame, held, [*places.values()], sheet.sheet)
