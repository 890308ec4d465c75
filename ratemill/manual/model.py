"""A manual that has been read, and the tables in which it is stored."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from posixpath import normpath
from typing import Any

import polars as pl

from ratemill import formatting as fmt
from ratemill.findings import Finding
from ratemill.manual.doubts import TableDoubts
from ratemill.manual.printed_values import PrintedValue
from ratemill.manual.spec import ManualSpec
from ratemill.manual.table_spec import DEFAULT_FILING, TableSpec
from ratemill.outcome import Outcome
from ratemill.schema import Column, Kind, Table, column

_SOURCE = {
    "cell": column("integer", "The cell's number within its manual."),
    "page": column("integer", "Page of the filing, counted from 1.", optional=True),
    "x0": column("number", "Left edge of the printed text, in points.", optional=True),
    "top": column("number", "Top edge, in points from the top of the page.", optional=True),
    "x1": column("number", "Right edge, in points.", optional=True),
    "bottom": column("number", "Bottom edge, in points from the top of the page.", optional=True),
    "printed": column("text", "The cell's text as printed."),
    "ocr": column("flag", "Whether the text came from OCR."),
    "erratum": column("text", "Why the value differs from the print, where it is corrected.", optional=True),
}
_FILING = column("text", "The file that prints it, within the manual's folder.", optional=True)
_ADDRESS = column("text", "In a workbook, the cell in place of a page: Areas!B5.", optional=True)
RESERVED = {"value", "manual", "table_name", "keys", *_SOURCE}
"""Names that no key may have."""

CELLS = Table(
    name="manual.cells",
    description="Every value read from a filing, with the place where it is printed.",
    columns={
        "manual": column("text", "The manual's id: the name of its folder."),
        "table_name": column("text", "The table, as the manual names it."),
        **_SOURCE,
        "value": column("number", "The number used for rating; blank for text and NA.", optional=True),
        "keys": column("text", "JSON: the cell's keys in its table.", optional=True),
        "filing": _FILING,
        "address": _ADDRESS,
        "doubt": column(
            "text", "Why it may be misread, until an erratum or review clears it.", optional=True
        ),
    },
    key=("manual", "cell"),
)

EDITIONS = Table(
    name="manual.editions",
    description="The manuals in use.",
    columns={
        "manual": column("text", "The manual's id: the name of its folder."),
        "name": column("text", "The manual's title."),
        "line": column("text", "Its line of business."),
        "effective_from": column("date", "The first effective date that it rates."),
        "effective_to": column("date", "The last effective date that it rates."),
        "spec": column("text", "JSON: the manual's YAML, with its included files."),
    },
    key=("manual",),
)


def tidy_columns(spec: TableSpec) -> dict[str, Column]:
    """A tidy table's columns: its keys, `value`, and where the value is printed."""
    columns = {}
    for name, key in spec.keys.items():
        columns[name] = column(
            "number" if key.type == "number" else "text", f"Key: {name.replace('_', ' ')}."
        )
        if key.is_range:
            kind: Kind = "date" if key.type == "period" else "number"
            columns[f"{name}_low"] = column(kind, "Lower end of the range; blank if it has none.")
            columns[f"{name}_high"] = column(kind, "Upper end of the range; blank if it has none.")
            columns[f"{name}_ends"] = column("text", "Which ends belong to the range: [ ] do, ( ) do not.")
    value = column("text" if spec.value.type == "text" else "number", "The value used for rating.")
    return (
        columns | {"value": value} | _SOURCE | {filing_column(spec): _FILING, address_column(spec): _ADDRESS}
    )


def filing_column(spec: TableSpec) -> str:
    """The column of a tidy table that names each cell's file. It gives way to a key of the same name."""
    return "_filing" if "filing" in spec.keys else "filing"


def address_column(spec: TableSpec) -> str:
    """As `filing_column`, for a cell's address."""
    return "_address" if "address" in spec.keys else "address"


def filing_path(manual_id: str, filing: str | None) -> str:
    """A cell's filing as a path within `raw/manuals`. Earlier versions stored no name."""
    return normpath(f"{manual_id}/{filing or DEFAULT_FILING}")


def identifier(manual_id: str) -> str:
    """A manual's id as it stands in the names of schemas and assets."""
    return re.sub(r"[^a-z0-9]", "_", manual_id.lower())


@dataclass(frozen=True)
class Manual:
    id: str
    spec: ManualSpec
    tables: dict[str, pl.DataFrame]
    """Tidy tables, with the columns of `tidy_columns`."""
    left_out: dict[str, pl.DataFrame] = field(default_factory=dict)
    """Printed cells that rate nothing: an erratum drops them, or their keys cannot be read."""
    printed_values: dict[int, PrintedValue] = field(default_factory=dict, repr=False)
    """By cell: where its keys are printed. This, `left_out` and what follows are not restored."""
    findings: tuple[Finding, ...] = ()
    """What was found while reading, before any check."""
    doubted: tuple[TableDoubts, ...] = field(default=(), repr=False)
    """The tables with cells in doubt, which no review has cleared."""
    misshapen: frozenset[str] = frozenset()
    """The tables whose cells are not worth comparing, as their keys do not fit their columns or pages."""
    unread_filings: dict[str, str] = field(default_factory=dict)
    """The files in its folder that give no cell, and why."""
    changes: tuple[str, ...] = ()
    """In an amendment: a line for each thing that it changes, withdraws or keeps."""

    @property
    def cells(self) -> pl.DataFrame:
        parts = [
            frame.with_columns(
                manual=pl.lit(self.id),
                table_name=pl.lit(name),
                filing=pl.col(held) if (held := filing_column(self.spec.tables[name])) in frame else None,
                address=pl.col(at) if (at := address_column(self.spec.tables[name])) in frame else None,
                value=pl.col("value") if frame["value"].dtype.is_numeric() else None,
                keys=pl.struct(keys).struct.json_encode()
                if (keys := [*self.spec.tables[name].keys])
                else None,
            )
            for name, frame in (*self.tables.items(), *self.left_out.items())
        ]
        doubts = {cell: reason for table in self.doubted for cell, reason in table.reasons().items()}
        doubt = pl.col("cell").replace_strict(doubts, default=None, return_dtype=pl.String)
        cells = pl.concat([CELLS.empty(), *map(CELLS.conform, parts)]).sort("cell")
        return cells.with_columns(doubt=doubt)

    @cached_property
    def names_filings(self) -> bool:
        """Whether a citation names the file, as it does unless every page is in `filing.pdf`."""
        columns = ((rows, filing_column(self.spec.tables[name])) for name, rows in self.tables.items())
        return any(
            (rows["page"].is_not_null() & (rows[name] != DEFAULT_FILING)).any()
            for rows, name in columns
            if name in rows
        )

    def filing_of(self, table: str, record: Mapping[str, Any]) -> str | None:
        """The file to cite with the page of a tidy table's row, if any is to be."""
        is_named = self.address_of(table, record) or (record["page"] and self.names_filings)
        return record[filing_column(self.spec.tables[table])] if is_named else None

    def address_of(self, table: str, record: Mapping[str, Any]) -> str | None:
        return record.get(address_column(self.spec.tables[table]))

    def citation(self, table: str, record: Mapping[str, Any]) -> str:
        """Where a tidy table's row is printed: its page, its cell of a workbook, or its CSV file."""
        spec, address = self.spec.tables[table], self.address_of(table, record)
        place = fmt.page(record["page"], self.filing_of(table, record), address)
        return place or record.get(filing_column(spec)) or spec.file or ""

    def pages_of(self, table: str) -> str:
        """Where a table is printed, as "pages 3-5" or "north.pdf page 2 and 1 more filing". Empty for CSV."""
        rows = self.tables[table].drop_nulls("page")
        return rows.select(self.pages_cited(table)).item() if len(rows) else self._ranges_of(table)

    def pages_cited(self, table: str) -> pl.Expr:
        """An aggregate that cites some rows of a tidy table. It is null if none has a page."""
        pages = pl.col("page").drop_nulls()
        if not self.names_filings:
            return _span(pages)
        filings = pl.col(filing_column(self.spec.tables[table])).filter(pl.col("page").is_not_null())
        more = filings.n_unique().cast(pl.Int64) - 1
        others = pl.format(
            " and {} more filing{}", more, pl.when(more > 1).then(pl.lit("s")).otherwise(pl.lit(""))
        )
        first = _span(pages.filter(filings == filings.first()))
        return pl.format(
            "{} {}{}", filings.first(), first, pl.when(more > 0).then(others).otherwise(pl.lit(""))
        )

    def _ranges_of(self, table: str) -> str:
        """From a table's first cell to its last on each sheet, as "rates.xlsx Areas!B5:C20"."""
        rows, spec = self.tables[table], self.spec.tables[table]
        if address_column(spec) not in rows:
            return ""
        parts = pl.col(address_column(spec)).str.extract_groups("^(?<sheet>.+)!(?<cell>.+)$").struct.unnest()
        cells = rows.select(parts, filing=filing_column(spec)).drop_nulls()
        ends = cells.group_by("filing", "sheet", maintain_order=True).agg(
            pl.first("cell"), last=pl.last("cell")
        )
        return fmt.first_few(
            [f"{file} {sheet}!{first}:{last}" for file, sheet, first, last in ends.iter_rows()], 2
        )

    def store(self, outcome: Outcome) -> None:
        """Add everything that `restore` needs to an outcome."""
        spec = self.spec
        edition = {
            "manual": self.id,
            "name": spec.name,
            "line": spec.line,
            "effective_from": spec.effective.start,
            "effective_to": spec.effective.end,
            "spec": spec.model_dump_json(exclude_unset=True, by_alias=True),
        }
        outcome.add(EDITIONS, pl.DataFrame([edition]))
        outcome.add(CELLS, self.cells)
        for name, table in spec.tables.items():
            declared = Table(
                name=stored_name(self.id, name),
                description=table.description,
                columns=tidy_columns(table),
                key=("cell",),  # not the table's own keys, which a filing may print twice
            )
            outcome.add(declared, self.tables[name])

    @classmethod
    def restore(cls, manual_id: str, fetch: Callable[[str], pl.DataFrame]) -> "Manual":
        """A stored manual, given a function that fetches a warehouse table by name."""
        spec = ManualSpec.model_validate_json(fetch(EDITIONS.name).filter(manual=manual_id)["spec"].item())
        return cls(manual_id, spec, {name: fetch(stored_name(manual_id, name)) for name in spec.tables})


def _span(pages: pl.Expr) -> pl.Expr:
    first, last = pages.min(), pages.max()
    return (
        pl.when(first == last)
        .then(pl.format("page {}", first))
        .otherwise(pl.format("pages {}-{}", first, last))
    )


def stored_name(manual_id: str, table: str) -> str:
    """A manual's table in the warehouse."""
    return f"manual_{identifier(manual_id)}.{table}"
