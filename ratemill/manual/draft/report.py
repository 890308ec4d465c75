"""Say, table by table, what a draft holds and what needs a person."""

from collections import Counter
from collections.abc import Iterator, Sequence

from ratemill import formatting as fmt
from ratemill.manual.draft.coverage import figures_in_no_table
from ratemill.manual.draft.pieces import cited
from ratemill.manual.draft.tables import DraftedTable, Status
from ratemill.manual.locate import Filing

_MOST_LINES = 4  # of reasons, and of remarks, for one table
_HEADINGS = {
    Status.READY: "Ready. Each loads, passes its checks, and holds every figure of its printed table once:",
    Status.REVIEW: "To look at. Each loads, but:",
    Status.ASIDE: "To finish by hand. Each is a comment in tables.yaml, as it does not load:",
}


def report(tables: Sequence[DraftedTable], filings: Sequence[Filing] = ()) -> Iterator[str]:
    for status, heading in _HEADINGS.items():
        if listed := [each for each in tables if each.status is status]:
            yield heading
            for table in listed:
                yield from _entry(table)
            yield ""
    yield from _left_out(tables, filings)
    counts = Counter(each.status for each in tables if each.status is not Status.PROSE)
    yield (
        f"{fmt.count(counts.total(), 'table')}: {counts[Status.READY]} ready, "
        f"{counts[Status.REVIEW]} to look at, {counts[Status.ASIDE]} to finish by hand."
    )


def _left_out(tables: Sequence[DraftedTable], filings: Sequence[Filing]) -> Iterator[str]:
    if prose := [each for each in tables if each.status is Status.PROSE]:
        where = cited([piece for each in prose for piece in each.printed.pieces])
        count = fmt.count(len(prose), "table")
        yield f"Left out, as prose or a form with no column of figures: {count} on {where}."
    used = {piece.filing.name for each in tables if each.loads for piece in each.printed.pieces}
    for filing in filings:
        if pages := figures_in_no_table(filing):
            sheets = [sheet for page in pages if (sheet := filing.pages[page].sheet)]
            where = f"{filing.name or ''} {', '.join(sheets) or fmt.page_ranges(pages)}".lstrip()
            yield f"Left out, as they stand in no table: lines of figures on {where}."
        if filing.name and filing.name not in used:
            yield f"No table that loads is from {filing.name}."


def notes(table: DraftedTable) -> Iterator[str]:
    """The first few of its reasons, and of its remarks."""
    for lines in (table.reasons, table.remarks):
        yield from (" ".join(line.split()) for line in lines[:_MOST_LINES])
        if len(lines) > _MOST_LINES:
            yield f"and {fmt.number(len(lines) - _MOST_LINES)} more"


def _entry(table: DraftedTable) -> Iterator[str]:
    first, *others = table.yaml
    keys = ", ".join(table.yaml[first].get("keys", ()))
    held = f": {fmt.count(table.values, 'value')}{f' by {keys}' if keys else ''}" if table.loads else ""
    yield f"  {first} ({table.printed.where}){held}"
    if others and table.loads:
        yield f"    some of them in {', '.join(others)}"
    yield from (f"    {line}" for line in notes(table))
