"""An input in several files or sheets is one table, in which `ROW` says both the part and its row."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import polars as pl

from ratemill.audit import FINDINGS, REJECTS
from ratemill.outcome import Outcome

STRIDE = 10**10
"""A row's `ROW` is its part's number times this, plus its row there. An input in one piece is part 0."""
_NUMBER = r"\d{11,15}\b"


@dataclass(frozen=True)
class Part:
    number: int
    file: str
    sheet: str | None = None
    """Given only where several sheets of the file are read."""

    @property
    def name(self) -> str:
        """As a message or a reject cites it."""
        return self.file if self.sheet is None else f"{self.file} sheet '{self.sheet}'"


@dataclass
class PartNames:
    """The parts of a folder's inputs, numbered from 1. It turns their `ROW`s back into files and rows."""

    names: dict[int, str] = field(default_factory=dict)
    wholes: set[str] = field(default_factory=set)
    """What messages call the inputs. Before a row, the part's name takes the place of these."""

    def add(self, whole: str, file: str, sheet: str | None) -> Part:
        name = Part(0, file, sheet).name
        number = next((number for number, each in self.names.items() if each == name), len(self.names) + 1)
        self.names[number] = name
        self.wholes |= {whole, whole.rpartition("/")[2].partition(".")[0]}
        return Part(number, file, sheet)

    def locate(self, outcome: Outcome) -> None:
        """Give the part's own file and row in an outcome's rejects, findings and notes."""
        if not self.names:
            return
        outcome.notes = [self.text(note) for note in outcome.notes]
        for table, text in ((REJECTS, "reason"), (FINDINGS, "message")):
            if table.name in outcome.tables:
                rows = outcome.scan(table.name).collect()
                rows = rows.with_columns(self.texts(rows[text]))
                if table is REJECTS:
                    file = pl.coalesce(self._name(pl.col("row")), "file")
                    rows = rows.with_columns(file=file, row=pl.col("row") % STRIDE)
                outcome.frames[table.name], outcome.files[table.name] = [rows.lazy()], []

    def text(self, message: str) -> str:
        return str(self.texts(pl.Series("text", [message])).item()) if self.names else message

    def texts(self, messages: pl.Series) -> pl.Series:
        """`row 20000000014`, alone or in a list of rows, becomes `census/b.csv row 14`."""
        if not self.names:
            return messages
        wholes = _any_of(self.wholes)
        known = rf"(?:{_any_of(map(str, self.names))})\d{{10}}\b"
        cited = rf"(?s)^(?<head>.*?)(?:\b(?:{wholes}):? )?\b[Rr]ows? (?<row>{known})(?<tail>.*)$"
        head, row, tail = pl.col("head"), pl.col("row").cast(pl.Int64), pl.col("tail")
        rest = tail.str.replace(rf"^(,| and| to| or) ({_NUMBER})", "${1} row ${2}")
        located = pl.concat_str(head, self._name(row), pl.lit(" row "), row % STRIDE, rest)
        messages = messages.clone()
        while len(places := messages.str.contains(rf"\b[Rr]ows? {known}").arg_true()):
            found = messages.gather(places).str.extract_groups(cited).struct.unnest()
            messages = messages.scatter(places, found.select(located).to_series())
        return messages

    def _name(self, row: pl.Expr) -> pl.Expr:
        return (row // STRIDE).replace_strict(self.names, default=None, return_dtype=pl.String)


def _any_of(texts: Iterable[str]) -> str:
    return "|".join(re.sub(r"([\\.+*?()|\[\]{}^$])", r"\\\1", text) for text in sorted(texts, reverse=True))


def rows_by_file(rows: pl.Series, files: Mapping[int, str]) -> dict[str, int]:
    """How many of these `ROW`s each file holds, given the file of each part."""
    counts = dict.fromkeys(files.values(), 0)
    for number, count in (rows // STRIDE).value_counts().rows():
        counts[files[number]] += count
    return counts
