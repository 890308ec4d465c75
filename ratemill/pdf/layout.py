"""Find one page's tables: ruled ones from their rules, the rest from the alignment of their words."""
# mypy: disable-error-code="attr-defined,type-var"

from dataclasses import dataclass
from itertools import groupby

from pdfplumber.page import Page
from pdfplumber.table import Table as RuledTable
from pdfplumber.utils import cluster_objects

from ratemill.pdf.model import Box, Cell, Table, Text

MARGIN = 0.066


@dataclass
class Phrase:
    text: str
    box: Box
    size: float
    bold: bool

    @property
    def centre(self) -> float:
        return (self.box.x0 + self.box.x1) / 2


def _join(parts: list[Phrase]) -> Phrase:
    x0, top, x1, bottom = zip(*(part.box for part in parts), strict=True)
    box = Box(min(x0), min(top), max(x1), max(bottom))
    return Phrase(" ".join(part.text for part in parts), box, parts[0].size, parts[0].bold)


def _cell(parts: list[Phrase], span: int = 1) -> Cell:
    return Cell(_join(parts).text, _join(parts).box, span) if parts else Cell()


def _inside(word: Phrase, box: tuple[float, float, float, float]) -> bool:
    return box[0] <= word.centre < box[2] and box[1] <= (word.box.top + word.box.bottom) / 2 < box[3]


def blocks(page: Page) -> tuple[Text | Table, ...]:
    words = [
        Phrase(
            w["text"],
            Box(w["x0"], w["top"], w["x1"], w["bottom"]),
            round(w["size"], 1),
            "Bold" in w["fontname"],
        )
        for w in page.extract_words(x_tolerance=1.5, extra_attrs=["size", "fontname"])
        if MARGIN < w["top"] / page.height < 1 - MARGIN
    ]
    found: list[tuple[float, Text | Table]] = []
    for ruled in page.find_tables():
        found.append((ruled.bbox[1], _ruled(page.page_number, ruled, words)))
        words = [word for word in words if not _inside(word, ruled.bbox)]
    lines = [_phrases(line) for line in cluster_objects(words, lambda word: word.box.top, 2)]
    runs: list[list[list[Phrase]]] = []
    for line in lines:
        last = runs[-1][-1][0] if runs else None
        if last and last.size == line[0].size and line[0].box.top - last.box.bottom < 1.3 * last.size:
            runs[-1].append(line)
        else:
            runs.append([line])
    for run in runs:
        if any(len(line) > 1 and not line[0].bold for line in run):
            found.append((run[0][0].box.top, _unruled(page.page_number, run)))
        else:
            found += [(line[0].box.top, Text(_join(line).text, _join(line).box)) for line in run]
    return tuple(block for _, block in sorted(found, key=lambda pair: pair[0]))


def _phrases(line: list[Phrase]) -> list[Phrase]:
    groups: list[list[Phrase]] = []
    for word in sorted(line, key=lambda word: word.box.x0):
        if groups and word.box.x0 - groups[-1][-1].box.x1 < 0.45 * word.size:
            groups[-1].append(word)
        else:
            groups.append([word])
    return [_join(group) for group in groups]


def _ruled(number: int, table: RuledTable, words: list[Phrase]) -> Table:
    edges = sorted({cell[0] for cell in table.cells})
    rows, bold = [], []
    for row in table.rows:
        near = [word for word in words if row.bbox[1] <= word.box.top + 2 < row.bbox[3]]
        spans = [sum(box[0] <= x < box[2] - 1 for x in edges) if box else 1 for box in row.cells]
        near = [word for word in near if any(box and _inside(word, box) for box in row.cells)]
        lines = cluster_objects(near, lambda word: word.box.top, 2)
        bands: list[list[Phrase]] = [near]
        if not all(word.bold for word in near):
            bands = []
            for line in lines:
                whole = sum(any(box and _inside(w, box) for w in line) for box in row.cells) > 1
                if (
                    bands
                    and not whole
                    and line[0].box.top - max(w.box.bottom for w in bands[-1]) < 0.2 * line[0].size
                ):
                    bands[-1] += line
                else:
                    bands.append(list(line))
        for band in bands:
            parts = [[word for word in band if box and _inside(word, box)] for box in row.cells]
            rows.append(tuple(map(_cell, parts, spans)))
            bold.append(all(word.bold for part in parts for word in part))
    return Table(number, tuple(rows), [*bold, False].index(False))


def _unruled(number: int, lines: list[list[Phrase]]) -> Table:
    start = next(i for i, line in enumerate(lines) if len(line) > 1 and not line[0].bold)
    while start and (
        not lines[start - 1][0].bold or (len(lines[start - 1]) == 1 and lines[start - 1][0].box.x0 < 50)
    ):
        start -= 1
    head, body = lines[:start], lines[start:]
    width = max(map(len, body))
    full = [line for line in body if len(line) == width]
    columns = [_join([line[i] for line in full]) for i in range(width)]

    def nearest(phrase: Phrase) -> int:
        return min(
            range(width),
            key=lambda i: max(columns[i].box.x0 - phrase.box.x1, phrase.box.x0 - columns[i].box.x1),
        )

    rows: list[list[Phrase]] = []
    for line in body:
        if (
            rows
            and len(line) == 1
            and nearest(line[0])
            and line[0].box.top - max(p.box.bottom for p in rows[-1]) < 0.3 * line[0].size
        ):
            rows[-1] += line
        else:
            rows.append(list(line))
    grid = [tuple(_cell([p for p in row if nearest(p) == i]) for i in range(width)) for row in rows]
    header = _header(head, width)
    return Table(number, (*header, *grid), len(header))


def _header(lines: list[list[Phrase]], width: int) -> list[tuple[Cell, ...]]:
    """Stack phrases that share a centre; a stack with others under it spans them."""
    stacks: list[list[Phrase]] = []
    for phrase in (phrase for line in lines for phrase in line):
        stack = next((s for s in stacks if abs(s[0].centre - phrase.centre) < 1.5), None)
        if stack:
            stack.append(phrase)
        else:
            stacks.append([phrase])
    labels = sorted(map(_join, stacks), key=lambda label: label.centre)
    leaves = sorted(
        sorted(labels, key=lambda label: -label.box.bottom)[:width], key=lambda label: label.centre
    )
    if len(labels) > width:
        leaves = [
            labels[0],
            *sorted(sorted(labels[1:], key=lambda x: -x.box.top)[: width - 1], key=lambda x: x.centre),
        ]
    upper = [label for label in labels if label not in leaves]
    lower = (*[Cell()] * (width - len(leaves)), *(_cell([leaf]) for leaf in leaves))
    if not upper:
        return [lower] if leaves else []
    top = [Cell()] * width
    share = (width - 1) // len(upper)
    for index, _ in groupby(range(len(upper))):
        top[1 + index * share] = _cell([upper[index]], share)
    return [tuple(top), lower]
