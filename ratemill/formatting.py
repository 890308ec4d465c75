"""Figures, counts and names as people read them, in messages, the terminal and pages alike.

A blank figure is a dash. A minus is a plain hyphen, which any console prints and any spreadsheet reads.
"""

from collections.abc import Callable, Collection, Iterable, Mapping
from datetime import date
from decimal import ROUND_HALF_UP, Context, Decimal
from itertools import groupby, islice

import polars as pl

Format = Callable[[float | None], str]
BLANK = "–"
_UNITS = ((1e12, "T"), (1e9, "B"), (1e6, "M"), (1e3, "K"))
_TOO_LONG = 1e15
_ABBREVIATIONS = ("IBNR", "ID", "LTD", "PMPM", "PPO", "SIC")


def number(value: float | None, places: int = 0, *, signed: bool = False, unit: str = "") -> str:
    """Halves round away from zero, as in the filings. What rounds to zero has no sign."""
    if value is None:
        return BLANK
    if abs(value) < _TOO_LONG:
        size = Decimal(f"{abs(value):.15g}").quantize(Decimal(10) ** -places, ROUND_HALF_UP, Context(prec=40))
        digits, is_zero = f"{size:,f}", not size
    else:
        digits, is_zero = f"{abs(value):.2e}", False
    return ("" if is_zero else "-" if value < 0 else "+" * signed) + unit + digits


def compact(value: float | None, *, signed: bool = False, unit: str = "") -> str:
    """Four figures at most, such as 12.35M. Amounts below 10,000 are in full."""
    if value is None or not 1e4 <= abs(value) < _TOO_LONG:
        return number(value, signed=signed, unit=unit)
    size, suffix = next(each for each in _UNITS if abs(value) >= each[0] * 0.99995)
    return number(value / size, 2 if abs(value) < 99.995 * size else 1, signed=signed, unit=unit) + suffix


def money(value: float | None) -> str:
    return compact(value, unit="$")


def money_change(value: float | None) -> str:
    return compact(value, signed=True, unit="$")


def dollars(value: float | None, places: int = 0) -> str:
    return number(value, places, unit="$")


def percent(value: float | None, places: int = 1, *, signed: bool = False) -> str:
    return BLANK if value is None else number(value * 100, places, signed=signed) + "%"


def whole_percent(value: float | None) -> str:
    return percent(value, 0)


def change(value: float | None) -> str:
    return percent(value, signed=True)


def exact(value: float | None) -> str:
    """All of a figure's digits, and no trailing zeros."""
    text = number(value, 6)
    return text if "e" in text or value is None else text.rstrip("0").rstrip(".")


def significant(value: float, digits: int = 10, *, thousands: bool = True) -> str:
    """So many significant digits, and no trailing zeros: for a figure of any size, such as 0.0000125."""
    return f"{value:{',' * thousands}.{digits}g}"


def label(value: float | str | None) -> str:
    """A key or value of a manual's table, whether a number or text."""
    return significant(value) if isinstance(value, float | int) else value or "(blank)"


def cell_keys(keys: Mapping[str, float | str | None]) -> str:
    """A cell by its keys: "area E, deductible 50,000". A table with no keys has only "the value"."""
    return ", ".join(f"{name} {label(value)}" for name, value in keys.items()) or "the value"


def tick(value: float | None) -> str:
    """A round figure on an axis, such as 2.5M."""
    if value is None or not 1e3 <= abs(value) < _TOO_LONG:
        return exact(value)
    size, suffix = next(each for each in _UNITS if abs(value) >= each[0])
    return exact(value / size) + suffix


def money_tick(value: float | None) -> str:
    return "-" * (value < 0) + "$" + tick(abs(value)) if value is not None else BLANK


def percent_tick(value: float | None) -> str:
    return BLANK if value is None else tick(value * 100) + "%"


def noun_for(value: float, noun: str, plural: str = "") -> str:
    """A noun in the singular or plural, without its count."""
    return noun if value == 1 else plural or noun + "s"


def count(value: float, noun: str, plural: str = "") -> str:
    return f"{number(value)} {noun_for(value, noun, plural)}"


def first_few(values: Collection[object], most: int = 3, separator: str = ", ") -> str:
    """A list cut short: "a, b, c and 4 more"."""
    rest = f" and {number(len(values) - most)} more" if len(values) > most else ""
    return separator.join(map(str, islice(values, most))) + rest


def page(number: int | None, filing: str | None = None, address: str | None = None) -> str:
    """A citation: "page 3", "north.pdf page 3" or "rates.xlsx Areas!B5". Empty without a page or address."""
    return f"{filing or ''} {address or f'page {number}'}".lstrip() if address or number is not None else ""


def ranges(numbers: Iterable[int]) -> str:
    """Rising whole numbers, as "1-3, 8"."""
    runs = [[number for _, number in run] for _, run in groupby(enumerate(numbers), lambda at: at[1] - at[0])]
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def page_ranges(numbers: Collection[int]) -> str:
    return f"{noun_for(len(numbers), 'page')} {ranges(numbers)}"


def first_few_text(values: pl.Expr, most: int = 3) -> pl.Expr:
    """`first_few`, for a column of lists of text."""
    rest = values.list.len().cast(pl.Int64) - most
    more = pl.when(rest > 0).then(pl.format(" and {} more", exact_text(rest))).otherwise(pl.lit(""))
    return values.list.head(most).list.join(", ") + more


def exact_text(value: pl.Expr, *, thousands: bool = True) -> pl.Expr:
    """`exact`, for a column of numbers. A null stays null."""
    text = value.cast(pl.Float64).round(6).cast(pl.String).str.strip_suffix(".0")
    for _ in range(4 if thousands else 0):
        text = text.str.replace(r"^(-?\d+)(\d{3})", "${1},${2}")
    return text


def day(value: date) -> str:
    return f"{value.day} {value:%B} {value.year}"


def quarter(value: date) -> str:
    return f"{value.year} Q{(value.month + 2) // 3}"


def as_words(name: str, proper_names: Iterable[str] = ()) -> str:
    """An identifier as words: ltd_incidence is "LTD incidence"."""
    spelt = {word.lower(): word for word in (*_ABBREVIATIONS, *proper_names)}
    return " ".join(spelt.get(word, word) for word in name.replace(".", "_").split("_"))


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def clipped(value: object, most: int = 80) -> str:
    """A user's text, cut so that no one value can swell the page."""
    text = BLANK if value is None else str(value)
    return text if len(text) <= most else text[: most - 1] + "…"
