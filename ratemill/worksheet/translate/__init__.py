"""A formula's syntax tree as a Polars expression, with the rows for which it cannot be computed.

Every number is a float. NaN and infinity show in a sum or a product, so these are left unchecked. Every other
operator could hide them, and checks its operands. Polars computes all branches for all rows, so a fault is
a value too: it counts only where its branch is taken.
"""

from ratemill.worksheet.translate import dates_and_text, leaves, logic, numbers
from ratemill.worksheet.translate.dates_and_text import MAX_TEXT
from ratemill.worksheet.translate.operand import Operand, column, constant
from ratemill.worksheet.translate.translator import Translator

TRANSLATIONS = leaves.TRANSLATIONS | numbers.TRANSLATIONS | logic.TRANSLATIONS | dates_and_text.TRANSLATIONS

__all__ = ["MAX_TEXT", "TRANSLATIONS", "Operand", "Translator", "column", "constant"]
