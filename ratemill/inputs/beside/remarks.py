"""Warn where a title, footnote or sheet's name says that the figures are not what they are read as."""

import re
from collections.abc import Iterable, Iterator, Sequence

import polars as pl

from ratemill import formatting as fmt
from ratemill.findings import Finding
from ratemill.inputs import headers, values
from ratemill.inputs.beside.layout import IF_HARMLESS, Layout, meanings
from ratemill.inputs.raw_sheet import ROW, RawSheet, Remark, cell_text
from ratemill.inputs.settings import Settings
from ratemill.ledger import LedgerEntry
from ratemill.schema import column

_SCALE = re.compile(
    r"(?i)\b(?:thousands|millions|billions|hundreds)\b"
    r"|\bin (?:us)?\$? ?(?:thousand|million|cents|k|mm?|1,?000'?s?)\b(?! oaks)"
    r"|(?<![\d,.])(?:[$'’(] ?000(?:['’]?s)?|000['’]?s|000 omitted)\b(?![-,)] ?\d)"
    r"|\b(?:x|times|(?:multiply|multiplied|divided) by) ?\$?1,?000\b(?!,)"
    r"|(?:\$|\busd) ?(?:k|m[mn]?|thousand|million)\b|\bk ?(?:\$|usd\b)|(?<![\d ])\s?\((?:k|mm)\)"
)
"""Stricter than in a header, since a title may speak of a $50,000 deductible, or of Thousand Oaks."""
_PERCENT = re.compile(
    r"(?i)\b(?:in|as|are) (?:a )?(?:%|per ?cent(?:age)?s?\b|pct\b)|\(%\)|: %|\bbasis points\b"
)
_DOCUMENT = (
    r"(?i)\b(?:report|extract|export|listing|census|statement|summary|file|feed|run|update"
    r"|review|renewal|data|triangle|study|experience|bordereau)"
)
ANY_AMOUNT = {"amount", "figure", "value", "dollar"}
_NO_AMOUNT = {"age", "year", "month", "day", "duration", "development", "count", "line", "share", "factor"}
_AGES_ON = re.compile(
    r"(?i)\bages?\b[a-z (]{0,30}?(?:\b(?:as of|as at|at|on)\b|@|\()\W*"
    r"(\d{1,4}[-/.]\w{1,3}[-/.]\d{2,4}|[a-z]{3,9} \d\d?,? \d{4}|\d\d? [a-z]{3,9} \d{4}|\d{8})"
)
_CENSUS_DATE = re.compile(r"(?:census|snapshot|ages?)(?:date|dt|asof(?:date)?)|as(?:of|at)(?:date|dt)?")


def remark_warnings(layout: Layout, among: Sequence[Remark]) -> Iterator[Finding]:
    """`among` are the headings among the rows. A message quotes only the words that it found."""
    remarks = [each for each in (*layout.sheet.remarks, *among) if not layout.is_reviewed(each.text)]
    for remark in remarks:
        for words, names in _units(layout, remark.text):
            if names and not layout.is_reviewed(words):
                remedy = "Convert the figures and delete the words"
                if _PERCENT.fullmatch(words):
                    remedy = f"Set `percent_columns: [{', '.join(names)}]`"
                yield layout.warning(
                    "stated_unit",
                    f"{remark.place} says '{words}', but {fmt.first_few(names)} "
                    f"{fmt.noun_for(len(names), 'is', 'are')} read as written. "
                    f"{remedy}, or if the figures are right, list '{words}' {IF_HARMLESS}",
                )
    yield from _column_units(layout)


def scale_entries(sheet: RawSheet, file: str, settings: Settings) -> Iterator[LedgerEntry]:
    """For a grid, whose columns are not declared: a warning if a remark gives its figures a scale."""
    reviewed = {*map(headers.simplified, settings.reviewed)}
    found = scale_in(each for each in sheet.remarks if headers.simplified(each.text) not in reviewed)
    if found and headers.simplified(found[1]) not in reviewed:
        detail = (
            f"{found[0]} says '{found[1]}', but the figures are read as written, "
            f"and the results are in their unit. Convert them, or list '{found[1]}' {IF_HARMLESS}"
        )
        yield LedgerEntry(
            file=file, part="rows", name="unit", status="not_read", detail=detail, level="warning"
        )


def scale_in(remarks: Iterable[Remark]) -> tuple[str, str] | None:
    """The place and the words of the first remark that gives a scale, such as thousands."""
    found = ((each.place, _SCALE.search(headers.without_rates(each.text))) for each in remarks)
    return next(((place, words[0].strip(" (")) for place, words in found if words), None)


def amounts(layout: Layout) -> list[str]:
    """The columns that are read, and that may be money."""
    return [
        name
        for name in layout.places
        if (declared := layout.table.columns[name]).type in ("integer", "number")
        and not values.is_factor(name, declared)
        and name not in layout.table.unique
        and not meanings(name) & _NO_AMOUNT
    ]


def _units(layout: Layout, text: str) -> Iterator[tuple[str, list[str]]]:
    """Each unit's words, and the columns that it may apply to: those that the text names, or else all."""
    said = meanings(text)

    def is_named(place: int, name: str = "") -> bool:
        return bool(
            said
            & meanings(f"{name} {layout.sheet.headers[place]}")
            - {"in", "of", "to", "per", "monthly", "annual"}
        )

    def concerned(names: Sequence[str]) -> list[str]:
        named = [name for name in names if is_named(layout.places[name], name)]
        unread = (
            each for place, each in enumerate(layout.sheet.headers) if place not in layout.places.values()
        )
        of_another = any(text.startswith(f"{header}: ") for header in unread)
        return [] if of_another else [name for name in named or names if _is_bare(layout, name)]

    if scale := scale_in([Remark("", text)]):
        yield scale[1], concerned(amounts(layout))
    if found := _PERCENT.search(text):
        ratios = [
            name
            for name in layout.places
            if (declared := layout.table.columns[name]).type == "share"
            or (name.endswith("factor") and values.is_factor(name, declared))
            if name not in layout.conventions.settings.percent_columns
        ]
        yield found[0], concerned(ratios)
    # In `Monthly claims report`, it is the report that is monthly.
    for clause in re.split(r"[.;:,(]\s|\(| - ", text):
        if re.search(_DOCUMENT, clause):
            continue
        periods: dict[str, list[str]] = {}
        for name in amounts(layout):
            if not (words := headers.other_period(clause, name, layout.table.columns[name])):
                continue
            # A period alone speaks of what stands before it: `Salary (monthly)`.
            subject = meanings(clause) - meanings(words) or said
            if subject & (ANY_AMOUNT | meanings(f"{name} {layout.sheet.headers[layout.places[name]]}")):
                periods.setdefault(words, []).append(name)
        yield from ((words, concerned(names)) for words, names in periods.items())


def _is_bare(layout: Layout, name: str) -> bool:
    """It has figures with no % sign, and its header gives no unit, for which it has a warning already."""
    place = layout.places[name]
    near = [row[place] for row in layout.sheet.captions if place < len(row)]
    near += layout.body.head(1).select(cell_text(str(place))).to_series().drop_nulls().to_list()
    if headers.unit(name, [layout.sheet.headers[place], *near])[0]:
        return False
    text = cell_text(str(place))
    return bool(layout.body.select((text.str.contains("[1-9]") & ~text.str.contains("%")).any()).item())


def _column_units(layout: Layout) -> Iterator[Finding]:
    """Cents or a period in a column's header, or a period in the cell below it."""
    for name in amounts(layout):
        place, declared = layout.places[name], layout.table.columns[name]
        below = layout.body.head(1).select(cell_text(str(place)).fill_null("")).item()
        header = layout.sheet.headers[place]
        words = headers.other_unit(header, name, declared) or headers.other_period(below, name, declared)
        if words and not layout.is_reviewed(words, header):
            yield layout.warning(
                "stated_unit",
                f"says '{words}' at the head of {name}, which is read as written. "
                f"Convert the figures, or if they are right, list '{words}' {IF_HARMLESS}",
            )


def ages_on(layout: Layout) -> pl.LazyFrame | None:
    """`ROW` and `ages_on`, if the ages' header, a remark or a column says when they were taken."""
    if "age" not in layout.places:
        return None
    header = layout.sheet.headers[layout.places["age"]].replace("_", " ")
    for text in (header, *(each.text for each in layout.sheet.remarks)):
        if (found := _AGES_ON.search(text)) and not layout.is_reviewed(text, found[0]):
            day = values.convert(pl.Series("day", [found[1]]), column("date", ""), layout.conventions)[0][0]
            return layout.sheet.body.select(ROW, ages_on=pl.lit(day, pl.Date))
    for place, header in enumerate(layout.sheet.headers):
        is_unread = place not in layout.places.values() and not layout.is_reviewed(header)
        if layout.sheet.searched and is_unread and _CENSUS_DATE.fullmatch(headers.simplified(header)):
            days = layout.typed(layout.body, place, column("date", "", optional=True))
            return layout.body.select(ROW, ages_on=days).lazy()
    return None
