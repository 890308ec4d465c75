"""Actual against expected: each study in all, over time, by its dimensions and as a heat map."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from ratemill import formatting as fmt
from ratemill.report.assumptions import assumptions
from ratemill.report.charts import Bar, Bars, Heat, HeatCell, Plot, Series, shade, spaced
from ratemill.report.parts import Alert, Figure, Heading, Lead, Part, Tile
from ratemill.report.queries import ReportQueries, Row
from ratemill.schema import literal

PERIODS = 24
GROUPS = 6
_CEILING = 3.0
_SHADES = (0, 0.15, 0.4)
"""A cell that may differ by chance alone takes the palest shade at most."""


@dataclass(frozen=True)
class StudyDisplay:
    """How a study is shown. Its feature gives it to `studies` as a subject."""

    name: str
    """As in studies.summary."""
    title: str
    measure: str = "count"
    """The measure that is reported, if the study has both."""
    across: str = ""
    """SQL for the columns of its heat map, whose rows are ages. Without it there is no heat map."""
    across_name: str = ""
    adverse: int = 1
    """1 if more than expected is bad for the insurer, and -1 if fewer is."""
    lags: bool = False
    """Whether its latest quarters are immature, as claims are reported late."""


_DIMENSIONS = {
    "sex": "Sex {}",
    "elimination_months": "{}-month elimination",
    "age_band": "Age {}",
    "duration_band": "Months {}",
    "group_id": "Group {}",
}


def studies(warehouse: ReportQueries, *displays: StudyDisplay) -> Iterator[Part]:
    """Every study in studies.summary. One without a display comes last, and takes the defaults."""
    if not warehouse.has("studies.summary"):
        return
    totals = warehouse.query("""
        SELECT study, basis, measure, actual, expected, actual_uncovered,
            ae, ae_lower, ae_upper, ae_completed, credibility
        FROM studies.summary WHERE is_first_basis AND dimension = 'all' AND isfinite(ae)
    """)
    undeclared = sorted({row.study for row in totals} - {study.name for study in displays})
    chosen = []
    for study in (*displays, *(StudyDisplay(name, fmt.capital(fmt.as_words(name))) for name in undeclared)):
        rows = sorted(
            (row for row in totals if row.study == study.name), key=lambda r: r.measure != study.measure
        )
        chosen += [(study, row) for row in rows[:1]]
    if not chosen:
        return
    adverse = [study.title for study, row in chosen if _side(row) == study.adverse]
    bars = [_bar(f"{study.title}, by {row.measure}", row, study) for study, row in chosen]
    yield Figure(
        f"Experience is worse than expected in {len(adverse)} of {fmt.count(len(chosen), 'study', 'studies')}"
        if adverse
        else "No study is worse than expected by more than chance",
        "Actual over expected (A/E), with its confidence interval; the line is 100%",
        Bars(bars, reference=1, dots=True, ceiling=_CEILING),
        [totals],
        "Orange is worse than expected by more than chance. For terminations, fewer is worse.",
        wide=True,
    )
    for study, row in chosen:
        yield from _headlines(study, row)
        yield Heading(study.title)
        yield from _over_time(warehouse, study, row)
        yield from _heat_map(warehouse, study, row)
        yield from _by_dimension(warehouse, study, row)
        yield from assumptions(warehouse, f"studies.{study.name}")


def _side(row: Row) -> int:
    """1 if the whole interval is above 100%, -1 if it is below, and otherwise 0."""
    if row.ae_lower is None or row.ae_upper is None:
        return 0
    return int(row.ae_lower > 1) - int(row.ae_upper < 1)


def _has_late_reports(row: Row) -> bool:
    return row.ae_completed is not None and bool(row.ae_completed - row.ae > 0.02)


def _interval(row: Row) -> str:
    if row.ae_lower is None:
        return "no interval"
    return f"{fmt.whole_percent(row.ae_lower)} to {fmt.whole_percent(row.ae_upper)}"


def _bar(label: str, row: Row, study: StudyDisplay) -> Bar:
    is_adverse, limits = _side(row) == study.adverse, (row.ae_lower, row.ae_upper)
    return Bar(label, fmt.whole_percent(row.ae), row.ae, limits=limits, tone="warm" if is_adverse else "main")


def _headlines(study: StudyDisplay, row: Row) -> Iterator[Part]:
    finding = f"{study.title} is {fmt.whole_percent(row.ae)} of expected"
    yield Lead(finding)
    detail = f"{fmt.compact(row.actual)} against {fmt.compact(row.expected)}, by {row.measure}"
    yield Tile(
        f"{study.title} A/E", fmt.percent(row.ae), detail, f"interval {_interval(row)}" * bool(row.ae_upper)
    )
    if _side(row) == study.adverse:
        late = fmt.whole_percent(row.ae_completed)
        more = f", or {late} with late reports" if _has_late_reports(row) else ""
        yield Alert("warning", f"{finding} ({_interval(row)}){more}.")


def _summary(total: Row, condition: str) -> str:
    return (
        "SELECT dimension, level, actual, expected, ae, ae_lower, ae_upper, ae_completed\n"
        "FROM studies.summary\n"
        f"WHERE study = {literal(total.study)} AND measure = {literal(total.measure)} AND is_first_basis\n"
        f"    AND isfinite(ae) AND {condition}"
    )


def _over_time(warehouse: ReportQueries, study: StudyDisplay, total: Row) -> Iterator[Figure]:
    condition = "level IS NOT NULL AND dimension IN ('quarter', 'year', 'incurral_year')"
    result = warehouse.query(_summary(total, condition) + "\nORDER BY dimension, place")
    rows, axis = [row for row in result if row.dimension == "quarter"], "Quarter"
    if 1 < len(rows) <= 16:
        days = [date.fromisoformat(row.level) for row in rows]
        labels = {4.0 * day.year + day.month // 3: fmt.quarter(day) for day in days}
    else:
        years = "incurral_year" if any(row.dimension == "incurral_year" for row in result) else "year"
        rows = [row for row in result if row.dimension == years][-PERIODS:]
        labels = {float(row.level): row.level for row in rows}
        axis = "Year of disablement" if rows and rows[0].dimension == "incurral_year" else "Year"
    if len(rows) < 2:
        return
    placed, cap = list(zip(labels, rows, strict=True)), max(_CEILING, *(row.ae for row in rows))
    tops = [(x, row.ae_upper and min(row.ae_upper, cap)) for x, row in placed]
    series = [
        Series("whiskers", tops, "quiet", "Confidence interval", [row.ae_lower for row in rows]),
        Series("dots", [(x, row.ae) for x, row in placed], name="A/E"),
    ]
    if late := [(x, row.ae_completed) for x, row in placed if _has_late_reports(row)]:
        series.append(Series("dots", late, "third", "With claims not yet reported"))
    heading = _beyond_chance(rows, "quarter" if axis == "Quarter" else "year", study)
    if late and late[-1][0] == placed[-1][0]:
        heading += f"; {labels[late[-1][0]]} comes to {fmt.whole_percent(late[-1][1])} with late reports"
    notes = [
        f"Basis: {fmt.clipped(total.basis)}. Credibility in all: {fmt.whole_percent(total.credibility)}."
    ]
    if study.lags:
        notes.append(
            "The latest periods lack the claims that are not yet reported, and are not in the total."
        )
    if total.actual_uncovered:
        notes.append(
            f"A further {fmt.compact(total.actual_uncovered)} have no expected rate, and are left out."
        )
    if any((row.ae_upper or 0) > cap for row in rows):
        notes.append(f"Intervals are cut at {fmt.whole_percent(cap)}.")
    plot = Plot(series, axis, fmt.percent_tick, spaced(labels, 5), reference=1)
    yield Figure(heading, f"Actual over expected, by {total.measure}", plot, [result], " ".join(notes))


def _beyond_chance(rows: list[Row], period: str, study: StudyDisplay) -> str:
    """A period that still lacks claims may be called high, but never low."""
    lacking = [study.lags and (row.ae_completed is None or _has_late_reports(row)) for row in rows]
    sides = [max(_side(row), 0) if lacks else _side(row) for row, lacks in zip(rows, lacking, strict=True)]
    found = [f"{word} in {sides.count(side)}" for side, word in ((1, "high"), (-1, "low")) if side in sides]
    if not found:
        return f"No {period} differs from expected by more than chance"
    return f"A/E is clearly {' and '.join(found)} of {len(rows)} {period}s"


def _by_dimension(warehouse: ReportQueries, study: StudyDisplay, total: Row) -> Iterator[Figure]:
    result = warehouse.query(
        _summary(total, f"level IS NOT NULL AND dimension IN {tuple(_DIMENSIONS)}")
        + "\nQUALIFY count(*) OVER (PARTITION BY dimension) > 1 AND row_number() OVER ("
        + "\n    PARTITION BY dimension ORDER BY expected DESC, level"
        + f"\n) <= if(dimension = 'group_id', {GROUPS}, 20)"
        + "\nORDER BY dimension, place"
    )
    for kinds in (("age_band", "duration_band"), ("sex", "elimination_months", "group_id")):
        rows = [row for kind in kinds for row in result if row.dimension == kind]
        labels = [_DIMENSIONS[row.dimension].format(fmt.clipped(row.level, 40)) for row in rows]
        if not rows:
            continue
        clear = [(abs(row.ae - 1), label, row) for label, row in zip(labels, rows, strict=True) if _side(row)]
        by = ", ".join(dict.fromkeys(row.dimension.partition("_")[0] for row in rows))
        heading = f"By {' and '.join(by.rsplit(', ', 1))}, nothing differs from expected by more than chance"
        if clear:
            _, label, row = max(clear, key=lambda each: each[0])
            heading = f"{label} stands out most, at {fmt.whole_percent(row.ae)} of expected"
        bars = [_bar(label, row, study) for label, row in zip(labels, rows, strict=True)]
        units = f"Actual over expected, by {total.measure}, with its confidence interval; the line is 100%"
        is_cut = sum(row.dimension == "group_id" for row in rows) == GROUPS
        note = f"At most {GROUPS} groups are shown: those with the most expected." if is_cut else ""
        yield Figure(heading, units, Bars(bars, reference=1, dots=True, ceiling=_CEILING), [result], note)


def _heat_map(warehouse: ReportQueries, study: StudyDisplay, total: Row) -> Iterator[Figure]:
    if not (study.across and warehouse.has(f"studies.{total.study}")):
        return
    ae = "studies.ae(actual, expected)"
    if total.measure == "amount":
        ae = "studies.ae_by_amount(actual_amount, expected_amount, actual_amount_squared)"
    result = warehouse.query(f"""
        SELECT * FROM (
            SELECT age // 10 * 10 AS decade, {study.across} AS across,
                unnest({ae})
            FROM studies.{total.study}{"_mature" * study.lags} GROUP BY 1, 2
        ) WHERE isfinite(ae) AND decade IS NOT NULL AND across IS NOT NULL ORDER BY decade, across
    """)
    columns = sorted({str(row.across) for row in result})[-10:]
    shown = {
        (f"{fmt.number(r.decade)}-{fmt.number(r.decade + 9)}", str(r.across)): r
        for r in result
        if str(r.across) in columns
    }
    if len(shown) < 2:
        return
    cells = {
        place: HeatCell(
            fmt.number(row.ae * 100),
            shade(row.ae, _SHADES if _side(row) else _SHADES[1:2]) * study.adverse,
            marked=bool(_side(row)),
            detail=f"{fmt.compact(row.actual)} against {fmt.number(row.expected, 1)}; {_interval(row)}",
        )
        for place, row in shown.items()
    }
    clear = sum(cell.marked for cell in cells.values())
    yield Figure(
        f"By age and {study.across_name}, {clear or 'none'} of {len(cells)} cells "
        f"{'differ' if clear > 1 else 'differs'} from expected by more than chance",
        f"Actual as a percentage of expected, by {total.measure}",
        Heat("Age", list(dict.fromkeys(age for age, _ in cells)), columns, cells, ("Better", "Worse")),
        [result],
        "A boxed cell's 95% interval excludes 100. About one cell in twenty does so by chance alone."
        + " Immature quarters are left out." * study.lags,
    )
