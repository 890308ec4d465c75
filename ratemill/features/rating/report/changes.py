"""Why premium differs from that of the as-of date before."""

from collections.abc import Iterator

from ratemill import formatting as fmt
from ratemill.features.rating.report.rated_tables import title
from ratemill.report.charts import TextTable, waterfall
from ratemill.report.parts import Figure, Lead, Part, Tile
from ratemill.report.queries import ReportQueries, Result, Row

DETAILED = 4
MOVERS = 8
_CAUSES = {
    "census": "Census",
    "plan": "Plan and experience",
    "trend": "Trend and dates",
    "manual": "Manual",
    "added": "Groups added",
    "removed": "Groups removed",
}


def since_last_date(warehouse: ReportQueries) -> Iterator[Part]:
    if not warehouse.has("history.premium_changes"):
        return
    [dates] = warehouse.query("""
        SELECT as_of AS now, (SELECT max(as_of) FROM audit.runs WHERE runs.as_of < run.as_of) AS before
        FROM audit.current_run AS run
    """)
    if not dates.before:
        return
    results = warehouse.query(f"""
        SELECT result, coalesce(sum(old_premium), 0) AS old, coalesce(sum(new_premium), 0) AS new,
            {", ".join(f"sum({cause}) AS {cause}" for cause in _CAUSES)},
            count_if(change <> 0) AS groups, count(note) AS mixed,
            max_by((group_id, old_premium, new_premium, change), abs(change), {MOVERS})
                FILTER (change <> 0) AS movers
        FROM history.premium_changes
        WHERE from_date = DATE '{dates.before}' AND to_date = DATE '{dates.now}'
        GROUP BY result ORDER BY abs(new - old) DESC, result
    """)
    since, moved = f"since {fmt.day(dates.before)}", [row for row in results if row.groups]
    if results and not moved:
        yield Lead(f"No group's premium has changed {since}")
    for row in moved[:1]:
        yield Lead(f"{_heading(row)} {since}", first=True)
        rate = f"{fmt.change(row.new / row.old - 1)} {since}" if row.old else since
        detail = f"{fmt.count(row.groups, 'group')} changed"
        yield Tile(f"Change in {title(row.result)}", fmt.money_change(row.new - row.old), detail, rate)
    for row in moved[:DETAILED]:
        yield _by_cause(row, since, results)
        if not _has_private_ids(warehouse, row.result):
            yield _movers(row, results)
    if len(moved) > DETAILED:
        rows = [[fmt.capital(title(r.result)), fmt.money_change(r.new - r.old)] for r in moved[DETAILED:]]
        heading = f"{fmt.count(len(rows), 'other block')} changed by less"
        yield Figure(heading, f"Annual premium {since}", TextTable(["Block", "Change"], rows), [results])


def _has_private_ids(warehouse: ReportQueries, result: str) -> bool:
    """Its history is asked, as the table itself is gone if its line is no longer rated."""
    history = f"history.{result.replace('.', '_')}"
    _, id_column, *_ = warehouse.columns(history)
    return id_column in warehouse.private(history)


def _heading(row: Row) -> str:
    name, change = fmt.capital(title(row.result)), row.new - row.old
    if not round(change):
        return f"{name} premium is level in total"
    return f"{name} premium is {'up' if change > 0 else 'down'} {fmt.money(abs(change))}"


def _by_cause(row: Row, since: str, results: Result) -> Figure:
    steps = [(label, getattr(row, cause)) for cause, label in _CAUSES.items()]
    largest = max(steps, key=lambda step: abs(step[1]))[0].lower()
    note = f"For {fmt.count(row.mixed, 'group')}, one cause holds another: see the view's note column."
    return Figure(
        f"{_heading(row)}; the largest cause is {largest}",
        f"Change in annual premium {since}, from {fmt.money(row.old)} to {fmt.money(row.new)}",
        waterfall(steps, fmt.money_change),
        [results],
        note if row.mixed else "",
    )


def _movers(row: Row, results: Result) -> Figure:
    cells = [
        [fmt.clipped(group, 40), _money(old), _money(new), fmt.money_change(float(change))]
        for group, old, new, change in row.movers
    ]
    return Figure(
        f"{fmt.count(row.groups, 'group')} changed, {cells[0][0]} most",
        f"The largest changes in {title(row.result)} annual premium, in dollars",
        TextTable(["Group", "Before", "Now", "Change"], cells),
        [results],
    )


def _money(amount: float | None) -> str:
    return fmt.money(None if amount is None else float(amount))
