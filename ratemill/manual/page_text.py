"""A page's lines of text, and whether each stands above its tables or below them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

from ratemill import pdf
from ratemill.manual import printed

_CLOSE = 0.7  # how alike a pattern and a line must be, as difflib measures it
_NOTE = re.compile(r"\s*(?:[*†‡]{1,3}[^*].*[^*]$|[¹²³⁴-⁹]|notes? ?\d? ?:)", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Line:
    text: str
    page: int
    is_foot: bool = False
    """It stands below the last table of its page."""
    is_note: bool = False
    """It is part of a marked footnote, below a table of its page."""
    box: pdf.Box | None = None

    @property
    def is_sentence(self) -> bool:
        return self.text.endswith(".")


def in_order(page: pdf.Page) -> Iterator[Line | pdf.Table]:
    """The page's blocks, without its margins."""
    places = [at for at, block in enumerate(page.blocks) if isinstance(block, pdf.Table)] or [
        len(page.blocks)
    ]
    note_is_open = False
    for at, block in enumerate(page.blocks):
        if isinstance(block, pdf.Table):
            note_is_open = False
            yield block
            continue
        runs_on = note_is_open and (block.text[:1].islower() or block.text.endswith("."))
        is_note = at > places[0] and (runs_on or bool(_NOTE.match(block.text)))
        note_is_open = is_note and not block.text.endswith(".")
        yield Line(printed.plain(block.text), page.number, at > places[-1], is_note, block.box)


def lines_of(page: pdf.Page) -> list[Line]:
    """All of its text outside tables, margins included."""
    head, foot = _margins(page)
    return [*head, *(each for each in in_order(page) if isinstance(each, Line)), *foot]


def running_head(page: pdf.Page) -> list[Line]:
    return _margins(page)[0]


def footer(page: pdf.Page) -> list[Line]:
    """All that stands below its last table."""
    return [line for line in lines_of(page) if line.is_foot]


def _margins(page: pdf.Page) -> tuple[list[Line], list[Line]]:
    """Those above all else on the page, and the rest."""
    boxes = (
        box
        for block in page.blocks
        for box in ([block.box] if isinstance(block, pdf.Text) else [cell.box for cell in block.rows[0]])
    )
    top = min((box.top for box in boxes if box), default=0)
    lines = [Line(printed.plain(each.text), page.number, each.box.top > top) for each in page.margins]
    return [line for line in lines if not line.is_foot], [line for line in lines if line.is_foot]


def closest_line(pattern: str, texts: Sequence[str]) -> str:
    """The tail of a message about a pattern that matches nothing: the line that is most like it, if any is.

    A line may be much longer than the pattern, so each run of as many words is compared.
    """
    words = re.sub(r"\\[a-zA-Z]|\[[^\]]*\]|\{[^}]*\}|[\\^$()?*+|]", "", pattern).casefold().split()
    parts: dict[str, str] = {}
    for line in dict.fromkeys(line for text in texts for line in text.splitlines()):
        own = line.casefold().split()
        parts |= {" ".join(own[at : at + len(words)]): line for at in range(len(own))} | {" ".join(own): line}
    close = get_close_matches(" ".join(words), parts, n=1, cutoff=_CLOSE)
    return f"; did you mean '{parts[close[0]]}'?" if close else ""
