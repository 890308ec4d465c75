"""The functions of dates and of text, and casts."""

from collections.abc import Callable
from dataclasses import replace

import polars as pl
from sqlglot import exp

from ratemill.errors import ManualError
from ratemill.worksheet import arithmetic, casts, formula
from ratemill.worksheet.casts import DTYPES, Kind
from ratemill.worksheet.translate.operand import Operand, made_from
from ratemill.worksheet.translate.translator import Translation, Translator

MAX_TEXT = 1_000
"""Joined text is cut here, so that steps cannot double it until memory runs out."""
_FAR = 10**9  # past the end of any text
_DATE_PARTS: dict[str, Callable[[pl.Expr], pl.Expr]] = {
    "year": lambda day: day.dt.year(),
    "quarter": lambda day: day.dt.quarter(),
    "month": lambda day: day.dt.month(),
    "week": lambda day: day.dt.week(),
    "day": lambda day: day.dt.day(),
    "doy": lambda day: day.dt.ordinal_day(),
    "dow": lambda day: day.dt.weekday() % 7,
    "isodow": lambda day: day.dt.weekday(),
    "isoyear": lambda day: day.dt.iso_year(),
    "decade": lambda day: day.dt.year() // 10,
    "century": lambda day: day.dt.century(),
    "millennium": lambda day: day.dt.millennium(),
}
_PART_SPELLINGS = {"dayofyear": "doy", "dayofweek": "dow", "isoweek": "week", "mon": "month"}
_CAST_KINDS: dict[str, Kind] = {"VARCHAR": "text", "TEXT": "text", "DATE": "date"}


def _date_part(translator: Translator, node: exp.Expr) -> Operand:
    extract = isinstance(node, exp.Extract)
    name = node.name.lower().removesuffix("s") if extract else node.key
    part = _DATE_PARTS.get(_PART_SPELLINGS.get(name, name))
    if part is None:
        raise ManualError(f"`{node.sql()}`: a date's parts are {', '.join(_DATE_PARTS).upper()}")
    day = translator.operand("date", node, "expression" if extract else "this")
    return made_from(part(day.expr).cast(pl.Float64), "number", day, whole=extract)


def _months_between(translator: Translator, node: exp.MonthsBetween) -> Operand:
    later, earlier = translator.operand("date", node), translator.operand("date", node, "expression")
    return made_from(
        arithmetic.months(later.expr) - arithmetic.months(earlier.expr), "number", later, earlier
    )


def _join(translator: Translator, node: exp.DPipe) -> Operand:
    return joined(
        *(translator.operand("text", node, part, also=[*DTYPES]) for part in ("this", "expression"))
    )


def joined(left: Operand, right: Operand) -> Operand:
    return made_from(pl.concat_str(left.expr, right.expr).str.head(MAX_TEXT), "text", left, right)


def _count(translator: Translator, node: exp.Expr, part: str) -> Operand:
    """A number of characters."""
    value = translator.operand("number", node, part)
    return replace(value, expr=value.expr.clip(-_FAR, _FAR).cast(pl.Int64, strict=False))


def _end(translator: Translator, node: exp.Expr) -> Operand:
    text, count = translator.operand("text", node), _count(translator, node, "expression")
    cut = text.expr.str.head if isinstance(node, exp.Left) else text.expr.str.tail
    return made_from(cut(count.expr), "text", text, count)


def _substring(translator: Translator, node: exp.Substring) -> Operand:
    if not node.args.get("start"):
        raise ManualError(f"`{node.sql()}` needs the place to start at")
    text, start = translator.operand("text", node), _count(translator, node, "start")
    skipped = (start.expr - 1).clip(0)
    if not node.args.get("length"):
        return made_from(text.expr.str.slice(skipped), "text", text, start)
    length = _count(translator, node, "length")
    length = translator.fitted(
        length, pl.when(length.expr >= 0).then(length.expr), node, "has a negative length"
    )
    result = text.expr.str.head((start.expr - 1 + length.expr).clip(0)).str.slice(skipped)
    return made_from(result, "text", text, start, length)


def _length(translator: Translator, node: exp.Length) -> Operand:
    text = translator.operand("text", node)
    return made_from(text.expr.str.len_chars().cast(pl.Float64), "number", text, whole=True)


def _letter_case(translator: Translator, node: exp.Expr) -> Operand:
    text = translator.operand("text", node)
    change = text.expr.str.to_uppercase if isinstance(node, exp.Upper) else text.expr.str.to_lowercase
    return made_from(change(), "text", text)


def _cast(translator: Translator, node: exp.Cast) -> Operand:
    given, type_name = translator.checked(node.this), node.to.this.name
    kind = _CAST_KINDS.get(type_name, "number")
    value = translator.as_kind(
        kind, given, node, also=["text", "number", "date"] if kind == "date" else [*DTYPES]
    )
    if type_name in casts.LARGEST:
        value = translator.fitted(value, casts.whole(value.expr, type_name), node, "is too large")
    fault = given.fault if formula.is_blank_on_failure(node) else value.fault
    return replace(value, fault=fault, whole=type_name in casts.LARGEST, written=None)


TRANSLATIONS: dict[type[exp.Expr], Translation] = {
    **dict.fromkeys((exp.Year, exp.Month, exp.Day, exp.Extract), _date_part),
    exp.MonthsBetween: _months_between,
    exp.DPipe: _join,
    **dict.fromkeys((exp.Left, exp.Right), _end),
    exp.Substring: _substring,
    exp.Length: _length,
    **dict.fromkeys((exp.Upper, exp.Lower), _letter_case),
    **dict.fromkeys((exp.Cast, exp.TryCast), _cast),
}
