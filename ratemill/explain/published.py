"""Rate a group again from the inputs and manuals that the published run stored."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any

import polars as pl

from ratemill import formatting as fmt
from ratemill.errors import RatemillError
from ratemill.explain.claims import ClaimsTable, claims_behind
from ratemill.inputs import ROW
from ratemill.inputs.parts import PartNames
from ratemill.manual import Manual, ManualSpec
from ratemill.manual.model import EDITIONS, filing_path
from ratemill.manual.worksheet_spec import children_of
from ratemill.rating.results import rated_results, stored_specs
from ratemill.rating.stored import INPUT_PARTS
from ratemill.schema import quoted
from ratemill.warehouse.database import Database, column_of
from ratemill.warehouse.snapshot import Snapshot
from ratemill.worksheet.trace import Trace, trace

_SAME_RESULT = 1e-9  # relative; sums may differ by this much when their terms are added in another order


@dataclass(frozen=True)
class Explanation:
    id: str
    manual: Manual
    worksheet: str
    given: dict[str, Any]
    """The input row; a blank is None."""
    trace: Trace
    published: dict[str, Any]
    """The row of results in the warehouse."""
    cells: dict[int, dict[str, Any]]
    """Rows of `manual.cells`, by cell, for those that the row used."""
    parts: PartNames = field(default_factory=PartNames)
    """The files of the inputs that came in parts."""
    claims: Sequence[ClaimsTable] = ()

    @property
    def title(self) -> str:
        return f"{self.id}: {self.manual.spec.line}, {self.worksheet} worksheet, under {self.manual.id}"

    @property
    def doubts(self) -> list[str]:
        """The reader's open doubts about the cells that the row used, each once for its table and page."""
        found: dict[tuple[str, str, str], list[str]] = {}
        for number, cell in sorted(self.cells.items()):
            if reason := cell.get("doubt"):  # which earlier versions did not store
                table = cell["table_name"]
                record = self.manual.tables[table].row(by_predicate=pl.col("cell") == number, named=True)
                found.setdefault((table, self.manual.citation(table, record), reason), []).append(
                    cell["printed"]
                )
        return [
            f"{fmt.first_few(texts)} ({table}, {place}): {why}"
            for (table, place, why), texts in found.items()
        ]

    @property
    def disagreements(self) -> list[str]:
        """Results that this version of ratemill computes differently from the one that published them."""
        found = [self.trace.fault] if self.trace.fault else []
        for name, now in self.trace.outputs.items():
            then = self.published[name]
            if now != then and not (
                isinstance(now, float) and then is not None and abs(now - then) <= _SAME_RESULT * abs(now)
            ):
                found.append(f"{name} was published as {then}, and is now computed as {now}")
        return found


class Published:
    """The current run of an open warehouse."""

    def __init__(self, db: Database) -> None:
        self.db = db
        self.as_of: date = column_of(db, "SELECT as_of FROM audit.current_run")[0]
        self._stored = Snapshot(db, self.as_of)
        self._found: dict[tuple[str, str], pl.DataFrame] = {}

    @cached_property
    def specs(self) -> dict[str, ManualSpec]:
        if EDITIONS.name not in self._stored.tables:
            return {}
        return stored_specs(self._stored.fetch(EDITIONS.name).select("manual", "spec").iter_rows())

    def filing_hashes(self, explanations: Iterable[Explanation]) -> dict[str, str]:
        """The SHA-256 of each PDF that prints a cell of theirs, by `MANUAL/NAME`."""
        hashes: dict[str, str] = json.loads(column_of(self.db, "SELECT inputs FROM audit.current_run")[0])
        cells = (cell for each in explanations for cell in each.cells.values() if cell["x0"] is not None)
        names = {filing_path(cell["manual"], cell.get("filing")) for cell in cells}
        return {name: digest for name in names if (digest := hashes.get(f"manuals/{name}"))}

    def rated(self) -> Iterator[tuple[str, str, str, str]]:
        """Manual, worksheet, table of results and its id column, for each worksheet that was run."""
        for each in rated_results(self.specs):
            if each.table in self._stored.tables:
                yield each.manual, each.worksheet, each.table, each.id

    def first_groups(self) -> list[tuple[str, str | None]]:
        """The first id that each worksheet on `groups` rated, with that worksheet."""
        return [
            (row_id, name)
            for manual, name, table, key in self.rated()
            if self.specs[manual].worksheets[name].input == "groups"
            for row_id in column_of(
                self.db,
                f"SELECT CAST({quoted(key)} AS VARCHAR) FROM {quoted(table)} WHERE manual = ? LIMIT 1",
                manual,
            )
        ]

    def worksheets(self, row_id: str) -> dict[str, bool]:
        """The worksheets that rated an id, those on `groups` first, and whether each builds on another."""
        found = {}
        for manual, name, table, key in self.rated():
            if self._rows(table, key, row_id).filter(manual=manual).height:
                found[name] = self.specs[manual].worksheets[name].input or "", self.specs[manual]
        ordered = sorted(found.items(), key=lambda each: each[1][0] != "groups")
        return {name: bool(spec.inputs[source].refers) for name, (source, spec) in ordered}

    def explain(self, row_id: str, worksheet: str | None = None) -> list[Explanation]:
        """The worksheet named, or else each that rated the id in its own right. None is an error."""
        wanted = (
            [worksheet]
            if worksheet
            else [name for name, builds in self.worksheets(row_id).items() if not builds]
        )
        found = [
            explanation
            for each in wanted or self.worksheets(row_id)
            for manual, name, table, key in self.rated()
            if name == each
            for explanation in self._explain(row_id, manual, name, self._rows(table, key, row_id))
        ]
        if not found:
            rejects = self.rejects(row_id)
            scope = f" on the worksheet {worksheet}" if worksheet else ""
            raise RatemillError(
                "\n".join([f"the run as of {self.as_of} did not rate '{row_id}'{scope}", *rejects])
            )
        return found

    def rejects(self, row_id: str) -> list[str]:
        query = (
            "SELECT format('{} row {}: {}', file, \"row\", reason) FROM audit.rejects WHERE id = ? LIMIT 10"
        )
        return column_of(self.db, query, row_id)

    def _explain(
        self, row_id: str, manual_id: str, worksheet: str, results: pl.DataFrame
    ) -> Iterator[Explanation]:
        results = results.filter(manual=manual_id)
        if results.is_empty():
            return
        manual = self._stored.manual(manual_id)
        line, inputs, source = (
            manual.spec.line,
            manual.spec.inputs,
            manual.spec.worksheets[worksheet].input or "",
        )
        for row in self._rows(f"{line}.{source}", inputs[source].id, row_id).sort(ROW).iter_slices(1):
            children = {
                child: rows.sort(ROW)
                for child in children_of(inputs, source)
                for parent in [str(row[inputs[inputs[child].parent or ""].id].item())]
                if (rows := self._rows(f"{line}.{child}", inputs[child].id, parent)).height
            }
            traced = trace(manual, worksheet, row, children)
            claims = claims_behind(self._stored, row_id, [f"{line}.{name}" for name in (source, *children)])
            options = [
                Explanation(
                    row_id,
                    manual,
                    worksheet,
                    row.row(0, named=True),
                    traced,
                    each,
                    self._cells(manual_id, traced),
                    self._parts(line, inputs),
                    claims,
                )
                for each in results.to_dicts()
            ]
            yield min(options, key=lambda each: len(each.disagreements))  # an input may repeat its id

    def _parts(self, line: str, inputs: Iterable[str]) -> PartNames:
        if INPUT_PARTS.name not in self._stored.tables:
            return PartNames()
        stored = self._stored.fetch(INPUT_PARTS.name).filter(line=line)
        return PartNames(dict(stored.select("part", "file").iter_rows()), set(inputs))

    def _rows(self, table: str, key: str, value: str) -> pl.DataFrame:
        if (table, value) not in self._found:
            rows = self._stored.rows(table, key, pl.Series([value]))
            self._found[table, value] = pl.DataFrame() if rows is None else rows
        return self._found[table, value]

    def _cells(self, manual_id: str, traced: Trace) -> dict[int, dict[str, Any]]:
        used = [manual_id, [-1, *traced.row.cells()]]
        cells = self.db.sql("FROM manual.cells WHERE manual = ? AND cell IN ?", params=used).pl()
        return {cell["cell"]: cell for cell in cells.to_dicts()}
