"""Made-up workbooks, drawn as text."""

import re
from datetime import date
from pathlib import Path
from textwrap import dedent

import openpyxl
from openpyxl.styles import Font


def workbook(path: Path, sheets: dict[str, str], change=lambda book: None) -> Path:
    """Cells stand between bars. `*` makes one bold, `<` merges it leftward and `^` upward.

    A number is stored as one, in the format in which it is drawn. `change` may alter the book.
    """
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, drawing in sheets.items():
        sheet, merges = book.create_sheet(name), {}
        for row, line in enumerate(dedent(drawing).strip("\n").splitlines(), 1):
            for column, text in enumerate((each.strip() for each in line.split("|")), 1):
                if text in ("<", "^"):
                    before = (row, column - 1) if text == "<" else (row - 1, column)
                    merges[row, column] = merges.get(before, before)
                elif text:
                    cell = sheet.cell(row, column)
                    cell.value, cell.number_format = _typed(text.removesuffix("*"))
                    cell.font = Font(bold=text.endswith("*"))
        for (top, left), (bottom, right) in {first: last for last, first in merges.items()}.items():
            sheet.merge_cells(start_row=top, start_column=left, end_row=bottom, end_column=right)
    change(book)
    path.parent.mkdir(parents=True, exist_ok=True)
    book.save(path)
    return path


def _typed(text: str) -> tuple[object, str]:
    if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
        return date.fromisoformat(text), "yyyy-mm-dd"
    if not (found := re.fullmatch(r"(\$?)((?:0|[1-9][\d,]*)(\.\d+)?)(%?)", text)):
        return text, "General"
    dollar, digits, decimals, percent = found.groups("")
    code = ("#,##0" if "," in digits else "0") + re.sub(r"\d", "0", decimals) + percent
    number = float(digits.replace(",", "")) / (100 if percent else 1)
    return number, "General" if code == "0" and not dollar else '"$"' * bool(dollar) + code
