"""A number as its cell's format shows it, and with every digit that the cell holds."""

import re
from dataclasses import dataclass
from datetime import date
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import cache

_DIGITS = 15
"""A spreadsheet keeps so many. What lies beyond them is the noise of binary floats."""
_NOISE = Decimal("1e-11")
"""Subtraction magnifies that noise: 1.1 - 1.05 is 0.0500000000000000444. Relative to the figure or to 1."""
_WIDE = Context(prec=400, rounding=ROUND_HALF_UP)
_TOKEN = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|general|.', re.IGNORECASE | re.DOTALL)
_FIGURE = re.compile(r"[#0?,]*(?:\.([#0?]*))?")


@dataclass(frozen=True)
class _Format:
    before: str = ""
    after: str = ""
    least: int = 0
    most: int | None = None
    """Decimal places. None shows them all."""
    thousands: bool = False
    percent: bool = False

    def write(self, number: Decimal) -> str:
        places = max(self.least, -int(number.normalize(_WIDE).as_tuple().exponent))
        digits = f"{abs(number):{',' * self.thousands}.{places}f}"
        return f"{'-' * (number < 0)}{self.before}{digits}{self.after}".strip()


def displayed(stored: float, code: str) -> tuple[str, str | None] | None:
    """The number with all its digits, and what the cell shows if that is fewer.

    A negative number takes a minus sign and zero is 0, whatever the format makes of them. None for a format
    that is not understood, such as a fraction, thousands or a condition.
    """
    if (form := _parsed(code)) is None:
        return None
    number = Decimal(f"{stored:.{_DIGITS}g}") * (100 if form.percent else 1)
    short = Decimal(f"{number:.9f}")
    if abs(number - short) < _NOISE * min(max(abs(number), Decimal("0.01")), Decimal(10)):
        number = short
    shown = number if form.most is None else number.quantize(Decimal(10) ** -form.most, context=_WIDE)
    if shown == number or (shown and abs(number - shown) < _NOISE * abs(number) / 100):
        return form.write(shown), None
    return form.write(number), form.write(shown)


@cache
def _parsed(code: str) -> _Format | None:
    tokens = _TOKEN.findall(code)
    tokens = tokens[: tokens.index(";")] if ";" in tokens else tokens
    places = [at for at, each in enumerate(tokens) if each.lower() in ("#", "0", "?", ".", "general", "@")]
    if not places or any(re.match(r"\[[<>=]", each) for each in tokens):
        return None
    start, end = places[0], places[-1] + 1
    before, after = ("".join(map(_literal, part)) for part in (tokens[:start], tokens[end:]))
    figure, percent = "".join(tokens[start:end]), "%" in tokens
    if figure.lower() in ("general", "@"):
        return _Format(before, after, percent=percent)
    found = _FIGURE.fullmatch(figure)
    if not found or after.startswith(",") or ",." in figure or re.fullmatch("00+", figure):
        return None
    decimals = found[1] or ""
    return _Format(before, after, decimals.count("0"), len(decimals), "," in figure, percent)


def _literal(token: str) -> str:
    if token[0] == "[":
        return token[2:-1].partition("-")[0] if token[1] == "$" else ""
    return "" if token[0] in "_*" else token[1:] if token[0] == "\\" else token.strip('"')


def date_parts(code: str) -> str:
    """Which of `d`, `m` and `y` a date's format shows. The name of a weekday is no day."""
    codes = "".join(each for each in _TOKEN.findall(code.lower()) if len(each) == 1)
    return "".join(part for part in "dmy" if part in re.sub("d{3,}", "", codes))


def month_text(day: date, code: str) -> str | None:
    """`January 2013`, for a date that is shown without its day."""
    return f"{day:%B %Y}" if date_parts(code) == "my" else None
