"""Findings on cells, in words that name the cell, its fault and its likely value."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ratemill import formatting as fmt
from ratemill.expectations import wording as expected
from ratemill.findings import Finding
from ratemill.manual import check_spec as spec
from ratemill.manual import printed
from ratemill.manual.checks import wording
from ratemill.manual.checks.keyed_table import KeyedTable, Mask
from ratemill.manual.checks.outliers import OutlierLocator, SuspectCell
from ratemill.manual.checks.relations import CellValues, Relations
from ratemill.manual.checks.shapes import Misshape

_MOST_SINGLE_FINDINGS = 8  # more failures of one check than this may be reported as one
_MOST_IF_EXPECTED = 3  # the same, for a check that declares `widespread: warning`
_WIDESPREAD_ONE_IN = 3  # a check is widespread if it fails one in so many comparisons
_UNREADABLE_ONE_IN = 10  # cells without a value are reported as one if more than one in so many
_ALWAYS_WIDESPREAD = 500  # failures that are widespread in a table of any size


def suspect_cell(
    suspect: SuspectCell, failed: Sequence[spec.BaseCheck], find_cell: Callable[[int], tuple[KeyedTable, int]]
) -> Finding:
    """One finding for all the checks that a cell fails. `find_cell` gives a cell's table and row."""
    table, row = find_cell(suspect.cell)
    faults = []
    for check, others in zip(failed, suspect.broken.values(), strict=True):
        other, at = find_cell(others[0] if others else suspect.cell)
        elsewhere = "" if other is table else f"{other.name}, "
        faults.append(
            wording.fault(check, f"{other.record(at)['printed']!r} ({elsewhere}{other.source(at)})")
        )
    record = table.record(row)
    corrected = f", which an erratum makes {fmt.label(record['value'])}," if record["erratum"] else ""
    fault = f"{record['printed']!r}{corrected} {'; '.join(dict.fromkeys(faults))}"
    doubt = "" if suspect.alone else ". A cell that it is compared with may be the wrong one"
    return _on_cell(
        table, row, _worst(failed), fault + wording.suggests(suspect.suggested) + doubt, suspect.suggested
    )


def misshapen(table: KeyedTable, misshape: Misshape, failed: Sequence[spec.BaseCheck]) -> Finding:
    return _on_cell(table, misshape.rows[0], _worst(failed), misshape.message)


def few_of(misshapes: Sequence[Misshape]) -> Sequence[Misshape]:
    """If there are many, the first stands for them all."""
    if len(misshapes) <= _MOST_SINGLE_FINDINGS:
        return misshapes
    fault = f"{misshapes[0].fault}. In all, it is so in {fmt.number(len(misshapes))} places"
    return [Misshape(np.concatenate([each.rows for each in misshapes]), fault)]


def _worst(failed: Sequence[spec.BaseCheck]) -> spec.BaseCheck:
    return min(failed, key=lambda check: check.severity != "error")


def widespread(
    table: KeyedTable, check: spec.BaseCheck, relation_set: Relations, broken: Mask, values: CellValues
) -> tuple[Finding, Mask] | None:
    """One finding for a check that fails across a whole part of a table, and which relations that part has.

    The part is the cells under the labels that all the failures share. So many failures mean a revision or
    a misreading, not misprints, and no cell is named. None if the failures are few or scattered.
    """
    is_expected = check.widespread == "warning"
    if broken.sum() <= (_MOST_IF_EXPECTED if is_expected else _MOST_SINGLE_FINDINGS):
        return None
    rows = np.searchsorted(table.cells, relation_set.cells[:, 0])
    shared = [key for key, axis in table.axes.items() if np.ptp(axis.codes[rows[broken]]) == 0]
    first, groups = int(rows[broken][0]), table.group_ids(shared)
    part = groups[rows] == groups[first]
    if not is_expected and broken.sum() < min(part.sum() / _WIDESPREAD_ONE_IN, _ALWAYS_WIDESPREAD):
        return None
    labels = {key: table.keys_of(first)[key] for key in shared if len(table.axes[key].labels) > 1}
    record, where = table.record(first), fmt.cell_keys(labels) if labels else "across the table"
    message = (
        f"{where}: the check that {wording.statement(check)} "
        f"fails {fmt.number(int(broken.sum()))} times in {fmt.number(int(part.sum()))}"
        f"{wording.common_factor(relation_set[broken], values)}, "
        f"first at {record['printed']!r} ({table.describe(first)}). So many are not misprints: the table is "
        "misread, or it was revised and the check no longer fits"
    )
    severity = check.widespread or check.severity
    return replace(table.finding(check, message, first), severity=severity, printed=record["printed"]), part


def without_value(
    table: KeyedTable, check: spec.BaseCheck, rows: Sequence[int], locator: OutlierLocator
) -> Iterator[Finding]:
    """Blanks, and text that is no number. If there are many, the first stands for them all."""
    many = len(rows) > max(
        _MOST_SINGLE_FINDINGS, min(len(table.cells) / _UNREADABLE_ONE_IN, _ALWAYS_WIDESPREAD)
    )
    for row in rows[:1] if many else rows:
        record = table.record(row)
        suggested = None if table.spec.value.type == "text" else locator.suggest(record["cell"])
        fault = f"{record['printed']!r} is not a number" if record["printed"] else "the cell is blank"
        fault += wording.suggests(suggested) + f". In all, {fmt.number(len(rows))} cells hold no value" * many
        if not record["printed"] or printed.NOT_AVAILABLE.fullmatch(record["printed"]):
            fault += ". If the filing means to leave cells empty, set `sparse: true` on the table"
        elif not re.search(r"\d", word := " ".join(record["printed"].split())):
            pattern = re.sub(r"[^\w\s]", lambda sign: re.escape(sign[0]), word).replace("'", "''")
            fault += (
                ". If the filing gives no value there, reject the rows that need it: "
                f"`value: {{rejects: {{'^{pattern}$': THE REASON}}}}`"
            )
        yield _on_cell(table, row, check, fault, suggested)


def repeated_text(table: KeyedTable, check: spec.BaseCheck, broken: Relations) -> Iterator[Finding]:
    """Each text value that differs from the first one printed under the same keys."""
    for row, earlier in np.searchsorted(table.cells, broken.cells).tolist():
        fault = wording.fault(check, f"{table.record(earlier)['value']!r} ({table.source(earlier)})")
        yield _on_cell(table, row, check, f"{table.record(row)['value']!r} {fault}")


def unmet(table: KeyedTable, check: spec.Expect, result: Mapping[str, Any]) -> Iterator[Finding]:
    """A finding for each cell that a user's expectation names, or one for many cells or for the table."""
    chosen, stated = table.restricted_to(check.where, check.unless).rows, wording.statement(check)
    rows = chosen[result.get("unexpected_index_list") or []].tolist()
    if not rows:
        message = f"{stated} is not met: observed {wording.observed(check, result)}"
        yield table.overall_finding(check, message, chosen[0])
    many = len(rows) > _MOST_SINGLE_FINDINGS
    for row in rows[:1] if many else rows:
        seen = expected.text({column: table.record(row)[column] for column in check.columns})
        seen = "it" if {*check.columns} <= {*table.axes} else seen  # the keys name the cell already
        finding = _on_cell(table, row, check, f"{seen} does not meet {stated}")
        message = f"{finding.message}. In all, {wording.observed(check, result)}"
        yield (
            replace(finding, message=message, severity=check.widespread or check.severity)
            if many
            else finding
        )


def too_few(table: KeyedTable, check: spec.Count, found: int) -> Finding:
    wanted = fmt.number(check.count)
    message = (
        f"the table has {fmt.count(found, 'value')}, and should have at least {wanted}: some may be lost"
    )
    return table.overall_finding(check, message)


def not_computed(table: KeyedTable, check: spec.BaseCheck, cause: str) -> Finding:
    """Always an error: the check is at fault, and says nothing of the table."""
    message = expected.not_computed(wording.statement(check), cause)
    return replace(table.overall_finding(check, message), severity="error")


def collapse_many(findings: Sequence[Finding]) -> Sequence[Finding]:
    """If there are many, the first stands for them all."""
    if len(findings) <= _MOST_SINGLE_FINDINGS:
        return findings
    message = f"{findings[0].message}. In all, {fmt.count(len(findings), 'key')} fail this check"
    return [replace(findings[0], message=message)]


def nothing_checked(
    table: KeyedTable, check: spec.BaseCheck, hint: str = "look at its keys and labels"
) -> Finding:
    message = f"the check that {wording.statement(check)} finds no cells to check: {hint}"
    return table.overall_finding(check, message)


def _on_cell(
    table: KeyedTable, row: int, check: spec.BaseCheck, fault: str, suggested: float | None = None
) -> Finding:
    record, finding = table.record(row), table.finding(check, f"{table.describe(row)}: {fault}", row)
    return replace(finding, printed=record["printed"], cell=record["cell"], suggested=suggested)
