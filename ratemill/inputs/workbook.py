"""Excel workbooks."""

import re
import zipfile
from collections.abc import Collection, Iterator
from pathlib import Path, PurePosixPath
from xml.etree import ElementTree

import fastexcel
import polars as pl

from ratemill import formatting as fmt
from ratemill.errors import InputError
from ratemill.inputs import limits
from ratemill.inputs.headers import SEARCHED_ROWS, find_header, simplified
from ratemill.inputs.raw_sheet import ROW, RawSheet, check_width, without_padding

_PLACE = re.compile(rb"""<(?:\w+:)?c [^>]*?\br=["']([A-Za-z]+)(\d+)""")
_ERROR = re.compile(rb"""<c (?=[^>]*\bt="e")[^>]*?\br="([A-Z]+)(\d+)"[^>]*>(?:<f[^<]*(?:</f>)?)?<v>([^<]*)""")
_NOT_CALCULATED = re.compile(
    rb"""<c (?![^>]*\bt="str")[^>]*?\br="([A-Z]+)(\d+)"[^>]*><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>"""
)


def read_workbook(path: Path, file: str, expected: Collection[str]) -> RawSheet:
    """The sheet that is named like the file, or else the visible one whose header fits best."""
    try:
        with zipfile.ZipFile(path) as archive:
            _check_expansion(archive, path, file)
            sheets = {name: _survey(archive, part, file) for name, part in _visible_sheets(archive)}
        book = fastexcel.read_excel(path)
        names = [name for name in sheets if simplified(name) == simplified(path.stem)] or [*sheets]
        cells = {name: _sheet(book, name, *sheets[name]) for name in names if sheets[name][0]}
    except (zipfile.BadZipFile, KeyError, ElementTree.ParseError, fastexcel.FastExcelError) as error:
        raise InputError(
            f"{file} is not a readable .xlsx workbook; is it damaged or password-protected? ({error})"
        ) from error
    found = {
        name: find_header(each.head(SEARCHED_ROWS).rows(), expected)
        for name, each in cells.items()
        if each.width
    }
    if not found:
        raise InputError(f"{file} is empty: it needs at least a header row")
    best, *others = sorted(found, key=lambda name: found[name][0], reverse=True)
    if others and found[others[0]][0][0] == found[best][0][0]:
        raise InputError(f"{file}: the sheets '{best}' and '{others[0]}' fit alike: name one '{path.stem}'")
    place = found[best][1]
    body = cells[best].with_columns(pl.int_range(1, pl.len() + 1).alias(ROW)).slice(place + 1)
    return RawSheet([cell or "" for cell in cells[best].row(place)], without_padding(body).lazy())


def _check_expansion(archive: zipfile.ZipFile, path: Path, file: str) -> None:
    size = sum(part.file_size for part in archive.infolist())
    limit = min(limits.WORKBOOK_BYTES, max(20 * limits.MB, limits.WORKBOOK_EXPANSION * path.stat().st_size))
    if size > limit:
        raise InputError(
            f"{file} expands to {limits.megabytes(size)}, past the limit of {limits.megabytes(limit)} "
            "for a workbook of its size: save it as CSV or Parquet"
        )


def _visible_sheets(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link = next(value for key, value in sheet.attrib.items() if key.endswith("}id"))
        if sheet.get("state", "visible") == "visible":
            yield sheet.attrib["name"], str(PurePosixPath("/xl", targets[link])).lstrip("/")


def _survey(archive: zipfile.ZipFile, part: str, file: str) -> tuple[int, dict[tuple[int, int], str]]:
    """A sheet's width, and the text of its broken cells, which would otherwise be read as blanks."""
    width, height, rest = 0, 0, b""
    broken: dict[tuple[int, int], str] = {}
    with archive.open(part) as sheet:
        while text := rest + (chunk := sheet.read(1 << 22)):
            end = text.rfind(b"</row>") + 1 if chunk else len(text)
            text, rest = (text[:end], text[end:]) if end else (text, b"")
            places = _PLACE.findall(text)
            width = max([width, *map(_column, {letters for letters, _ in places})])
            height = max([height, *(int(row) for _, row in places)])
            if width * height > limits.WORKBOOK_CELLS:
                raise InputError(
                    f"{file} reaches {fmt.number(height)} rows by {fmt.number(width)} columns, "
                    f"past the limit of {fmt.number(limits.WORKBOOK_CELLS)} cells: "
                    "delete stray cells, or save it as CSV or Parquet"
                )
            if b't="e"' in text:
                broken |= {(int(row), _column(at)): shown.decode() for at, row, shown in _ERROR.findall(text)}
            if b"<f" in text:
                broken |= {
                    (int(row), _column(at)): "#FORMULA WITHOUT A VALUE"
                    for at, row in _NOT_CALCULATED.findall(text)
                }
    check_width(width, file)
    return width, broken


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters.upper())))


def _sheet(
    book: fastexcel.ExcelReader, name: str, width: int, broken: dict[tuple[int, int], str]
) -> pl.DataFrame:
    """Every cell as text, from A1 on. Numbers keep all their digits."""
    texts = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
    numbers = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="float").to_polars()
    height = max([texts.height, *(row for row, _ in broken)])
    columns = {str(place): pl.Series([None] * height, dtype=pl.String) for place in range(width)}
    for about, text, number in zip(texts.selected_columns, texts.to_polars(), numbers, strict=True):
        shortened = pl.lit(text).cast(pl.Float64, strict=False) != number
        whole = pl.select(pl.when(shortened).then(number.cast(pl.String)).otherwise(text)).to_series()
        columns[str(about.absolute_index)] = whole.extend_constant(None, height - len(whole))
    for place in {column for _, column in broken}:
        errors = {row - 1: text for (row, column), text in sorted(broken.items()) if column == place}
        columns[str(place - 1)] = columns[str(place - 1)].scatter([*errors], [*errors.values()])
    return pl.DataFrame(columns)
