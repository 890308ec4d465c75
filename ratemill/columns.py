"""Columns that the tables of several features share."""

from ratemill.schema import Column, column

SEXES = {"M": ("male", "man"), "F": ("female", "woman")}
SEX = column("code", "M or F.", values=SEXES)


def optional(declared: Column) -> Column:
    return declared.model_copy(update={"optional": True})


def figure(description: str, **options: object) -> Column:
    """A number that may be blank: a result that cannot be known, or an input that need not be given."""
    return column("number", description, optional=True, **options)
