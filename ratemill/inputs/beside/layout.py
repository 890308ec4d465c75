"""A sheet together with what its columns are read as: what the checks on its structure work from."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import polars as pl

from ratemill.findings import Finding
from ratemill.inputs import stored, values
from ratemill.inputs.conventions import Conventions
from ratemill.inputs.headers import simplified
from ratemill.inputs.raw_sheet import HEADER, ROW, SUBTOTAL, RawSheet, cell_text, cited
from ratemill.schema import Column, Table

IF_HARMLESS = "under `reviewed` in settings.yaml"
_SYNONYMS = (
    "count headcount life lives employee ee member enrolled enrollment enrollee subscriber qty quantity cnt",
    "salary pay wage earning compensation comp payroll income",
    "end term termination terminated exit stop cancel cancellation close closed recovery left thru through",
    "factor load loading adjustment adj multiplier relativity",
    "deductible ded",
    "commission comm",
    "death died dod deceased",
    "report reported notified notice",
    "claim loss losse paid",
    "maximum max limit cap",
)
_MEANING = {word: group.split()[0] for group in _SYNONYMS for word in group.split()}


def meanings(text: str) -> set[str]:
    """A text's words in the singular, with one word for all that mean the same in a header."""
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower())
    singular = (re.sub(r"(?<!s)s$", "", re.sub("ies$", "y", word)) for word in words)
    return {_MEANING.get(word) or _MEANING.get(one, one) for word, one in zip(words, singular, strict=True)}


@dataclass(frozen=True)
class Layout:
    sheet: RawSheet
    table: Table
    file: str
    places: Mapping[str, int]
    """The position of each declared column that the sheet has."""
    conventions: Conventions

    @cached_property
    def body(self) -> pl.DataFrame:
        return self.sheet.body.collect()

    @cached_property
    def records(self) -> pl.DataFrame:
        """The body without labelled subtotals and repeated headers."""
        marks = [mark for mark in (SUBTOTAL, HEADER) if mark in self.body]
        return self.body.filter(~pl.any_horizontal(marks)) if marks else self.body

    @property
    def names(self) -> list[str]:
        """The body's columns of cells."""
        return [str(place) for place in range(len(self.sheet.headers))]

    @property
    def id(self) -> pl.Expr:
        """Each row's id as written."""
        if self.table.id not in self.places:
            return pl.lit(None, pl.String)
        name = str(self.places[self.table.id or ""])
        return cell_text(name).str.strip_suffix(".0" * self.body.schema[name].is_float())

    def typed(self, rows: pl.DataFrame, place: int, declared: Column) -> pl.Series:
        """The cells at this position as if they were the declared column."""
        held = rows.get_column(stored.beside(place), default=None)
        cells = rows[str(place)]
        cells = cells.cast(pl.String) if cells.dtype in (pl.Categorical, pl.Enum) else cells
        name = next((name for name, own in self.places.items() if own == place), cells.name)
        return values.convert(cells.alias(name), declared, self.conventions, held)[0]

    def is_reviewed(self, *texts: str | None) -> bool:
        return not self._reviewed.isdisjoint(simplified(text) for text in texts if text)

    @cached_property
    def _reviewed(self) -> set[str]:
        return {*map(simplified, self.conventions.settings.reviewed)}

    def warning(self, check: str, message: str) -> Finding:
        return Finding("warning", self.table.name, check, f"{self.file} {message}")

    def under_ids(
        self, check: str, rows: pl.DataFrame, cause: str, id: pl.Expr | None = None
    ) -> Iterator[Finding]:
        """A warning under each id of these rows. Where ids are private, one names all the rows."""
        id = pl.lit(None, pl.String) if self.table.id in self.table.private else self.id if id is None else id
        groups: Iterable[tuple[str | None, list[int]]]
        groups = rows.select(ROW, id=id).group_by("id", maintain_order=True).agg(ROW).iter_rows()
        for name, numbers in groups:
            where = f"{self.file} {cited(numbers)}"
            yield Finding("warning", self.table.name, check, f"{where}: {cause}", id=name)
