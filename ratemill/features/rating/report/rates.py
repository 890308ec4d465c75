"""Each block's premium, how far it is from the rates in force, and which groups move most."""

import math
from collections.abc import Iterator

from ratemill import formatting as fmt
from ratemill.features.rating.report.drivers import drivers
from ratemill.features.rating.report.rated_tables import RatedTable, rated_tables, title
from ratemill.report.charts import Plot, Scale, Series, TextTable
from ratemill.report.parts import Alert, Figure, Heading, Lead, Part, Tile
from ratemill.report.queries import ReportQueries, Result, Row
from ratemill.schema import literal

DETAILED = 6
MOVERS = 8
BINS = 30
LARGE_CHANGE = 0.25


def rates(warehouse: ReportQueries) -> Iterator[Part]:
    found = {rated.result: rated for rated in rated_tables(warehouse)}
    if not found:
        return
    totals = warehouse.query(
        "\nUNION ALL\n".join(map(_totals, found.values())) + "\nORDER BY premium DESC NULLS LAST, result"
    )
    # Further tables of a line, without current rates, are other quotes for groups that are already shown.
    lines = [row.result.partition(".")[0] for row in totals]
    main = [
        row for at, row in enumerate(totals) if row.groups and (row.compared or lines.index(lines[at]) == at)
    ]
    main = sorted(main, key=lambda row: not row.compared)[:DETAILED]
    for row in main:
        yield from _headlines(row)
    yield _overview(totals)
    for row in main:
        rated = found[row.result]
        yield Heading(fmt.capital(title(rated.result)))
        if row.compared:
            yield from _histogram(warehouse, rated, row)
        if rated.id:
            yield from _largest(warehouse, rated, row)
        yield from drivers(warehouse, rated, row)


def _totals(rated: RatedTable) -> str:
    current, comparable = rated.current or "0", rated.comparable
    return (
        f"SELECT {literal(rated.result)} AS result, count(*) AS groups, sum({rated.premium}) AS premium,\n"
        f"    count_if({comparable}) AS compared,\n"
        f"    sum({current}) FILTER ({comparable}) AS old,\n"
        f"    sum({rated.premium}) FILTER ({comparable}) AS new\n"
        f"FROM {rated.table}"
    )


def _change(total: Row) -> float | None:
    return total.new / total.old - 1 if total.old and total.new is not None else None


def _headlines(total: Row) -> Iterator[Part]:
    name, groups, change = (
        fmt.capital(title(total.result)),
        fmt.count(total.groups, "group"),
        _change(total),
    )
    if change is None:
        yield Lead(f"{name} premium is {fmt.money(total.premium)} a year, for {groups}")
        yield Tile(f"{name} premium", fmt.money(total.premium), "no current rates", groups)
        return
    gap = f"{fmt.percent(abs(change))} {'above' if change > 0 else 'below'}"
    finding = f"is {gap} current rates: {fmt.money_change(total.new - total.old)} a year"
    if fmt.percent(change) == fmt.percent(0):
        finding = "is level with current rates"
    yield Lead(f"{name} premium {finding}")
    if total.compared < total.groups:
        groups += f", {fmt.number(total.compared)} with current rates"
    movement = f"{fmt.change(change)} on current rates"
    yield Tile(f"{name} premium", fmt.money(total.premium), groups, movement)


def _overview(totals: Result) -> Figure:
    first = totals[0]
    heading = f"{fmt.capital(title(first.result))} is the largest block, at {fmt.money(first.premium)} a year"
    if len(totals) == 1:
        heading = f"Annual premium is {fmt.money(first.premium)}, for {fmt.count(first.groups, 'group')}"
    rows = [
        [
            fmt.capital(title(row.result)),
            fmt.number(row.groups),
            fmt.dollars(row.premium),
            fmt.change(_change(row)),
        ]
        for row in totals
    ]
    note = "The change is on current rates, for the groups that have them."
    if len(totals) > 1:
        note += " A group may be quoted in several blocks, so they are not added up."
    table = TextTable(["Block", "Groups", "Premium", "Change"], rows)
    return Figure(heading, "Annual premium at manual rates, in dollars", table, [totals], note, wide=True)


def _histogram(warehouse: ReportQueries, rated: RatedTable, total: Row) -> Iterator[Part]:
    change = f"round({rated.premium} / {rated.current} - 1, 9)"
    spread = warehouse.query(f"""
        SELECT quantile_disc(change, [0.005, 0.25, 0.75, 0.995]) AS quantiles,
            count_if(change >= {LARGE_CHANGE}) AS large_rises,
            count_if(change <= -{LARGE_CHANGE}) AS large_falls
        FROM (SELECT {change} AS change FROM {rated.table} WHERE {rated.comparable})
    """)
    low, lower, upper, high = (each if math.isfinite(each) else 1e9 for each in spread[0].quantiles)
    reach = max(4 * (upper - lower), 0.5)  # a few wild groups must not squeeze the rest into one column
    low, high = max(low, lower - reach), min(high, upper + reach)
    width = round(max(Scale.over([low, high]).step(BINS), 0.01), 2)
    first, last = math.floor(low / width) - 1, math.floor(high / width) + 1
    bins = warehouse.query(f"""
        SELECT least(greatest(floor(round({change} / {width}, 6)), {first}), {last}) AS bin,
            count(*) AS groups  -- a bin starts at a change of bin * {width}
        FROM {rated.table} WHERE {rated.comparable}
        GROUP BY 1 ORDER BY 1
    """)
    edges = Scale.over([first * width, (last + 1) * width])
    labels = {x / width - 0.5: fmt.percent_tick(x) for x in edges.ticks(max(edges.step(7), width))}
    counts = dict.fromkeys(range(first, min(last, first + 2 * BINS) + 1), 0) | {b.bin: b.groups for b in bins}
    series = [
        Series("columns", [(x, y) for x, y in counts.items() if x < 0], "quiet"),
        Series("columns", [(x, y) for x, y in counts.items() if x >= 0]),
    ]
    heading = f"The middle half of groups change by {fmt.change(lower)} to {fmt.change(upper)}"
    if fmt.change(lower) == fmt.change(upper):
        heading = f"The typical group changes by {fmt.change(lower)}"
    yield Figure(
        heading,
        f"Number of groups, in steps of {fmt.percent_tick(width)}",
        Plot(series, "Change from current to manual premium", fmt.tick, labels, whole=True),
        [bins, spread],
        "The first and last columns hold every change beyond them.",
    )
    for groups, verb in ((spread[0].large_rises, "rise"), (spread[0].large_falls, "fall")):
        if groups:
            yield Alert(
                "note",
                f"{fmt.capital(title(rated.result))}: {fmt.number(groups)} of "
                f"{fmt.count(total.compared, 'group')} would {verb} "
                f"by {fmt.whole_percent(LARGE_CHANGE)} or more.",
            )


def _largest(warehouse: ReportQueries, rated: RatedTable, total: Row) -> Iterator[Figure]:
    name = "name" if "name" in warehouse.columns(rated.result).keys() - rated.private else "NULL AS name"
    select = f"SELECT {rated.id} AS id, {name}, {rated.premium} AS new"
    if not total.compared:
        rows = warehouse.query(f"{select}\nFROM {rated.table} ORDER BY 3 DESC NULLS LAST, 1 LIMIT {MOVERS}")
        share = rows[0].new / total.premium if total.premium and rows[0].new is not None else None
        heading = f"The largest group, {fmt.clipped(rows[0].id, 40)}, has {fmt.percent(share)} of premium"
        table = TextTable(["Group", "Premium"], [[_named(row), fmt.dollars(row.new)] for row in rows])
        yield Figure(heading, "The largest annual premiums, in dollars", table, [rows])
        return
    rows = warehouse.query(f"""
        SELECT *, new - old AS change, new / old - 1 AS rate FROM (
            {select}, {rated.current} AS old
            FROM {rated.table} WHERE {rated.comparable}
        )
        ORDER BY abs(change) DESC, id LIMIT {MOVERS}
    """)
    cells = [[_named(r), fmt.money(r.old), fmt.money_change(r.change), fmt.change(r.rate)] for r in rows]
    yield Figure(
        f"{fmt.clipped(rows[0].id, 40)} moves most, by {fmt.money_change(rows[0].change)} a year",
        "The largest changes in annual premium, in dollars",
        TextTable(["Group", "Current", "Change", "%"], cells),
        [rows],
        "The command “ratemill explain GROUP_ID” shows how a group is rated.",
    )


def _named(row: Row) -> str:
    return fmt.clipped(row.id, 40) + (f" · {fmt.clipped(row.name, 60)}" if row.name else "")
