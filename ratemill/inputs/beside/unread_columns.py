"""Warn of a column that nothing reads, where its header or its cells show that it may change a figure."""

import re
from collections.abc import Collection, Iterator

import polars as pl

from ratemill.findings import Finding
from ratemill.inputs import headers, limits, totals
from ratemill.inputs.beside import absent_columns, families, remarks, subjects
from ratemill.inputs.beside.layout import IF_HARMLESS, Layout, meanings
from ratemill.inputs.beside.uncounted import UNDATED, marked_names, uncounted_rows
from ratemill.inputs.checks import repeats
from ratemill.inputs.raw_sheet import Remark, cell_text
from ratemill.inputs.table_rows import NOTE_MARK

_COMPARED_ROWS = 1_000
_DATA_END = re.compile(
    r"(?:(?:claims?|data|paid|incurred|reported|experience) )*"
    r"(?:through|thru|(?<=\w )to|as (?:of|at)|cut ?off|valuation|last paid)(?: date| dt| month)?"
)


def column_warnings(layout: Layout, told: Collection[str]) -> Iterator[Finding]:
    """`told` are the warnings that the headers have had already."""
    for place, header in enumerate(map(str.strip, layout.sheet.headers)):
        called = f"'{header}'" if header else f"column {place + 1}"
        if layout.is_reviewed(called) or layout.body.schema[str(place)] == pl.Object:
            continue
        remedy = f"or list {called} {IF_HARMLESS}"
        if (marked := marked_names(layout, place)).height:
            cause = f"{called} says this may not count, yet it is used. Delete such rows, {remedy}"
            yield from layout.under_ids("unread_status", marked, cause)
        if marked.height or place in layout.places.values():
            continue
        text = cell_text(str(place))
        cells = layout.records.head(limits.SEARCHED_ROWS).filter(text.is_not_null()).head(_COMPARED_ROWS)
        if header and cells.is_empty():
            continue
        ended, says = uncounted_rows(layout, place)
        if ended.height:
            advice = "Correct or delete such rows"
            if says == UNDATED:
                advice = "Give that date"
            elif subjects.is_of_claims(layout.table):  # deleting a true claim would understate the experience
                advice = "Check such rows against their source and correct them"
            cause = f"{called}, which is not read, {says}. {advice}, {remedy}"
            yield from layout.under_ids("unread_status", ended, cause)
        elif any(called in each for each in told):
            continue
        elif not header:
            cause = f"{called} has a value but no header, and is not read. Move it or add one, {remedy}"
            yield from layout.under_ids("unheaded_value", _unheaded(layout, text), cause)
        elif early := _earlier_end(layout, place):
            cause = (
                f"{called}, which is not read, is before {early[1]}, so the figures may be for a shorter "
                f"period. Give the day that they run to, {remedy}"
            )
            yield from layout.under_ids("unread_status", early[0], cause)
        elif doubt := absent_columns.doubt(layout, place, cells):
            yield layout.warning("unread_column", doubt)
        elif (again := repeats.same_person(layout, place)).height:
            cause = (
                f"{called}, which is not read, is that of an earlier row, and each counts as an employee. "
                f"Keep one row for each, {remedy}"
            )
            yield from layout.under_ids("repeated_person", again, cause)
        elif found := families.further_rows(layout, place):
            cause = (
                f"{called}, which is not read, {found[1]}. Each row counts as an employee. "
                f"Keep one row for each, {remedy}"
            )
            yield from layout.under_ids("repeated_person", found[0], cause)
        else:
            for name, rows in _other_units(layout, header, text):
                cause = (
                    f"{called}, which is not read, gives {name} another unit. Convert the figures, {remedy}"
                )
                yield from layout.under_ids("stated_unit", rows, cause)


def _earlier_end(layout: Layout, place: int) -> tuple[pl.DataFrame, str] | None:
    """The rows whose period ends after an unread date such as `Paid Through`, and the column of that end."""
    if subjects.is_of_people(layout.table) or subjects.is_of_claims(layout.table):
        return None
    if not _DATA_END.fullmatch(" ".join(headers.words_in(layout.sheet.headers[place]))):
        return None
    for name, own in layout.places.items():
        if (declared := layout.table.columns[name]).type == "date" and "end" in meanings(name):
            until, end = (layout.typed(layout.records, each, declared) for each in (place, own))
            # A month may be written as its first day.
            if (rows := layout.records.filter(until.dt.month_end() < end)).height:
                return rows, name
    return None


def _unheaded(layout: Layout, text: pl.Expr) -> pl.DataFrame:
    """Stray values. A column that numbers the rows, or has words on most of them, only lacks its header."""
    rows = layout.records.filter(~text.str.contains(NOTE_MARK))
    if layout.table.id in layout.places:  # a row without one is rejected
        rows = rows.filter(layout.id.is_not_null())
    if 2 * rows.height <= layout.records.height:
        return rows
    figures = totals.figures(rows.select(text).to_series()).drop_nulls()
    numbering = figures.n_unique() == layout.records.height and (figures.sort().diff().median() or 1) == 1
    return rows.clear() if numbering or 2 * len(figures) < rows.height else rows


def _other_units(layout: Layout, header: str, text: pl.Expr) -> Iterator[tuple[str, pl.DataFrame]]:
    """The rows to which a column such as `Salary Mode` or `Currency` gives an amount another unit."""
    said = meanings(header)
    if not said & {"mode", "basi", "unit", "per", "period", "type", "frequency", "scale", "currency", "ccy"}:
        return
    texts = layout.records.select(text.drop_nulls().unique().head(_COMPARED_ROWS)).to_series()
    for name in remarks.amounts(layout):
        if said & {"currency", "ccy"}:
            yield name, layout.records.filter(text != text.drop_nulls().mode().sort().last())
            return
        # How often staff are paid, or whether by the hour, says nothing of how their salary is stated.
        of_pay = re.search(r"(?i)pay.?(?:freq|type|period)", header)
        if not of_pay and (said & (meanings(name) | {"volume"}) or said <= {"unit", "scale", "per"}):
            other = [
                each
                for each in texts
                if headers.other_period(each, name, layout.table.columns[name])
                or remarks.scale_in([Remark("", each)])
            ]
            # Beside `Benefit`, `Covered Payroll` says that the column holds pay.
            if "salary" not in meanings(name) and any(
                meanings(each) and meanings(each) <= meanings(name) for each in texts
            ):
                other += [each for each in texts if "salary" in meanings(each)]
            yield name, layout.records.filter(text.is_in(other))
