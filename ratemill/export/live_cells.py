"""Where a live worksheet's cells go: down the main sheet, or across a roll-up's."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from xlsxwriter.utility import quote_sheetname, xl_rowcol_to_cell

from ratemill.errors import RatemillError
from ratemill.export.terms import Kind
from ratemill.export.writer import WorkbookWriter
from ratemill.inputs.dates import EXCEL_EPOCH

_EXCEL_COLUMNS = 16_384
DATE_PATTERN = "yyyy-mm-dd"
GREY = "#566070"


@dataclass(frozen=True)
class LiveCell:
    sheet: "LiveSheet"
    row: int
    column: int

    def address(self, seen_from: "LiveSheet") -> str:
        cell: str = xl_rowcol_to_cell(self.row, self.column, col_abs=self.column >= self.sheet.spare_from)
        return cell if self.sheet is seen_from else f"{quote_sheetname(self.sheet.name)}!{cell}"

    def through(self, last: "LiveCell", seen_from: "LiveSheet") -> str:
        return f"{self.address(seen_from)}:{last.address(last.sheet)}"

    def plain(self, value: Any, **style: Any) -> None:
        style |= {"num_format": DATE_PATTERN} if isinstance(value, date) else {}
        self._put(self.sheet.writer.write, value, style)

    def given(self, value: Any, kind: Kind) -> None:
        """A blue cell, for the user to change."""
        pattern = {"date": DATE_PATTERN, "text": "@"}.get(kind, "General")
        style = {"font_color": "#0B57D0", "align": "right", "num_format": pattern}
        self._put(self.sheet.writer.write, value, style)

    def formula(self, text: str, value: Any = None, pattern: str = "General", **style: Any) -> None:
        """`value` is shown by programs that do not calculate."""
        if isinstance(value, date):
            value = (value - EXCEL_EPOCH).days

        def write(sheet: Any, row: int, column: int, stored: Any, look: Any) -> None:
            sheet.write_formula(row, column, "=" + text, look, "" if stored is None else stored)

        self._put(write, value, {"num_format": pattern, "align": "right"} | style)

    def _put(self, write: Callable[..., None], value: Any, style: dict[str, Any]) -> None:
        look = self.sheet.writer.format(**style)
        self.sheet.waiting[self.row].append(
            lambda: write(self.sheet.sheet, self.row, self.column, value, look)
        )


@dataclass(eq=False)
class LiveSheet:
    """A sheet whose cells may be filled in any order. The writer takes them only row by row."""

    writer: WorkbookWriter
    sheet: Any
    row: int
    """The last that is in use."""
    spare_from: int
    """The columns from here on are hidden. They hold the parts of long formulas."""
    waiting: defaultdict[int, list[Callable[[], None]]] = field(default_factory=lambda: defaultdict(list))
    _spare: dict[int, dict[str, LiveCell]] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return str(self.sheet.name)

    def cell(self, column: int) -> LiveCell:
        if column >= _EXCEL_COLUMNS:
            raise RatemillError(
                f"the live worksheet {self.name} needs more columns than Excel has: "
                "split its longest formulas into steps, or use --format csv or parquet"
            )
        return LiveCell(self, self.row, column)

    def hold(self, formula: str) -> str:
        return self.held_cell(formula).address(self)

    def held_cell(self, formula: str) -> LiveCell:
        """A spare cell of the current row, with this formula."""
        held = self._spare.setdefault(self.row, {})
        if formula not in held:
            cell = self.cell(self.spare_from + len(held))
            cell.formula(formula)
            held[formula] = cell
        return held[formula]

    def flush(self) -> None:
        if spare := max(map(len, self._spare.values()), default=0):
            hidden = {"hidden": True, "level": 1}
            self.sheet.set_column(self.spare_from, self.spare_from + spare - 1, None, None, hidden)
        for row in sorted(self.waiting):
            for write in self.waiting.pop(row):
                write()
