"""Warn where a comment, on a cell or in a column of comments, gives another figure than the one read."""

import math
import re
from collections.abc import Iterator

import polars as pl

from ratemill.findings import Finding
from ratemill.inputs import totals, values
from ratemill.inputs.beside import subjects
from ratemill.inputs.beside.layout import IF_HARMLESS, Layout, meanings
from ratemill.inputs.raw_sheet import COMMENTS, ROW, cell_text

_HEADERS = meanings("comment note remark memo")
_FIGURE = r"(?<![\w.,/:=#-])\$?(?P<figure>\d+(?:,\d{3})*(?:\.\d+)?)(?![\w/%-]|[.,:]\d)"
_NAMED_FIGURES = (
    rf"(?:^|[.;:,(] ?|\b(?:only|has|use|now|actually) ){_FIGURE} (?P<word>[a-z]+)\b(?! [a-z])",
    rf"(?:^|[.;:,(] ?)(?:[a-z]+ )?(?P<word>[a-z]+)(?::| =| is| are| should be| is now)? {_FIGURE}(?! [a-z])",
)
"""A clause that is just `132 EEs` or `deductible should be 75,000`. `12 employees on COBRA` are a part."""
_CORRECTION = (
    r"^(?:[^:\n]*:)?\s*(?:this |it )?should (?:be|read) "
    r"\$?(\d+(?:,\d{3})*(?:\.\d+)?)(%?)(?![\w/%-]|[.,]\d| [a-z])"
)
"""After any author's name. Its figure is meant for the cell, whatever its size."""
_PART_YEAR = (
    r"(?i)\b(?:(?:not |un-?)annuali[sz]ed|(?:[1-9]|1[01]) (?:mos?|months?)\.? (?:of (?:claims|data) )?only"
    r"|only (?:[1-9]|1[01]) (?:mos?|months?) of (?:claims|data))\b"
)
_OTHER_TIME = r"\b(?:was|were|prior|previous\w*|last|next|from|expiring|option|alt\w*)\b"
_WITH_DEPENDENTS = ("members", "lives")
"""A count of these may rightly differ from that of employees."""
_YEAR = r"(?:19|20)\d\d"
_RIVAL = 5
"""A figure within this many times of the cell's may be meant in its place."""
_MOST_COMMENTS = 2_000


def comment_warnings(layout: Layout) -> Iterator[Finding]:
    """A message quotes no comment, since one may speak of a person."""
    figures = {
        name: place
        for name, place in layout.places.items()
        if layout.table.columns[name].type in ("integer", "number")
    }
    yield from _part_years(layout)
    corrected = _corrected(layout)
    for name, numbers in corrected.items():
        yield from _contradicted(layout, name, COMMENTS, layout.records.filter(pl.col(ROW).is_in(numbers)))
    for called, said in _stated(layout, figures):
        left = [each for each in said if each[1] not in corrected.get(each[0], ())]
        stated = pl.DataFrame(left, {"name": pl.String, ROW: pl.Int64, "stated": pl.Float64}, orient="row")
        for (name,), own in stated.group_by("name", maintain_order=True):
            rows = layout.records.join(own.drop("name"), on=ROW, maintain_order="left")
            read = totals.figures(rows.select(cell_text(str(figures[name]))).to_series())
            rows = rows.with_columns(ratio=rows["stated"] / read)
            ratio = pl.col("ratio")
            rivals = rows.filter(ratio.is_between(1 / _RIVAL, _RIVAL), (ratio != 1).all().over(ROW))
            yield from _contradicted(layout, name, called, rivals.unique(ROW, maintain_order=True))


def _contradicted(layout: Layout, name: str, called: str, rows: pl.DataFrame) -> Iterator[Finding]:
    cause = (
        f"{name} is read as written, but '{called}' gives another figure. "
        f"Correct the cell, or list '{called}' {IF_HARMLESS}"
    )
    return layout.under_ids("commented", rows, cause)


def _corrected(layout: Layout) -> dict[str, list[int]]:
    """For each column, the rows on which a cell's comment says that it `should be` another figure."""
    names = {place: name for name, place in layout.places.items()}
    rows: dict[str, list[int]] = {}
    for each in () if layout.is_reviewed(COMMENTS) else layout.sheet.comments[:_MOST_COMMENTS]:
        if each.place not in names or not (found := re.search(_CORRECTION, each.text.lower())):
            continue
        if (declared := layout.table.columns[names[each.place]]).type not in values.NUMERIC:
            continue
        stated = float(found[1].replace(",", "")) / (100 if found[2] else 1)
        read = layout.typed(layout.records.filter(pl.col(ROW) == each.row), each.place, declared).drop_nulls()
        if len(read) and not math.isclose(read[0], stated):
            rows.setdefault(names[each.place], []).append(each.row)
    return rows


def _part_years(layout: Layout) -> Iterator[Finding]:
    """A comment such as `9 months only`, beside claims that have no period of their own."""
    read = meanings(" ".join(layout.places))
    if "claim" not in read or read & {"end", "month"} or subjects.is_of_claims(layout.table):
        return
    for place, header in _comment_columns(layout):
        cause = (
            f"'{header}', which is not read, says the figures are for part of a year. "
            f"Give a whole year's, or list '{header}' {IF_HARMLESS}"
        )
        rows = layout.records.filter(pl.col(str(place)).str.contains(_PART_YEAR))
        yield from layout.under_ids("commented", rows, cause)


def _comment_columns(layout: Layout) -> Iterator[tuple[int, str]]:
    for place, header in enumerate(map(str.strip, layout.sheet.headers)):
        is_unread = place not in layout.places.values() and not layout.is_reviewed(header)
        if is_unread and meanings(header) & _HEADERS and layout.body.schema[str(place)] == pl.String:
            yield place, header


def _stated(layout: Layout, figures: dict[str, int]) -> Iterator[tuple[str, list[tuple[str, int, float]]]]:
    """What the comments are called, and the column, row and figure of each statement in them."""
    if layout.sheet.comments and not layout.is_reviewed(COMMENTS):
        names = {place: name for name, place in figures.items()}
        on_cells = [
            (names[each.place], each.row, figure)
            for each in layout.sheet.comments[:_MOST_COMMENTS]
            if each.place in names
            for figure, _ in _found(_FIGURE, each.text)
        ]
        yield COMMENTS, on_cells
    words = {name: meanings(name) for name in figures}
    for place, header in _comment_columns(layout):
        texts = layout.records.select(ROW, text=str(place)).filter(pl.col("text").str.contains(r"\d"))
        in_column = [
            (named[0], row, figure)
            for row, text in texts.head(_MOST_COMMENTS).iter_rows()
            for pattern in _NAMED_FIGURES
            for figure, word in _found(pattern, text)
            if word not in _WITH_DEPENDENTS
            and len(named := [name for name, own in words.items() if meanings(word) & own]) == 1
        ]
        yield header, in_column


def _found(pattern: str, text: str) -> Iterator[tuple[float, str]]:
    """Each figure, with any word that names it. A comment that tells of another time has none."""
    if not re.search(_OTHER_TIME, text := text.lower()):
        for found in re.finditer(pattern, text):
            if not re.fullmatch(_YEAR, found["figure"]):
                yield float(found["figure"].replace(",", "")), found.groupdict().get("word", "")
