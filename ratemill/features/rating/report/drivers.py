"""A block's rate change, or else its premium, by each column that divides it into a few kinds."""

from collections.abc import Iterator

from ratemill import formatting as fmt
from ratemill.features.rating.report.rated_tables import RatedTable, identifier
from ratemill.report.charts import Bar, Bars
from ratemill.report.parts import Figure
from ratemill.report.queries import ReportQueries, Result, Row

FIGURES = 4
BARS = 14
MOST_LEVELS = 200
_COLUMNS_TRIED = 8
_BANDS = {
    "deductible": (250, 500, 1_000, 2_500, 5_000, 25_000, 50_000, 100_000, 250_000, 500_000),
    "employees": (50, 100, 250, 500, 1_000),
    "region": (),
}
"""The numbers that describe a group, and the top of each band that is used if they take many values."""


def drivers(warehouse: ReportQueries, rated: RatedTable, total: Row) -> Iterator[Figure]:
    """The columns that explain most of the spread come first."""
    splits = [(name, _split(warehouse, rated, level)) for name, level in _levels(warehouse, rated, total)]
    if not total.compared:
        yield from (_premium_figure(name, rows) for name, rows in splits[:FIGURES] if rows)
        return
    splits = [(name, rows) for name, rows in splits if len(_changing(rows)) > 1]
    splits.sort(key=lambda split: -sum(row.old * row.change * row.change for row in _changing(split[1])))
    yield from (_change_figure(name, rows) for name, rows in splits[:FIGURES])


def _levels(warehouse: ReportQueries, rated: RatedTable, total: Row) -> Iterator[tuple[str, str]]:
    """Each useful column's name, and the SQL for its level and that level's place."""
    _, *after_id = warehouse.columns(rated.result).items()
    columns = {name: kind for name, kind in after_id if name not in rated.private}
    names = [
        name
        for name, kind in columns.items()
        if name in _BANDS or (kind in ("VARCHAR", "BOOLEAN") and name != "name" and not name.endswith("_id"))
    ][:_COLUMNS_TRIED]
    if not names:
        return
    counts = ", ".join(f"approx_count_distinct({identifier(name)})" for name in names)
    [distinct] = warehouse.query(f"SELECT [{counts}] AS counts FROM {rated.table}")
    for name, count in zip(names, distinct.counts, strict=True):
        column, is_number = identifier(name), columns[name] in ("DOUBLE", "BIGINT")
        if count > BARS + 2 and is_number and (tops := _BANDS[name]):
            starts = ["up", *(fmt.number(top + 1) for top in tops[:-1])]
            bands = "".join(
                f"\n        WHEN {column} <= {top} THEN '{start} to {fmt.number(top)}'"
                for start, top in zip(starts, tops, strict=True)
            )
            last = f"\n        WHEN {column} > {tops[-1]} THEN 'over {fmt.number(tops[-1])}'"
            yield name, f"CASE{bands}{last}\n    END AS level, min({column}) AS place"
        elif 1 < count <= min(MOST_LEVELS, max(total.groups / 2, 2)):
            yield name, f"{column} AS level, {f'min({column})' if is_number else 'NULL'} AS place"


def _split(warehouse: ReportQueries, rated: RatedTable, level: str) -> Result:
    return warehouse.query(
        f"SELECT {level},\n"
        f"    count(*) AS groups, sum({rated.premium}) AS premium,\n"
        f"    sum({rated.current or 0}) FILTER ({rated.comparable}) AS old,\n"
        f"    sum({rated.premium}) FILTER ({rated.comparable})\n"
        f"        / sum({rated.current or 0}) FILTER ({rated.comparable}) - 1 AS change\n"
        f"FROM {rated.table}\n"
        "GROUP BY 1 ORDER BY 2, 6 DESC, 4 DESC, 1"
    )


def _changing(rows: Result) -> list[Row]:
    return [row for row in rows if row.change is not None and row.old]


def _label(row: Row) -> str:
    if row.level is None:
        return "(blank)"
    return fmt.exact(row.level) if type(row.level) in (int, float) else fmt.clipped(row.level, 60)


def _change_figure(name: str, result: Result) -> Figure:
    rows, note = _changing(result), ""
    ranked = sorted(rows, key=lambda row: -row.change)
    low, high = ranked[-1], ranked[0]
    if len(rows) > BARS + 2:
        note = f"The {BARS // 2} highest and {BARS // 2} lowest of {fmt.number(len(rows))}."
        rows = ranked[: BARS // 2] + ranked[-BARS // 2 :]
    bars = [
        Bar(
            _label(row),
            fmt.change(row.change),
            row.change,
            tone="main" if row.change >= 0 else "quiet",
            detail=fmt.number(row.groups),
        )
        for row in rows
    ]
    heading = (
        f"The change is highest for {fmt.as_words(name)} {_label(high)}, at {fmt.change(high.change)}, "
        f"and lowest for {_label(low)}, at {fmt.change(low.change)}"
    )
    units = "Change from current to manual premium, and number of groups"
    return Figure(heading, units, Bars(bars), [result], note)


def _premium_figure(name: str, result: Result) -> Figure:
    top = max(result, key=lambda row: row.premium or 0)
    bars = [
        Bar(_label(row), fmt.money(row.premium), row.premium, detail=fmt.number(row.groups))
        for row in result[: BARS + 2]
    ]
    heading = f"By {fmt.as_words(name)}, {_label(top)} has the most premium, {fmt.money(top.premium)}"
    note = f"The first {len(bars)} of {len(result)}." if len(bars) < len(result) else ""
    return Figure(heading, "Annual premium, in dollars, and number of groups", Bars(bars), [result], note)
