"""`find.title`: it may be stranded on the page before, but a footnote or a footer there is no title."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ratemill import pdf
from ratemill.manual.page_text import Line, footer
from ratemill.manual.table_spec import compiled

_CONTINUED = re.compile(r"\bcont(?:inued|'?d|\.)", re.IGNORECASE)


class Title(NamedTuple):
    fits: bool
    doubt: pdf.Doubt | None = None


def is_titled(lines: Sequence[Line], pattern: str) -> bool:
    """Whether the pattern matches outside footnotes and footers."""
    return _matches([line for line in lines if not line.is_aside], pattern)


def read_title(
    lines: Sequence[Line], page: pdf.Page | None, pattern: str, *, before: Title, is_printed: bool
) -> Title:
    """Whether the lines above a table on `page` title it.

    `before` is the answer for the table before. `is_printed` says that some table has the title outright.
    """
    if not _matches(lines, pattern):
        return Title(False)
    own = [line for line in lines if not (line.is_foot or line.is_aside)]
    if _matches(own, pattern) or not page:
        return Title(True)
    runs_on = not own or any(_CONTINUED.search(line.text) for line in own)
    if before.fits and (runs_on or _matches(footer(page), pattern)):
        return before
    if is_printed and not is_titled(lines, pattern):
        return Title(False)
    found = [line for line in lines if _matches([line], pattern)]
    if found and all(line.is_aside or line.is_sentence or (own and line.is_echo) for line in found):
        reason = (
            f"its title is matched only below the table before, on page {found[-1].page}, in what may be a "
            f"note or a footer: {found[-1].text!r}. If it is another table, narrow `find`"
        )
        return Title(True, pdf.Doubt("title_from_foot", reason))
    return Title(True)


def _matches(lines: Sequence[Line], pattern: str) -> bool:
    return bool(compiled(pattern).search("\n".join(line.text for line in lines)))
