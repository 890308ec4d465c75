"""Numbers as people write them."""

from typing import Literal

import polars as pl

Decimal = Literal["point", "comma"]

_SHAPE = r"^(?:[-+]?{0}%?|{0}-|\({0}%?\)|\({0}\)%)$"
_ACCOUNTANTS_ZERO = r"(?i)^ *(?:(?:US\$|USD|\$) *[-−–—]{1,2}|[-−–—] +\$) *$"
"""A dash alone is not one: it may as well mean that there is no figure."""
_UNSIGNED = {
    "point": r"(?:(?:[1-9]\d{0,2}(?:,\d{3})+|\d+)(?:\.\d*)?|\.\d+)(?:E[-+]?\d+)?",
    "comma": r"(?:(?:[1-9]\d{0,2}(?:\.\d{3})+|\d+)(?:,\d*)?|,\d+)(?:E[-+]?\d+)?",
}


def _bare(text: pl.Expr) -> pl.Expr:
    """Without currency sign, spaces and thousands apostrophes. Two numbers are never joined into one."""
    grouped = text.str.to_uppercase().str.replace_all(r"(\d)[ '’](\d{3})\b", "${1}${2}")
    grouped = grouped.str.replace_all(r"(\d)[ '’](\d{3})\b", "${1}${2}").str.replace_all(
        r"(\d) +(\d)", "${1}?${2}"
    )
    return grouped.str.replace_all(r"US\$|USD|\$| ", "").str.replace_all("[−–]", "-")


def hundredth(value: pl.Expr) -> pl.Expr:
    """Moving the exponent keeps 27.5% the very same float as 0.275, which dividing does not."""
    moved = (value.cast(pl.String) + "E-2").cast(pl.Float64, strict=False)
    return pl.coalesce(moved, value.cast(pl.Float64, strict=False) / 100)


def number(text: pl.Expr, decimal: Decimal, *, percent: bool = False) -> pl.Expr:
    """The value of `$50,000`, `27.5%`, `(1,200)` or `1.5e3`; null for anything else.

    With `percent`, a number without the sign is a percentage too. Accountants write zero as `$ -`.
    """
    bare = _bare(text.str.replace(_ACCOUNTANTS_ZERO, "0"))
    digits = bare.str.replace_all(r"^[-+(]+|[-%)]+$", "").str.replace_all(
        "," if decimal == "point" else r"\.", ""
    )
    digits = digits.str.replace(",", ".")
    size = (
        pl.when(bare.str.contains("%") | percent)
        .then(hundredth(digits))
        .otherwise(digits.cast(pl.Float64, strict=False))
    )
    signed = pl.when(bare.str.contains(r"^[-(]|-$")).then(0.0 - size).otherwise(size)
    return pl.when(bare.str.contains(_SHAPE.format(_UNSIGNED[decimal]))).then(signed)
