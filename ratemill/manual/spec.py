"""The top level of `manual.yaml`."""

from datetime import date
from pathlib import PurePosixPath
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from ratemill.manual.amendments.spec import Change, Replaces
from ratemill.manual.table_spec import Name, TableSpec
from ratemill.manual.worksheet_spec import InputSpec, WorksheetSpec
from ratemill.schema import Model
from ratemill.shares import Number

FORMAT = 1
"""The newest format of `manual.yaml` that this version reads."""


def _listed(given: object) -> object:
    return [given] if isinstance(given, str | int) else given


class Effective(Model):
    """The effective dates that an edition rates, both ends included."""

    start: date = Field(default=date.min, alias="from")
    end: date = Field(default=date.max, alias="to")

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if self.start > self.end:
            raise ValueError(f"'from', {self.start}, is after 'to', {self.end}")
        return self


class Sections(Model):
    """What `manual.yaml` may hold itself, or in the files that it includes."""

    constants: dict[Name, Number] = {}
    """Figures that the filing states in prose. A rate may be written as a percentage: `5%`."""
    inputs: dict[Name, InputSpec] = {}
    tables: dict[Name, TableSpec] = {}
    worksheets: dict[Name, WorksheetSpec] = {}


class ManualSpec(Sections):
    """A rate manual: how to read its filing, and how to rate with it."""

    format: Literal[1] = 1
    """Version of this file format."""
    name: str
    line: Name
    """Line of business. Inputs come from `raw/LINE/`, and results go to the schema `LINE`."""
    effective: Effective = Effective()
    filings: Annotated[
        Annotated[tuple[str, ...], Field(min_length=1)] | None,
        BeforeValidator(_listed, json_schema_input_type=str | list[str] | None),
    ] = None
    """Names or patterns of the files in this folder that print the tables. Defaults to `filing.pdf`."""
    ocr: bool = False
    """Read scanned pages through OCR."""
    include: tuple[str, ...] = ()
    """More files in this folder that hold constants, inputs, tables and worksheets."""
    amends: str | None = None
    """The earlier edition, as `../ID`, from which this one takes all that it does not state itself."""
    changes: tuple[Change, ...] = ()
    """In an amendment: single cells that change."""
    replaces: dict[Name, Replaces] = {}
    """In an amendment: by table, what its pages replace, and how to find them."""
    unread_pages: Annotated[
        tuple[str, ...], BeforeValidator(_listed, json_schema_input_type=str | list[str])
    ] = ()
    """In an amendment: the pages, sheets or files that no table needs to read."""

    @model_validator(mode="after")
    def _amends_something(self) -> Self:
        stated = {"changes", "replaces", "unread_pages"} & self.model_fields_set
        if stated and self.amends is None:
            raise ValueError(f"`{min(stated)}` is for an amendment: name the earlier edition with `amends`")
        return self

    @property
    def base_name(self) -> str | None:
        """The folder of the edition that it amends."""
        return self.amends and PurePosixPath(self.amends).name
