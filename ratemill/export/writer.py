"""A workbook under construction: its sheets' names, its formats, and cells that never turn into formulas."""

import re
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Any

import xlsxwriter

from ratemill import formatting as fmt
from ratemill.errors import RatemillError

MOST_CHARACTERS = 32_767  # in an Excel cell
_MOST_NAME_CHARACTERS = 31  # in a sheet's name
_FIRST_YEAR = 1900  # an earlier date is written as text
HEADER = {"bold": True, "bg_color": "#1F3A5F", "font_color": "#FFFFFF", "text_wrap": True, "valign": "top"}


class WorkbookWriter:
    def __init__(self, path: Path) -> None:
        options = {
            "constant_memory": True,
            "nan_inf_to_errors": True,
            "remove_timezone": True,
            "use_zip64": True,
        }
        self.workbook = xlsxwriter.Workbook(path, options)
        self._formats: dict[tuple[tuple[str, Any], ...], Any] = {}
        self._names: set[str] = set()

    def sheet(self, title: str) -> Any:
        """A new sheet, under the nearest name that Excel allows and no other sheet has."""
        name = base = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", "_", title)[:_MOST_NAME_CHARACTERS] or "_"
        number = 1
        while name.casefold() in self._names:
            number += 1
            suffix = f" ({number})"
            name = base[: _MOST_NAME_CHARACTERS - len(suffix)] + suffix
        self._names.add(name.casefold())
        return self.workbook.add_worksheet(name)

    def format(self, **properties: Any) -> Any:
        key = tuple(properties.items())
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format(properties)
        return self._formats[key]

    def header(self, sheet: Any, row: int, titles: list[str]) -> None:
        for place, title in enumerate(titles):
            sheet.write_string(row, place, title, self.format(**HEADER))
        sheet.freeze_panes(row + 1, 0)

    def write(self, sheet: Any, row: int, column: int, value: Any, style: Any = None) -> None:
        if value is None:
            sheet.write_blank(row, column, None, style)
        elif isinstance(value, bool):
            sheet.write_boolean(row, column, value, style)
        elif isinstance(value, int | float | Decimal):
            sheet.write_number(row, column, value, style)
        elif isinstance(value, date) and value.year >= _FIRST_YEAR:
            pattern = "yyyy-mm-dd hh:mm:ss" if isinstance(value, datetime) else "yyyy-mm-dd"
            sheet.write_datetime(row, column, value, style or self.format(num_format=pattern))
        elif len(str(value)) > MOST_CHARACTERS:
            raise RatemillError(
                f"{sheet.name} row {row + 1} holds more than the {fmt.number(MOST_CHARACTERS)} characters of "
                "an Excel cell: use --format csv or parquet, or choose other tables with --table"
            )
        else:
            sheet.write_string(row, column, str(value), style)
