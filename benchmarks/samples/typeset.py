"""Typeset headings and tables as a PDF, in looks that the reader was not built on."""

import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Literal, NamedTuple

from reportlab.lib.pagesizes import A4, A5, LEGAL, LETTER, landscape
from reportlab.lib.utils import simpleSplit
from reportlab.pdfbase.pdfmetrics import registerFont, stringWidth
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from ratemill import pdf

MARGIN = 64
registerFont(TTFont("Vera", "Vera.ttf"))
registerFont(TTFont("Vera-Bold", "VeraBd.ttf"))


@dataclass(frozen=True)
class Look:
    font: str = "Helvetica"
    size: float = 9
    rules: Literal["none", "grid", "open", "rows", "header", "bands", "invisible"] = "none"
    """`open` is a grid without its outer edges; `header` rules the top, the header's foot and the bottom."""
    figures: Literal["left", "centre", "right"] = "right"
    labels: Literal["left", "centre", "right"] = "centre"
    """The alignment of the header."""
    drop: float = 0
    """Where a short cell stands in a tall row: 0 at the top, 1 at the bottom."""
    bold_header: bool = True
    repeat_header: bool = True
    gutter: float = 1.4
    padding: float = 0.35
    """`gutter` and `padding` are the ems between columns and between rows."""
    detached_dollar: bool = False
    by_line: bool = False
    """Draw line by line, as a report printer does, rather than cell by cell."""
    page: tuple[float, float] = LETTER
    sideways: bool = False
    """Turn the content a quarter on its page."""


LOOKS = {
    "ledger": Look("Times-Roman", 10, "rows", labels="right", drop=1, detached_dollar=True, page=A4),
    "banded": Look("Vera", 7.5, "bands", "centre", drop=0.5, repeat_header=False, padding=0.6),
    "typed": Look(
        "Courier", 8, "header", bold_header=False, by_line=True, gutter=1.8, page=landscape(LETTER)
    ),
    "bare": Look("Helvetica", 8, "invisible", gutter=0.9, repeat_header=False, page=LEGAL),
    "sideways": Look("Times-Roman", 11, "open", "left", "left", page=landscape(A4), sideways=True),
    "pocket": Look("Helvetica", 7, "none", drop=0.5, page=landscape(A5)),
}


@dataclass
class PrintedTable:
    rows: list[list[str]]
    header_rows: int = 1
    spans: dict[tuple[int, int], int] = field(default_factory=dict)
    """The columns that a header cell covers, by its row and column."""

    @cached_property
    def text_columns(self) -> set[int]:
        """The columns of words rather than figures."""
        rows = [row for row in self.rows[self.header_rows :] if any(row[1:])]
        return {at for row in rows for at, text in enumerate(row) if sum(map(str.isalpha, text)) > 4}


def content(document: pdf.Document) -> list[str | PrintedTable]:
    """A document's headings and tables, with the parts of each table joined."""
    found: list[str | PrintedTable] = []
    for page in document.pages:
        for block in page.blocks:
            if isinstance(block, pdf.Text):
                found.append(_printable(block.text))
                continue
            rows, depth = [[_printable(cell.text) for cell in row] for row in block.rows], block.header_rows
            last = found[-1] if found else None
            continues = isinstance(last, PrintedTable) and len(last.rows[0]) == len(rows[0])
            if continues and rows[:depth] == last.rows[:depth] and (block is page.blocks[0] or not depth):
                last.rows += rows[depth:]
            else:
                header = enumerate(block.rows[:depth])
                spans = {
                    (r, c): cell.span for r, row in header for c, cell in enumerate(row) if cell.span > 1
                }
                found.append(PrintedTable(rows, depth, spans))
    return found


def _printable(text: str) -> str:
    """In the letters that the standard fonts have."""
    return unicodedata.normalize("NFKC", text).replace("−", "-").encode("cp1252", "replace").decode("cp1252")


def typeset(blocks: Sequence[str | PrintedTable], look: Look, path: Path) -> Path:
    typesetter = _Typesetter(look, path)
    for block in blocks:
        if isinstance(block, str):
            typesetter.heading(block)
        else:
            typesetter.table(block)
    typesetter.canvas.save()
    return path


class _Cell(NamedTuple):
    left: float
    right: float
    span: int
    lines: list[str]
    font: str
    align: str


class _Typesetter:
    def __init__(self, look: Look, path: Path) -> None:
        self.look, self.bold = look, look.font.removesuffix("-Roman") + "-Bold"
        self.width, self.height = look.page
        self.canvas = Canvas(str(path), look.page[::-1] if look.sideways else look.page, invariant=True)
        self.begin_page()

    def begin_page(self) -> None:
        if self.look.sideways:
            self.canvas.translate(self.height, 0)
            self.canvas.rotate(90)
        self.canvas.setFont(self.look.font, self.look.size)
        self.canvas.drawString(MARGIN, self.height - 32, "Rate manual, typeset again")
        self.canvas.drawRightString(self.width - MARGIN, 28, f"- {self.canvas.getPageNumber()} -")
        self.canvas.setLineWidth(0.4)
        self.y = self.height - MARGIN

    def make_room(self, height: float) -> bool:
        """Start a new page if this one lacks the room, and say whether it had it."""
        if self.y - height >= MARGIN:
            return True
        self.canvas.showPage()
        self.begin_page()
        return False

    def heading(self, text: str) -> None:
        size = self.look.size + 1
        for line in simpleSplit(text, self.bold, size, self.width - 2 * MARGIN):
            self.make_room(2 * size)
            self.canvas.setFont(self.bold, size)
            self.canvas.drawString(MARGIN, self.y - size, line)
            self.y -= 1.7 * size

    def table(self, table: PrintedTable) -> None:
        size, edges = self.measure(table)
        rows = [list(self.cells(table, index, size, edges)) for index in range(len(table.rows))]
        heights = [size * (1.15 * max(len(cell.lines) for cell in row) + self.look.padding) for row in rows]
        header = range(table.header_rows)
        self.make_room(sum(heights[: table.header_rows + 2]))
        for index in range(len(rows)):
            broke = not self.make_room(heights[index])
            for at in [*header, index] if broke and self.look.repeat_header else [index]:
                self.draw_rulings(table, at, rows[at], heights[at])
                self.draw_text(rows[at], heights[at], size, header=at in header)
        self.y -= 2.2 * self.look.size

    def measure(self, table: PrintedTable) -> tuple[float, list[float]]:
        """The largest type in which the table fits, and the edges of its columns."""
        ems = [1.0] * len(table.rows[0])
        for index, row in enumerate(table.rows):
            for at, text in enumerate(row):
                if text and (index, at) not in table.spans and not _is_section(table, index):
                    whole, word = (
                        stringWidth(part, self.bold, 1) for part in (text, max(text.split(), key=len))
                    )
                    wanted = min(whole, 7 if index < table.header_rows else 22)
                    ems[at] = max(
                        ems[at], wanted + self.look.detached_dollar * text.startswith("$"), word + 0.3
                    )
        size = min(self.look.size, (self.width - 2 * MARGIN) / sum(em + self.look.gutter for em in ems))
        edges = [float(MARGIN)]
        for em in ems:
            edges.append(edges[-1] + size * (em + self.look.gutter))
        return size, edges

    def cells(self, table: PrintedTable, index: int, size: float, edges: list[float]) -> Iterator[_Cell]:
        look, row, at = self.look, table.rows[index], 0
        header, section = index < table.header_rows, _is_section(table, index)
        while at < len(row):
            span = len(row) if section else table.spans.get((index, at), 1)
            font = self.bold if look.bold_header and (header or section) else look.font
            left, right = edges[at], edges[at + span]
            lines = simpleSplit(row[at], font, size, right - left - look.gutter * size + 0.01) or [""]
            align = "left" if section or at in table.text_columns else look.figures
            if header:
                align = "centre" if span > 1 else look.labels
            yield _Cell(left, right, span, lines, font, align)
            at += span

    def draw_rulings(self, table: PrintedTable, index: int, cells: list[_Cell], height: float) -> None:
        canvas, rules, top, bottom = self.canvas, self.look.rules, self.y, self.y - height
        left, right, last = cells[0].left, cells[-1].right, index == len(table.rows) - 1
        in_header = index < table.header_rows
        canvas.setStrokeGray(1 if rules == "invisible" else 0)
        if rules == "bands" and (in_header or (index - table.header_rows) % 2):
            canvas.setFillGray(0.75 if in_header else 0.92)
            canvas.rect(left, bottom, right - left, height, stroke=0, fill=1)
            canvas.setFillGray(0)
        if rules in ("grid", "open", "invisible"):
            for x in [cell.left for cell in cells[1:]] + ([] if rules == "open" else [left, right]):
                canvas.line(x, top, x, bottom)
        if not index and rules in ("grid", "rows", "header", "invisible"):
            canvas.line(left, top, right, top)
        if index < table.header_rows - 1:
            inset = 3 if rules in ("rows", "header") else 0
            for cell in cells:
                if cell.span > 1 and rules not in ("none", "bands"):
                    canvas.line(cell.left + inset, bottom, cell.right - inset, bottom)
        elif {"none": False, "bands": False, "open": not last, "header": in_header or last}.get(rules, True):
            canvas.line(left, bottom, right, bottom)

    def draw_text(self, cells: list[_Cell], height: float, size: float, *, header: bool) -> None:
        look, pieces = self.look, []
        for left, right, _, lines, font, align in cells:
            left, right = left + look.gutter * size / 2, right - look.gutter * size / 2
            spare = height - size * (1.15 * len(lines) + look.padding)
            y = self.y - spare * look.drop - size * (look.padding / 2 + 0.85)
            for line in lines:
                if look.detached_dollar and not header and line.count("$") == 1 and _is_amount(line):
                    pieces.append((left, y, "$", font))
                    line, align = line[1:].strip(), "right"
                slack = right - left - stringWidth(line, font, size)
                pieces.append((left + slack * {"left": 0, "centre": 0.5, "right": 1}[align], y, line, font))
                y -= 1.15 * size
        for x, y, text, font in sorted(pieces, key=lambda piece: -piece[1]) if look.by_line else pieces:
            if text:
                self.canvas.setFont(font, size)
                self.canvas.drawString(x, y, text)
        self.y -= height


def _is_amount(text: str) -> bool:
    return text[0] == "$" and text[1:].strip().replace(",", "").replace(".", "").isdigit()


def _is_section(table: PrintedTable, index: int) -> bool:
    return index >= table.header_rows and bool(table.rows[index][0]) and not any(table.rows[index][1:])
