"""Put the words of a file's titles and footnotes in its ledger, where they cannot be about a person."""

import re
from collections.abc import Iterable, Iterator

from ratemill import formatting as fmt
from ratemill.inputs.beside import subjects
from ratemill.inputs.beside.layout import Layout
from ratemill.inputs.checks.repeats import names_person
from ratemill.ledger import LedgerEntry

_PERSONAL = re.compile(
    r"(?i)\b(?:claimant|patient|diagnos\w+|laser\w*|ssn|dob|born|mrs?|ms|member (?:id|no|#))\b"
    r"|\d{3}-?\d\d-?\d{4}"
)
"""A note in a file of groups may still speak of one person."""


def with_words(layout: Layout, ledger: Iterable[LedgerEntry]) -> Iterator[LedgerEntry]:
    above, below = _notes(layout)
    for entry in ledger:
        name = (entry.name or "") if entry.part == "rows" else ""
        texts = above if name.startswith("above the header") else below * name.startswith("note below")
        said = fmt.first_few([f"'{fmt.clipped(text)}'" for text in texts])
        yield entry.model_copy(update={"detail": f"{entry.detail} ({said})"}) if texts else entry


def _notes(layout: Layout) -> tuple[list[str], list[str]]:
    """The titles and the footnotes. A file that names people, or holds a private column, gives neither."""
    sheet, table = layout.sheet, layout.table
    unread = (each for place, each in enumerate(sheet.headers) if place not in layout.places.values())
    if table.private & {*layout.places} or subjects.is_of_claims(table) or any(map(names_person, unread)):
        return [], []
    notes = [
        (int(each.place[4:]), each.text)
        for each in sheet.remarks
        if re.fullmatch(r"row \d+", each.place) and not _PERSONAL.search(each.text)
    ]
    above = [text for row, text in notes if row <= len(sheet.titles)]
    below = [text for row, text in notes if row > len(sheet.titles)]
    return above, [text for text in below if not _is_total(text)]


def _is_total(text: str) -> bool:
    return bool(re.match(r"(?i)\W*(?:grand )?totals?\b\W*[-\d\W]*$", text))
