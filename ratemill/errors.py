"""Mistakes that a user can correct. The command line prints these without a traceback."""

from collections.abc import Iterable
from difflib import get_close_matches


class RatemillError(Exception):
    """The message says where, what, and what to do."""


class PdfError(RatemillError):
    """A PDF cannot be read."""


class InputError(RatemillError):
    """An input or settings file cannot be used as a whole."""


class ManualError(RatemillError):
    """A manual's YAML is wrong, or does not fit its filing."""


class WarehouseError(RatemillError):
    """The warehouse cannot be opened or published."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """The tail of a message about an unknown name: the closest known one, if any is close."""
    close = get_close_matches(word, list(known), n=1)
    return f"; did you mean '{close[0]}'?" if close else ""
