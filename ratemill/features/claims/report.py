"""Cost and loss ratio by month and group, the lag pattern, trend and excess cost. It names no member."""

from collections.abc import Iterator

from ratemill import formatting as fmt
from ratemill.report.assumptions import assumptions
from ratemill.report.charts import Bar, Bars, Plot, Series, TextTable, Tone, spaced
from ratemill.report.parts import ROWS_LISTED, Figure, Lead, Part, rows_left_out
from ratemill.report.queries import ReportQueries

MONTHS_SHOWN, LAGS_SHOWN = 48, 12
_TONES: tuple[Tone, ...] = ("main", "warm", "third", "quiet")


def by_month(warehouse: ReportQueries) -> Iterator[Part]:
    if not warehouse.has("claims.by_month"):
        return
    rows = warehouse.query(f"""
        SELECT month, paid_pmpm, incurred_pmpm, loss_ratio,
            sum(incurred) OVER () / nullif(sum(members) OVER (), 0) AS cost,
            sum(incurred - paid) OVER () AS unpaid, count(loss_ratio) OVER () AS billed,
            sum(loss_ratio * premium) OVER () / nullif(sum(premium) OVER (), 0) AS overall
        FROM (FROM claims.by_month ORDER BY month DESC LIMIT {MONTHS_SHOWN}) ORDER BY month
    """)
    if not rows:
        return
    labels = spaced({at: f"{row.month:%b %Y}" for at, row in enumerate(rows)}, 4)

    def points(name: str) -> list[tuple[float, float | None]]:
        return [(at, getattr(row, name)) for at, row in enumerate(rows)]

    title = "Paid claims by month, which cannot be completed without paid dates"
    series = [Series("columns", points("paid_pmpm"), "quiet", "Paid")]
    if (first := rows[0]).cost is not None:
        title = f"Claims cost {fmt.dollars(first.cost)} a member a month since {first.month:%B %Y}"
        title += f", and {fmt.money(first.unpaid)} is still unpaid"
        series.append(Series("line", points("incurred_pmpm"), name="Incurred"))
    yield Lead(title)
    units = "Dollars for each member month, by month of service"
    yield Figure(title, units, Plot(series, "Month", fmt.money_tick, labels), [rows])
    if first.overall is not None:
        chart = Plot([Series("line", points("loss_ratio"))], "Month", fmt.percent_tick, labels, reference=1)
        title = f"The loss ratio is {fmt.percent(first.overall)} over {fmt.count(first.billed, 'month')}"
        yield Figure(title, "Incurred claims over premium, of the groups that have one", chart, [rows])


def by_group(warehouse: ReportQueries) -> Iterator[Part]:
    if not warehouse.has("claims.experience"):
        return
    rows = warehouse.query(f"""
        SELECT group_id, experience_start, experience_end, member_months, loss_ratio, doubts,
            total_claims / nullif(member_months, 0) AS cost, pooled_claims, count(*) OVER () AS total
        FROM claims.experience ORDER BY loss_ratio DESC NULLS LAST, cost DESC NULLS LAST, group_id
        LIMIT {ROWS_LISTED}
    """)
    if not rows or rows[0].cost is None:
        return
    cells = [
        [
            fmt.clipped(row.group_id, 40) + " *" * bool(row.doubts),
            fmt.number(row.member_months),
            fmt.dollars(row.cost),
            fmt.money(row.pooled_claims),
            fmt.percent(row.loss_ratio),
        ]
        for row in rows
    ]
    first = rows[0]
    highest = (
        f"cost, {fmt.dollars(first.cost)}"
        if first.loss_ratio is None
        else f"loss ratio, {fmt.percent(first.loss_ratio)}"
    )
    yield Figure(
        f"{fmt.clipped(first.group_id, 40)} has the highest {highest}",
        f"Incurred from {fmt.day(first.experience_start)} to {fmt.day(first.experience_end)}",
        TextTable(["Group", "Member months", "Cost each", "Pooled", "Loss ratio"], cells),
        [rows],
        (
            rows_left_out(rows, "claims.experience")
            + " * A check warns of its figures." * any(row.doubts for row in rows)
        ).strip(),
    )


def assumed(warehouse: ReportQueries) -> Iterator[Part]:
    if warehouse.has("claims.experience") and warehouse.query("FROM claims.experience LIMIT 1"):
        yield from assumptions(warehouse, "claims.experience", called="the claims")


def lags(warehouse: ReportQueries) -> Iterator[Part]:
    if not warehouse.has("claims.completion"):
        return
    rows = warehouse.query(f"""
        SELECT pattern, lag, any_value(completion_factor) AS share FROM claims.completion
        JOIN (
            SELECT pattern, sum(paid) AS size FROM claims.completion
            GROUP BY 1 ORDER BY 2 DESC LIMIT {len(_TONES)}
        ) USING (pattern)
        WHERE lag <= {LAGS_SHOWN} AND isfinite(completion_factor)
        GROUP BY pattern, lag, size ORDER BY size DESC, pattern, lag
    """)
    names = [*dict.fromkeys(row.pattern for row in rows)]
    series = [
        Series(
            "line", [(row.lag, row.share) for row in rows if row.pattern == name], tone, fmt.clipped(name, 30)
        )
        for name, tone in zip(names, _TONES, strict=False)
    ]
    if series:
        slowest = max(
            min((row.lag for row in rows if row.pattern == name and row.share >= 0.9), default=LAGS_SHOWN + 1)
            for name in names
        )
        title = (
            f"Nine tenths of claims are paid within {fmt.count(slowest, 'month')} after the month of service"
        )
        title = title if slowest <= LAGS_SHOWN else "Some claims take over a year to be paid"
        chart = Plot(series, "Months after the month of service", fmt.percent_tick)
        yield Figure(title, "Completion factors of the largest categories", chart, [rows])


def trend(warehouse: ReportQueries) -> Iterator[Part]:
    if not warehouse.has("claims.trend"):
        return
    rows = warehouse.query("""
        SELECT * FROM claims.trend WHERE annual_trend IS NOT NULL ORDER BY category <> 'all', category
    """)
    if rows and rows[0].category == "all":
        bars = [
            Bar(
                fmt.clipped(row.category, 30),
                fmt.change(row.annual_trend),
                row.annual_trend,
                limits=(row.low, row.high),
            )
            for row in rows
        ]
        yield Figure(
            f"Cost trends at {fmt.change(rows[0].annual_trend)} a year, between {fmt.change(rows[0].low)} "
            f"and {fmt.change(rows[0].high)}",
            "Yearly trend apart from season, mix and large claims, with 95% intervals",
            Bars(bars, dots=True, ceiling=1),
            [rows],
        )


def excess(warehouse: ReportQueries) -> Iterator[Part]:
    if not warehouse.has("claims.excess"):
        return
    rows = warehouse.query("""
        SELECT deductible, claimants, per_subscriber_month, manual_rate, basis FROM claims.excess
        WHERE deductible IN (10000, 25000, 50000, 100000, 250000) AND per_subscriber_month IS NOT NULL
        ORDER BY 1
    """)
    if rows:
        cells = [
            [
                fmt.dollars(row.deductible),
                fmt.number(row.claimants),
                *(fmt.dollars(each, 2) for each in (row.per_subscriber_month, row.manual_rate)),
            ]
            for row in rows
        ]
        yield Figure(
            f"{fmt.count(rows[0].claimants, 'member')} claimed over {fmt.dollars(rows[0].deductible)} in a "
            "year",
            "Cost above each deductible, for each subscriber month",
            TextTable(["Deductible", "Claimants", "Actual", "Manual"], cells),
            [rows],
            f"Manual: {rows[0].basis}." if rows[0].basis else "",
        )
