"""The `settings.yaml` that any input folder may hold."""

from datetime import date
from pathlib import Path
from typing import Literal, TypeVar

from pydantic import Field

from ratemill.inputs.documents import load_yaml
from ratemill.schema import Model


class Settings(Model):
    """What every folder's settings may say. A folder with more to say subclasses this."""

    valuation_date: date | None = None
    """Defaults to the run's as-of date."""
    columns: dict[str, str | tuple[str, ...]] = {}
    """For a column of ratemill's, the name or names that it has in this folder's files."""
    date_order: Literal["month_first", "day_first"] | None = None
    """How to read 01/04/2013, where the file's other dates do not show it."""
    two_digit_years_from: int = Field(default=1940, ge=1900, le=2000)
    """The first of the hundred years that a two-digit year can mean."""
    decimal: Literal["point", "comma"] | None = None
    """The decimal mark, where the file's other numbers do not show it."""
    percent_columns: tuple[str, ...] = ()
    """Shares that are written as percentages without the sign: 27.5 for 27.5%."""
    encoding: str | None = None
    """The encoding of CSV files that are neither Unicode nor Windows-1252."""


S = TypeVar("S", bound=Settings)


def load_settings(folder: Path, model: type[S]) -> S:
    path = folder / "settings.yaml"
    return load_yaml(path, model) if path.exists() else model()
