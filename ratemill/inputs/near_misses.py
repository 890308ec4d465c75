"""Unread columns that are named like a declared one. Only an absent column that the cells fit is offered."""

import re
from collections.abc import Iterator, Mapping
from difflib import SequenceMatcher, get_close_matches

import polars as pl

from ratemill.errors import InputError
from ratemill.inputs import headers, stored, values
from ratemill.inputs.beside.layout import IF_HARMLESS
from ratemill.inputs.conventions import Conventions
from ratemill.inputs.raw_sheet import RawSheet, cell_text
from ratemill.inputs.settings import Settings
from ratemill.schema import Column, Table

_CLOSE, _VERY_CLOSE = 0.75, 0.9
"""How alike a header and a name are: enough if the cells fit, and enough whatever they hold."""
_SHORT = 5
"""A name of fewer letters ends many other words, as `age` does `Badge`, so its first letter must match."""
_COMPARED_ROWS = 1_000
_OTHER_NAMES = {
    "birth_date": r"(?:employee|emp|ee|member)?(?:dob|dateofbirth|birthday|birthdt|bdate|born)",
    "sex": r"(?:employee|emp|ee|member)?gender(?:code|cd)?",
}
_ASIDE = r"\s+[(\[]([^)\]]+)[)\]]\s*$"
"""As in `Total Claims (net of pooling)`."""
_EARLIER = r"prior|previous|old|expiring|lastyears?"
_VERSION = r"new|revised|corrected|updated|final|copy|\d+"


def refuse_missing(
    sheet: RawSheet, table: Table, places: Mapping[str, int], file: str, settings: Settings
) -> None:
    missing = [name for name, declared in table.columns.items() if declared.required and name not in places]
    if not missing:
        return
    hints = "".join(
        f" Is '{sheet.headers[place]}' meant as {name}?"
        for place, name in _alike(sheet, table, places)
        if name in missing and _fits(sheet, place, table.columns[name], settings)
    )
    raise InputError(
        f"{file}: missing column {', '.join(missing)}.{hints} "
        "Add it, or give its name under `columns` in settings.yaml."
    )


def doubts(sheet: RawSheet, table: Table, places: Mapping[str, int], settings: Settings) -> Iterator[str]:
    reviewed = {*map(headers.simplified, settings.reviewed)}
    for place, name in _alike(sheet, table, places):
        header, declared = sheet.headers[place], table.columns[name]
        simple, own = headers.simplified(header), headers.simplified(name)
        if simple in reviewed:
            continue
        unused, harmless = f"the column '{header}' is not used", f"list '{header}' {IF_HARMLESS}"
        fits = _fits(sheet, place, declared, settings)
        if name in places:
            read = sheet.headers[places[name]]
            is_version = re.fullmatch(rf"(?:{_VERSION}){own}|{own}(?:{_VERSION})", simple)
            if fits and is_version and not headers.own_names(name, settings):
                yield f"{unused}, and '{read}' is. Keep the right one as {name}, or {harmless}"
        elif fits:
            remedy = f"set `columns: {{{name}: {header}}}`"
            if words := headers.other_unit(header, name, declared):
                remedy = f"convert its figures from '{words}' first"
            elif aside := re.search(_ASIDE, header):
                remedy = f"see that '{aside[1]}' suits it, and {remedy}"
            yield f"{unused}; did you mean {name}? If so, {remedy}; if not, {harmless}"
        elif SequenceMatcher(None, simple, own).ratio() >= _VERY_CLOSE:
            yield (
                f"{unused}. It is named like {name}, but its cells are not {values.wanted(declared)}. "
                f"Correct them and the header, or {harmless}"
            )


def _alike(sheet: RawSheet, table: Table, places: Mapping[str, int]) -> Iterator[tuple[int, str]]:
    """Each unread column's position, and the declared name that its header is closest to, if any."""
    known = {headers.simplified(name): name for name in table.columns}
    for place, header in enumerate(sheet.headers):
        if place in places.values():
            continue
        simple = headers.without_unit(header) or headers.simplified(header)
        names = [name for name in table.columns if re.fullmatch(_OTHER_NAMES.get(name, "(?!)"), simple)]
        names += [known[each] for each in [headers.simplified(re.sub(_ASIDE, "", header))] if each in known]
        if earlier := re.fullmatch(rf"(?:{_EARLIER})(.+)", simple):  # it is never this year's column
            candidates = {each: name for each, name in known.items() if re.match(_EARLIER, each)}
            names += [known[each] for each in [f"experience{earlier[1]}"] if each in known]
        else:
            candidates = known
        close = get_close_matches(simple, candidates, 1, cutoff=_CLOSE)
        names += [known[each] for each in close if len(each) >= _SHORT or each[0] == simple[0]]
        if names:
            yield place, names[0]


def _fits(sheet: RawSheet, place: int, declared: Column, settings: Settings) -> bool:
    """Half or more of its first values can be read as the declared type, by some convention."""
    dtype = sheet.body.collect_schema()[str(place)]
    if dtype.is_nested() or dtype in (pl.Binary, pl.Object, pl.Duration):
        return False
    text = cell_text(str(place))
    rows = sheet.body.filter(~text.str.to_uppercase().is_in(values.MISSING)).head(_COMPARED_ROWS)
    cells = rows.select(text, pl.selectors.by_name(stored.beside(place), require_all=False)).collect()
    held = cells.get_column(stored.beside(place), default=None)
    return any(
        2 * values.convert(cells.to_series(), declared, each, held)[0].count() >= cells.height
        for each in (
            Conventions(settings, "point", "month_first"),
            Conventions(settings, "comma", "day_first"),
        )
    )
