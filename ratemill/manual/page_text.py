"""A page's lines of text, and whether each stands above its tables or below them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

from ratemill import pdf
from ratemill.manual import printed

_CLOSE = 0.7  # how alike a pattern and a line must be, as difflib measures it
_NOTE = re.compile(r"\s*(?:[*†‡]{1,3}[^*].*[^*]$|[¹²³⁴-⁹]|notes? ?\d? ?:)", re.IGNORECASE)
_PAGE_NUMBER = re.compile(r"^page \d+\b|\bpage \d+(?: of \d+)?$", re.IGNORECASE)
_FOOTER_GAP_LINES = 8  # a page's last line is its footer if this many would fit above it
_LOWER_CASE_WORD = re.compile(r"(?<!\S)(?!(?:and|or|of|for|the|to)\b)[a-z]{2,}\b")


@dataclass(frozen=True, slots=True)
class Line:
    text: str
    page: int
    is_foot: bool = False
    """It stands below the last table of its page."""
    is_note: bool = False
    """It is part of a marked footnote, below a table of its page."""
    box: pdf.Box | None = None
    is_footer: bool = False
    """It ends a page that has a table, and stands far below the rest or has a page number."""
    is_echo: bool = False
    """It stands below its page's tables, and repeats a line above them."""

    @property
    def is_aside(self) -> bool:
        return self.is_note or self.is_footer

    @property
    def is_sentence(self) -> bool:
        return self.text.endswith(".")

    @property
    def is_prose(self) -> bool:
        """It has a word that a heading would give a capital."""
        return bool(_LOWER_CASE_WORD.search(self.text))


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
        is_foot = at > places[-1]
        is_footer = is_foot and not is_note and block is page.blocks[-1] and _is_footer(block, page)
        is_echo = is_foot and any(
            isinstance(each, pdf.Text) and each.text == block.text for each in page.blocks[: places[-1]]
        )
        yield Line(printed.plain(block.text), page.number, is_foot, is_note, block.box, is_footer, is_echo)


def _is_footer(last: pdf.Text, page: pdf.Page) -> bool:
    above = page.blocks[-2]
    boxes = [above.box] if isinstance(above, pdf.Text) else [cell.box for row in above.rows for cell in row]
    gap = last.box.top - max((box.bottom for box in boxes if box), default=last.box.top)
    is_apart = not page.sheet and gap > _FOOTER_GAP_LINES * (last.box.bottom - last.box.top)
    return is_apart or bool(_PAGE_NUMBER.search(last.text))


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
