"""What only an amendment's `manual.yaml` may say."""

from datetime import date
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, model_validator

from ratemill.manual.check_spec import Label
from ratemill.manual.table_spec import Find
from ratemill.schema import Model

Scope = Literal["cells", "pages", "table", "nothing"]


def _dated(given: object) -> object:
    """YAML reads a period such as 2025-06-01 as a date."""
    return given.isoformat() if isinstance(given, date) else given


class Change(Model):
    """One cell with a new value, or the cells that are withdrawn."""

    table: str
    keys: dict[str, Annotated[Label, BeforeValidator(_dated)]] = {}
    """All of the cell's keys. With `drop`, some may be left out, to withdraw a whole row or section."""
    value: Label | None = None
    """The value that rates: the table's `scale` is not applied to it."""
    add: Literal[True] | None = None
    """The earlier edition has no such cell."""
    drop: Literal[True] | None = None
    reason: str = ""

    @model_validator(mode="after")
    def _does_one_thing(self) -> Self:
        if (self.value is None) != bool(self.drop) or (self.add and self.drop):
            raise ValueError("give either a `value`, or `drop: true`")
        return self


class Replacement(Model):
    """How the amendment's pages replace one table."""

    scope: Scope | None = None
    """What they replace: just the `cells` that they print, the earlier `pages` or sheets that hold those
    cells, the whole `table`, or `nothing` of it. It is needed where that makes a difference."""
    find: Find | None = None
    """In place of the table's own, where the amendment's pages lack the words that it looks for."""
    file: str | None = None
    """A CSV or XLSX file in this folder that holds the new cells."""
    keys: dict[str, str] = {}
    """Keys that the pages do not print, such as the section that began on the page before."""


def _with_scope(given: object) -> object:
    return {"scope": given} if isinstance(given, str) else given


Replaces = Annotated[Replacement, BeforeValidator(_with_scope, json_schema_input_type=Scope | Replacement)]
