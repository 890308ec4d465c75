"""The block through its next renewals: scenario fans and the premium bridge."""

from collections.abc import Iterator
from itertools import cycle

from ratemill import formatting as fmt
from ratemill.report.charts import Plot, Series, TextTable, Tone, waterfall
from ratemill.report.parts import Alert, Figure, Heading, Part, Tile
from ratemill.report.queries import ReportQueries, Result, Row
from ratemill.schema import literal

SCENARIOS = 12
_NAMED: tuple[Tone, ...] = ("third", "warm", "dark")
"""More scenarios than these are drawn as the band alone."""


def projections(warehouse: ReportQueries) -> Iterator[Part]:
    if not warehouse.has("projections.summary", "projections.bridge", "projections.targets"):
        return
    for each in warehouse.query("SELECT line FROM projections.summary GROUP BY 1 ORDER BY max(premium) DESC"):
        rows = warehouse.query(f"""
            SELECT scenario, year, premium, loss_ratio, margin, summary.increase,
                targets.increase AS target_increase, within_limits
            FROM projections.summary LEFT JOIN projections.targets USING (line, scenario, year)
            WHERE line = {literal(each.line)}
            ORDER BY year, scenario <> 'best_estimate', scenario
        """)
        if not (ahead := [row for row in rows if row.year == 1]):
            continue
        central, line = ahead[0], fmt.as_words(each.line)
        name = fmt.capital(line)
        movement = f"loss ratio {fmt.percent(central.loss_ratio)}"
        yield Tile(f"{name} premium next year", fmt.money(central.premium), _scenario(central), movement)
        if losing := [row for row in ahead if (row.margin or 0) < 0]:
            worst = min(losing, key=lambda row: row.margin)
            loss = fmt.money(-worst.margin)
            yield Alert("note", f"{name} loses {loss} next year in the {_scenario(worst)} scenario.")
        yield Heading(name)
        yield _fan(rows, "premium", "Expected annual premium, in dollars", fmt.money, fmt.money_tick)
        yield _fan(rows, "loss_ratio", "Claims over premium", fmt.percent, fmt.percent_tick)
        yield from _bridge(warehouse, each.line, central)
        yield _next_year(rows, ahead)


def _scenario(row: Row) -> str:
    return fmt.as_words(fmt.clipped(row.scenario, 40))


def _fan(rows: Result, figure: str, units: str, text: fmt.Format, tick: fmt.Format) -> Figure:
    paths: dict[str, dict[float, float | None]] = {}
    for row in rows:
        paths.setdefault(_scenario(row), {})[row.year] = getattr(row, figure)
    (central, middle), *others = paths.items()
    known = {year: [v for path in paths.values() if (v := path.get(year)) is not None] for year in middle}
    lows, highs = (
        {year: pick(values, default=None) for year, values in known.items()} for pick in (min, max)
    )
    series = [Series("band", [*highs.items()], name="All scenarios", lows=[*lows.values()])] if others else []
    if len(others) <= len(_NAMED):
        series += [
            Series("dashed", [*path.items()], tone, fmt.capital(name))
            for (name, path), tone in zip(others, cycle(_NAMED))
        ]
    series.append(Series("line", [*middle.items()], name=fmt.capital(central)))
    last = max(middle)
    heading = f"{fmt.capital(fmt.as_words(figure))} is {text(middle[last])} in year {last}"
    if text(lows[last]) != text(highs[last]):
        heading += f", and {text(lows[last])} to {text(highs[last])} by scenario"
    labels = {year: f"Year {year}" if year else "Today" for year in middle}
    plot = Plot(series, "Contract year", tick, labels, from_zero=False)
    return Figure(heading, units + "; the axis does not start at zero" * (plot.y.low > 0), plot, [rows])


def _bridge(warehouse: ReportQueries, line: str, central: Row) -> Iterator[Figure]:
    rows = warehouse.query(f"""
        SELECT cause, amount, running FROM projections.bridge
        WHERE line = {literal(line)} AND scenario = {literal(central.scenario)} AND year = 1
        ORDER BY position
    """)
    if len(rows) > 1 and all(row.amount is not None for row in rows):
        yield Figure(
            f"Premium goes from {fmt.money(rows[0].amount)} "
            f"to {fmt.money(rows[-1].running)} at the next renewal",
            f"Change in annual premium by cause, in dollars; {_scenario(central)} scenario",
            waterfall([(fmt.capital(row.cause), row.amount) for row in rows[1:]], fmt.money_change),
            [rows],
        )


def _next_year(rows: Result, ahead: list[Row]) -> Figure:
    cells = [
        [
            fmt.capital(_scenario(row)),
            fmt.change(row.increase),
            fmt.change(row.target_increase) + "*" * (row.within_limits is False),
            fmt.percent(row.loss_ratio),
            fmt.money(row.margin),
        ]
        for row in ahead[:SCENARIOS]
    ]
    central = ahead[0]
    note = "Needed is the increase, the same for all groups, that meets the target loss ratio."
    if any(row.within_limits is False for row in ahead):
        note += " * The rate cap or floor does not allow it."
    if len(ahead) > SCENARIOS:
        note += f" {SCENARIOS} of {len(ahead)} scenarios."
    return Figure(
        f"Rates change by {fmt.change(central.increase)} next year, "
        f"for a margin of {fmt.money(central.margin)}",
        "The next renewal, by scenario; margin in dollars a year",
        TextTable(["Scenario", "Increase", "Needed", "Loss ratio", "Margin"], cells),
        [rows],
        note,
    )
