"""One of Great Expectations' built-in expectations, as YAML declares it."""

from datetime import date
from typing import Any, Literal

from pydantic import ConfigDict, Field

from ratemill.errors import RatemillError
from ratemill.schema import Model
from ratemill.shares import Number

_COLUMN_ARGUMENTS = ("column", "column_A", "column_B", "column_list")


class Declared(Model):
    """A built-in expectation of Great Expectations. Its arguments stand beside `expect`."""

    model_config = ConfigDict(extra="allow")

    expect: str
    """The expectation's name, such as `expect_column_mean_to_be_between`."""
    description: str = ""
    """What it means, in your own words, for its findings and the Data Docs."""
    severity: Literal["error", "warning"] = "error"
    """An error blocks publishing; a warning does not."""

    @property
    def arguments(self) -> dict[str, Any]:
        return dict(self.model_extra or {})

    @property
    def is_about_shape(self) -> bool:
        """It looks at how many rows there are, or which columns, and at no value."""
        return self.expect.startswith("expect_table_") or self.expect == "expect_column_to_exist"

    @property
    def columns(self) -> dict[str, str]:
        """The columns that it names, each with the argument that does so."""
        named = ((key, self.arguments[key]) for key in _COLUMN_ARGUMENTS if key in self.arguments)
        return {
            str(name): key for key, each in named for name in (each if isinstance(each, list) else [each])
        }


class Range(Model):
    """Numbers or dates from one to another, both included."""

    start: Number | date | None = Field(default=None, alias="from")
    end: Number | date | None = Field(default=None, alias="to")


Cell = bool | str | date | Number


class InputCheck(Declared):
    """A built-in expectation of Great Expectations, on an input's rows."""

    where: dict[str, Cell | tuple[Cell, ...] | Range] = {}
    """Check only the rows with these values."""
    unless: dict[str, Cell | tuple[Cell, ...] | Range] = {}
    """Leave out the rows with these values."""


class DeclarationError(RatemillError):
    """A mistake in a declared expectation. `at` leads from the check to the key at fault."""

    def __init__(self, cause: str, *at: str) -> None:
        super().__init__(cause)
        self.at = at
