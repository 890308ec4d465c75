"""Arithmetic that gives the same bits on one row and on many.

Where one operand is the same in every row, Polars takes short cuts that round differently: it divides by
multiplying by the reciprocal, so that 147 / 49 falls short of 3. It decides as it runs, for any column. So
these functions first spread that operand over the other's rows.
"""

import polars as pl

_DAYS_IN_MONTH = 31.0


def _spread(value: pl.Expr, over: pl.Expr) -> pl.Expr:
    return value + over * 0.0


def divide(top: pl.Expr, bottom: pl.Expr) -> pl.Expr:
    return top / _spread(bottom, top)


def truncate(value: pl.Expr) -> pl.Expr:
    return value.sign() * value.abs().floor()


def remainder(top: pl.Expr, bottom: pl.Expr) -> pl.Expr:
    """It has the sign of `top`, as in SQL."""
    return top - bottom * truncate(divide(top, bottom))


def power(base: pl.Expr, exponent: pl.Expr) -> pl.Expr:
    return _spread(base, exponent).pow(_spread(exponent, base))


def log10(value: pl.Expr) -> pl.Expr:
    """Whole at a power of ten, where Polars' own falls short: 2.9999999999999996 for 1,000."""
    near = value.log10()
    return pl.when(power(pl.lit(10.0), near.round()) == value).then(near.round()).otherwise(near)


def months(day: pl.Expr) -> pl.Expr:
    """A date as a count of months, each day being a thirty-first of one."""
    year, month, days = (part.cast(pl.Float64) for part in (day.dt.year(), day.dt.month(), day.dt.day()))
    return year * 12.0 + month + divide(days, pl.lit(_DAYS_IN_MONTH))
