"""Figures and names as the report prints them. A blank figure is a dash."""

from collections.abc import Callable
from datetime import date
from decimal import ROUND_HALF_UP, Context, Decimal

Format = Callable[[float | None], str]
BLANK = "–"
_UNITS = ((1e12, "T"), (1e9, "B"), (1e6, "M"), (1e3, "K"))
_TOO_LONG = 1e15
_TERMS = {"ltd": "LTD", "ibnr": "IBNR", "sic": "SIC", "ppo": "PPO", "id": "ID", "pmpm": "PMPM"}
_TERMS |= {name.lower(): name for name in ("Bornhuetter", "Ferguson", "Cape", "Cod", "Mack")}


def number(value: float | None, places: int = 0, *, signed: bool = False, unit: str = "") -> str:
    """Halves round away from zero, as in the filings. What rounds to zero has no sign."""
    if value is None:
        return BLANK
    if abs(value) < _TOO_LONG:
        size = Decimal(f"{abs(value):.15g}").quantize(Decimal(10) ** -places, ROUND_HALF_UP, Context(prec=40))
        digits, is_zero = f"{size:,f}", not size
    else:
        digits, is_zero = f"{abs(value):.2e}", False
    return ("" if is_zero else "−" if value < 0 else "+" * signed) + unit + digits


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


def dollars(value: float | None) -> str:
    return number(value, unit="$")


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


def tick(value: float | None) -> str:
    """A round figure on an axis, such as 2.5M."""
    if value is None or not 1e3 <= abs(value) < _TOO_LONG:
        return exact(value)
    size, suffix = next(each for each in _UNITS if abs(value) >= each[0])
    return exact(value / size) + suffix


def money_tick(value: float | None) -> str:
    return "−" * (value < 0) + "$" + tick(abs(value)) if value is not None else BLANK


def percent_tick(value: float | None) -> str:
    return BLANK if value is None else tick(value * 100) + "%"


def count(value: float, noun: str, plural: str = "") -> str:
    return f"{number(value)} {noun if value == 1 else plural or noun + 's'}"


def day(value: date) -> str:
    return f"{value.day} {value:%B} {value.year}"


def quarter(value: date) -> str:
    return f"{value.year} Q{(value.month + 2) // 3}"


def spoken(name: str) -> str:
    """An identifier as words: ltd_incidence is "LTD incidence"."""
    return " ".join(_TERMS.get(word, word) for word in name.replace(".", "_").split("_"))


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def clipped(value: object, most: int = 80) -> str:
    """A user's text, cut so that no one value can swell the page."""
    text = BLANK if value is None else str(value)
    return text if len(text) <= most else text[: most - 1] + "…"
