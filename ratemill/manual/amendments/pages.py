"""An amendment's own pages: which of the inherited tables they print."""

from collections.abc import Collection, Mapping, Sequence
from itertools import combinations
from pathlib import Path

from ratemill.errors import ManualError
from ratemill.manual.amendments.cells import listed_homes, place_of
from ratemill.manual.amendments.spec import Replacement
from ratemill.manual.locate import Filing
from ratemill.manual.printed_values import PrintedValue
from ratemill.manual.stated import all_pieces
from ratemill.manual.table_spec import WORKBOOK_ENDINGS, Find, TableSpec

Cells = Mapping[str, Sequence[PrintedValue]]
"""By table."""


def as_reprinted(
    name: str, table: TableSpec, stated: Replacement | None, folder: Path, filings: Sequence[Filing]
) -> TableSpec | None:
    """An inherited table as the amendment's folder prints it. None if it does not."""
    defaults = stated.keys if stated else {}
    keys = {
        key: each.model_copy(update={"default": defaults[key]}) if key in defaults else each
        for key, each in table.keys.items()
    }
    table = table.model_copy(update={"keys": keys})
    find = table.find.model_copy(update={"pages": None})
    if not any(find.looks_in(each.name or "") for each in filings):
        find = find.model_copy(update={"filing": None})
    if stated and stated.find:
        find = stated.find.model_copy(update={"header": stated.find.header or table.find.header})
    if stated and stated.file:
        return table.model_copy(update={"find": find if stated.find else Find(), "file": stated.file})
    if table.file and find == Find():
        return table if stated or (folder / table.file).is_file() else None
    sought = table.model_copy(update={"find": find})
    holders = [
        each.name or "" for each in filings if (find != Find() or stated) and any(all_pieces(each, sought))
    ]
    by_place = table.find.pages or (find.before and not (find.after or find.title))
    if holders and by_place and not stated:
        raise ManualError(
            f"{folder / holders[0]} may hold the table {name}, but the earlier edition knows that table by "
            "its place, and not by its words alone. In manual.yaml, say where the amendment prints it, as "
            f"`replaces: {{{name}: {{find: {{pages: 1}}}}}}`, or else `replaces: {{{name}: nothing}}`"
        )
    # A table from a file stays one if it can, since its keys then default to the columns of their names.
    books = [each for each in holders if table.file and each.lower().endswith(WORKBOOK_ENDINGS)]
    file = table.file if table.file in books else next(iter(books), None)
    if file:
        return sought.model_copy(update={"file": file, "find": find.model_copy(update={"filing": None})})
    is_confirmed = stated or (holders and not table.file)
    return sought.model_copy(update={"file": None}) if is_confirmed else None


def refuse_shared_cells(new: Cells, old: Cells, stated: Collection[str]) -> None:
    """Two tables may not take the same new cell, unless they share cells in the earlier edition."""
    places = {name: {*map(place_of, values)} for name, values in new.items() if name in old}
    for one, other in combinations(places, 2):
        shared = [each for each in new[one] if place_of(each) in places[other] and each.cell.text]
        if (
            shared
            and not {one, other} <= {*stated}
            and {*map(place_of, old[one])}.isdisjoint(map(place_of, old[other]))
        ):
            raise ManualError(
                f"the tables {one} and {other} both fit {listed_homes(shared)}. In manual.yaml, say which "
                f"it is not, as `replaces: {{{other}: nothing}}`, or give each its own `find` there"
            )
