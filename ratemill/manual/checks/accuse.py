"""Findings on cells, in words that name the cell, its fault and its likely value."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from ratemill.findings import Finding
from ratemill.manual import check_spec as spec
from ratemill.manual import printed
from ratemill.manual.checks import wording
from ratemill.manual.checks.blame import Court, Guilty
from ratemill.manual.checks.grid import Grid, Mask
from ratemill.manual.checks.relations import Relations, Values
from ratemill.manual.key_text import shown, shown_keys

_MANY = 8
_SEVERAL = 3
_MOST_BROKEN = 500


def guilty_cell(
    guilty: Guilty, failed: Sequence[spec.BaseCheck], home: Callable[[int], tuple[Grid, int]]
) -> Finding:
    grid, row = home(guilty.cell)
    faults = []
    for check, others in zip(failed, guilty.broken.values(), strict=True):
        other, at = home(others[0] if others else guilty.cell)
        table = "" if other is grid else f"{other.name}, "
        faults.append(wording.fault(check, f"{other.record(at)['printed']!r} ({table}{other.source(at)})"))
    record = grid.record(row)
    corrected = f", which an erratum makes {shown(record['value'])}," if record["erratum"] else ""
    fault = f"{record['printed']!r}{corrected} {'; '.join(dict.fromkeys(faults))}"
    doubt = "" if guilty.alone else ". A cell that it is compared with may be the wrong one"
    worst = min(failed, key=lambda check: check.severity != "error")
    return _on_cell(grid, row, worst, fault + wording.suggests(guilty.suggested) + doubt, guilty.suggested)


def widespread(
    grid: Grid, check: spec.BaseCheck, family: Relations, values: Values
) -> tuple[Finding, Mask] | None:
    """One finding for a check that fails across a whole part of a table, and the relations of that part.

    That points at a revision or a misreading, where scattered failures point at slips.
    """
    broken, expected = family.broken(values), check.widespread == "warning"
    if broken.sum() <= (_SEVERAL if expected else _MANY):
        return None
    rows = np.searchsorted(grid.cells, family.cells[:, 0])
    shared = [key for key, axis in grid.axes.items() if np.ptp(axis.codes[rows[broken]]) == 0]
    first, groups = int(rows[broken][0]), grid.groups(shared)
    part = groups[rows] == groups[first]
    if not expected and broken.sum() < min(part.sum() / 3, _MOST_BROKEN):
        return None
    labels = {key: grid.keys_of(first)[key] for key in shared if len(grid.axes[key].labels) > 1}
    record = grid.record(first)
    message = (
        f"{shown_keys(labels) if labels else 'across the table'}: the check that {wording.claim(check)} "
        f"fails {broken.sum():,} times in {part.sum():,}{wording.common_factor(family[broken], values)}, "
        f"first at {record['printed']!r} ({grid.describe(first)}). So many are no slip: the table is "
        "misread, or it was revised and the check no longer fits"
    )
    severity = check.widespread or check.severity
    return Finding(severity, grid.name, check.kind, message, record["page"], record["printed"]), part


def without_value(grid: Grid, check: spec.BaseCheck, court: Court) -> Iterator[Finding]:
    """Blanks, and text that is no number. If there are many, the first stands for them all."""
    text = pl.col("printed")
    allowed = text.str.contains(f"(?i)^({printed.NOT_AVAILABLE.pattern})$") & grid.spec.sparse
    rows = grid.frame.select(pl.arg_where(pl.col("value").is_null() & ~allowed)).to_series().to_list()
    many = len(rows) > max(_MANY, min(len(grid.cells) / 10, _MOST_BROKEN))
    for row in rows[:1] if many else rows:
        record = grid.record(row)
        suggested = None if grid.spec.value.type == "text" else court.suggest(record["cell"])
        fault = f"{record['printed']!r} is not a number" if record["printed"] else "the cell is blank"
        fault += wording.suggests(suggested) + f". In all, {len(rows):,} cells hold no value" * many
        if not record["printed"] or printed.NOT_AVAILABLE.fullmatch(record["printed"]):
            fault += ". If the filing means to leave cells empty, set `sparse: true` on the table"
        yield _on_cell(grid, row, check, fault, suggested)


def repeated_text(grid: Grid, check: spec.BaseCheck) -> Iterator[Finding]:
    texts, ids, first = grid.frame["value"].to_list(), grid.lines().tolist(), dict[int, int]()
    for row in grid.rows.tolist():
        if texts[row] and texts[earlier := first.setdefault(ids[row], row)] != texts[row]:
            fault = wording.fault(check, f"{texts[earlier]!r} ({grid.source(earlier)})")
            yield _on_cell(grid, row, check, f"{texts[row]!r} {fault}")


def at_most_a_few(findings: Sequence[Finding]) -> Sequence[Finding]:
    """If there are many, the first stands for them all."""
    if len(findings) <= _MANY:
        return findings
    return [
        replace(findings[0], message=f"{findings[0].message}. In all, {len(findings):,} keys fail this check")
    ]


def nothing_checked(grid: Grid, check: spec.BaseCheck) -> Finding:
    message = f"the check that {wording.claim(check)} finds no cells to check: look at its keys and labels"
    return Finding(check.severity, grid.name, check.kind, message, grid.record(0)["page"])


def _on_cell(
    grid: Grid, row: int, check: spec.BaseCheck, fault: str, suggested: float | None = None
) -> Finding:
    record, message = grid.record(row), f"{grid.describe(row)}: {fault}"
    place = record["page"], record["printed"], record["cell"]
    return Finding(check.severity, grid.name, check.kind, message, *place, suggested)
