"""Declarations of tables. Parsing, DDL, column comments and the data dictionary all come from these."""

from datetime import date
from typing import Literal, TypeVar

import polars as pl
from pydantic import BaseModel, ConfigDict

Kind = Literal["text", "code", "digits", "integer", "number", "share", "date", "flag", "timestamp", "bytes"]
Frame = TypeVar("Frame", pl.DataFrame, pl.LazyFrame)

DTYPES: dict[Kind, pl.DataType] = {
    "text": pl.String(),
    "code": pl.String(),
    "digits": pl.String(),
    "integer": pl.Int64(),
    "number": pl.Float64(),
    "share": pl.Float64(),
    "date": pl.Date(),
    "flag": pl.Boolean(),
    "timestamp": pl.Datetime("us"),
    "bytes": pl.Binary(),
}
PERSONAL = ("member_id", "subscriber_id", "life_id", "claimant_id", "birth_date", "diagnosis")
"""Columns that are private by their names alone, so that a manual need not mark them."""
PRIVATE_NOTE = "Private."
"""Ends a private column's comment in the warehouse."""


class Model(BaseModel):
    """Base of everything declared in YAML: immutable, and a misspelt key is an error."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        coerce_numbers_to_str=True,
        populate_by_name=True,
        use_attribute_docstrings=True,
    )


class Column(Model):
    """One column of an input or output table."""

    type: Kind
    """`code` is text in any letter case; `digits` is a code such as SIC or ZIP; `share` a fraction."""
    description: str = ""
    optional: bool = False
    """The column may be absent, and its cells blank."""
    blank: bool = False
    """The column must be there, but its cells may be blank."""
    default: bool | float | date | str | None = None
    """What a blank means. Implies `optional`."""
    values: dict[str, tuple[str, ...]] = {}
    """For a code: each allowed value, with its other spellings."""
    words: dict[str, float] = {}
    """For a number: words that stand for one, such as `Unlimited`."""
    widths: tuple[int, ...] = ()
    """For digits: the allowed lengths. A shorter code has lost leading zeros, and is padded."""
    minimum: float | None = None
    maximum: float | None = None
    usual: tuple[float, float] | None = None
    """An input's number above zero and outside these is warned of. Among people, their median is."""
    private: bool = False
    """It identifies a person or tells of their health. The warehouse holds its values; no message does."""

    @property
    def dtype(self) -> pl.DataType:
        return DTYPES[self.type]

    @property
    def required(self) -> bool:
        return not self.optional and self.default is None


def column(type: Kind, description: str, **options: object) -> Column:
    """Shorthand for declarations written in Python."""
    return Column.model_validate({"type": type, "description": description, **options})


def kind_of(dtype: pl.DataType) -> Kind:
    """The kind that stores a computed column."""
    if dtype.is_numeric():
        return "integer" if dtype.is_integer() else "number"
    if dtype == pl.Boolean:
        return "flag"
    return "date" if dtype == pl.Date else "text"


class Table(Model):
    """A table, named `schema.table`. An input is read from `raw/schema/table.csv`, `.xlsx` or `.parquet`."""

    name: str
    description: str
    columns: dict[str, Column]
    id: str | None = None
    """For an input: the column that names a row in `audit.rejects`."""
    unique: tuple[str, ...] = ()
    """For an input: rows that share these columns are all rejected."""
    any_spelling: tuple[str, ...] = ()
    """For an input: text whose spelling is free, such as a period, or is checked against a parent's ids."""
    has_totals: bool = False
    """For an input: some rows are meant to be sums of others."""
    other_names: dict[str, tuple[str, ...]] = {}
    """For an input: a column's names in a standard layout. The first with values stands in for its own."""
    key: tuple[str, ...] = ()
    """For a result: the columns that tell its rows apart. A blank counts as a value."""

    @property
    def private(self) -> set[str]:
        """The columns whose values stay out of the report, the summary, errors and Dagster's metadata."""
        return {name for name, declared in self.columns.items() if declared.private or name in PERSONAL}

    @property
    def dtypes(self) -> dict[str, pl.DataType]:
        return {name: declared.dtype for name, declared in self.columns.items()}

    def empty(self) -> pl.DataFrame:
        return pl.DataFrame(schema=self.dtypes)

    def conform(self, frame: Frame) -> Frame:
        """The declared columns, in order and typed. An absent optional column is null."""
        present = frame.collect_schema()
        return frame.with_columns(
            (pl.col(name) if name in present or declared.required else pl.lit(None))
            .cast(declared.dtype)
            .alias(name)
            for name, declared in self.columns.items()
        ).select(list(self.columns))


class View(Model):
    """A view that a step defines over its own tables."""

    name: str
    description: str
    columns: dict[str, Column]
    key: tuple[str, ...] = ()
    query: str


def quoted(name: str) -> str:
    """A column name, or a dotted table name, as a SQL identifier."""
    return ".".join('"' + part.replace('"', '""') + '"' for part in name.split("."))


def literal(text: str) -> str:
    """Text as a SQL string, for the statements that take no parameters."""
    return "'" + text.replace("'", "''") + "'"
