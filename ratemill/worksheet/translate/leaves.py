"""Names and written values."""

import math

import polars as pl
from sqlglot import exp

from ratemill.errors import ManualError
from ratemill.worksheet.translate.operand import Operand, constant
from ratemill.worksheet.translate.translator import Translation, Translator


def _name(translator: Translator, node: exp.Column) -> Operand:
    return translator.resolve(node.name)


def _literal(translator: Translator, node: exp.Literal) -> Operand:
    if node.is_string:
        return constant(node.name)
    try:
        number = float(node.name)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise ManualError(f"{node.name} is not a finite number")
    return constant(number, whole=node.name.isdigit())


TRANSLATIONS: dict[type[exp.Expr], Translation] = {
    exp.Column: _name,
    exp.Literal: _literal,
    exp.Boolean: lambda _, node: Operand(pl.lit(node.this), "condition"),
    exp.Null: lambda *_: Operand(pl.lit(None), "blank"),
    exp.Paren: lambda translator, node: translator.unchecked(node.this),
}
