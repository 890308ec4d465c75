"""Work out every check of a manual. They are judged together, since each is evidence for the others."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from ratemill.manual import check_spec as spec
from ratemill.manual import printed
from ratemill.manual.checks import keys, shape, wording
from ratemill.manual.checks.blame import Court, Guilty
from ratemill.manual.checks.grid import Grid, Ints, Mask
from ratemill.manual.checks.relations import Relations, Values, relations, repeats
from ratemill.manual.findings import Finding, shown, shown_keys
from ratemill.manual.model import Manual

_MANY = 8
"""A check that fails more often than this, on a third of some part of a table, is one finding."""
_MOST_BROKEN = 500


class Readable(spec.BaseCheck):
    """Every cell holds a value. Every table gets this check."""

    kind = "readable"
    readable: bool = True


class Unique(spec.BaseCheck):
    """The same keys never hold two different values. Every table gets this check."""

    kind = "unique"
    unique: bool = True


@dataclass
class Verdict:
    """One check of one table."""

    table: str
    check: spec.BaseCheck
    cells: Ints
    """The cells that it covers."""
    findings: list[Finding] = field(default_factory=list)
    """A cell that fails several checks has the same finding in each."""


def examine(manual: Manual) -> list[Verdict]:
    return Examination(manual).verdicts()


def distinct_findings(verdicts: list[Verdict]) -> list[Finding]:
    return list(dict.fromkeys(finding for verdict in verdicts for finding in verdict.findings))


class Examination:
    def __init__(self, manual: Manual) -> None:
        self.manual = manual
        self.grids = {name: Grid.of(manual, name) for name, frame in manual.tables.items() if frame.height}
        self.values = cell_values(self.grids)
        self._home = {
            cell: (name, row)
            for name, grid in self.grids.items()
            for row, cell in enumerate(grid.cells.tolist())
        }

    def verdicts(self) -> list[Verdict]:
        verdicts = [
            Verdict(name, check, grid.cells[grid.within(check.where, check.unless).rows])
            for name, grid in self.grids.items()
            for check in (Readable(), Unique(), *grid.spec.checks)
        ]
        holed = {
            name
            for name in self.grids
            if self._check_keys(name, [each for each in verdicts if each.table == name])
        }
        tried = []
        for verdict in verdicts:
            # A curve through a lost row proves nothing against the rows that are left.
            if not (verdict.table in holed and isinstance(verdict.check, spec.Smooth | spec.Sums)):
                family = self._relations(verdict)
                if family is not None:
                    tried.append((verdict, self._without_widespread(verdict, family)))
        court = Court([family for _, family in tried], self.values, lambda cell: self._at(cell)[0])
        for guilty in court.verdicts():
            failed = [tried[number][0] for number in guilty.broken]
            finding = self._accuse(guilty, failed)
            for verdict in failed:
                verdict.findings.append(finding)
        for verdict in verdicts:
            if isinstance(verdict.check, Readable):
                verdict.findings += self._unreadable(self.grids[verdict.table], court)
        return verdicts

    def _at(self, cell: int) -> tuple[Grid, int]:
        name, row = self._home[cell]
        return self.grids[name], row

    def _check_keys(self, name: str, verdicts: list[Verdict]) -> bool:
        """Whether cells are missing. Those under a misprinted key are left out of the later checks."""
        grid = self.grids[name]
        gaps, sound = shape.Shape(grid), np.ones(len(grid.cells), bool)
        for verdict in sorted(verdicts, key=lambda each: not isinstance(each.check, spec.Has)):
            if isinstance(verdict.check, spec.Complete | spec.Has):
                verdict.findings += gaps.check(verdict.check)
        for misprint in gaps.misprints:
            sound[misprint.rows(grid)] = False
        for verdict in verdicts:
            check = verdict.check
            view = grid.keep(sound).within(check.where, check.unless)
            if isinstance(check, spec.Count):
                verdict.findings += shape.count(check, grid.within(check.where, check.unless))
            elif isinstance(check, spec.Sorted | spec.Bands) and sound.all():
                found = (
                    keys.out_of_order(check, view)
                    if isinstance(check, spec.Sorted)
                    else keys.bad_bands(check, view)
                )
                for misprint, finding in found:
                    verdict.findings.append(finding)
                    sound[misprint.rows(grid)] &= check.severity != "error"
        self.grids[name] = grid.keep(sound)
        lost = name in self.manual.left_out and self.manual.left_out[name]["erratum"].has_nulls()
        return bool(gaps.missing) or not sound.all() or lost

    def _relations(self, verdict: Verdict) -> Relations | None:
        check, grid = verdict.check, self.grids[verdict.table]
        if isinstance(check, Unique):
            verdict.findings += self._repeated_text(grid)
            return repeats(grid)
        if isinstance(check, spec.Agrees) and check.agrees not in self.grids:
            return None
        family = relations(check, grid.within(check.where, check.unless), self.grids)
        if not isinstance(check, Readable) and not len(verdict.cells if family is None else family):
            message = (
                f"the check that {wording.claim(check)} finds no cells to check: look at its keys and labels"
            )
            verdict.findings.append(
                Finding(check.severity, grid.name, check.kind, message, grid.record(0)["page"])
            )
        return family

    def _without_widespread(self, verdict: Verdict, family: Relations) -> Relations:
        """A check that fails across a whole part of a table points at a revision or a misreading, not at slips."""
        broken: Mask = family.broken(self.values)
        if broken.sum() <= _MANY:
            return family
        grid, check = self.grids[verdict.table], verdict.check
        rows = np.searchsorted(grid.cells, family.cells[:, 0])
        shared = [key for key, axis in grid.axes.items() if np.ptp(axis.codes[rows[broken]]) == 0]
        first = int(rows[broken][0])
        part = grid.groups(shared)[rows] == grid.groups(shared)[first]
        if broken.sum() < min(part.sum() / 3, _MOST_BROKEN):
            return family
        labels = {key: grid.keys_of(first)[key] for key in shared if len(grid.axes[key].labels) > 1}
        record = grid.record(first)
        message = (
            f"{shown_keys(labels) if labels else 'across the table'}: the check that {wording.claim(check)} fails "
            f"{broken.sum():,} times in {part.sum():,}, first at {record['printed']!r} ({grid.describe(first)})"
            f"{wording.common_factor(family[broken], self.values)}. So many are no slip: the table is misread, or "
            "it was revised and the check no longer fits"
        )
        # Steps are only a habit of the print: figures that are all revised by a factor no longer keep to them.
        severity = "warning" if isinstance(check, spec.MultipleOf) else check.severity
        verdict.findings.append(
            Finding(severity, grid.name, check.kind, message, record["page"], record["printed"])
        )
        return family[~part & ~broken]

    def _accuse(self, guilty: Guilty, failed: list[Verdict]) -> Finding:
        grid, row = self._at(guilty.cell)
        record, faults = grid.record(row), []
        for verdict, others in zip(failed, guilty.broken.values(), strict=True):
            other, at = self._at(others[0] if others else guilty.cell)
            table = "" if other is grid else f"{other.name}, "
            faults.append(
                wording.fault(verdict.check, f"{other.record(at)['printed']!r} ({table}{other.source(at)})")
            )
        value = f"{record['printed']!r}" + (
            f", corrected to {shown(record['value'])}," if record["erratum"] else ""
        )
        message = f"{grid.describe(row)}: {value} {'; '.join(dict.fromkeys(faults))}{wording.suggests(guilty.suggested)}"
        if not guilty.alone:
            message += ". The cell that it is compared with may be the wrong one"
        worst = min(failed, key=lambda verdict: verdict.check.severity).check
        return Finding(
            worst.severity,
            grid.name,
            worst.kind,
            message,
            record["page"],
            record["printed"],
            guilty.cell,
            guilty.suggested,
        )

    def _unreadable(self, grid: Grid, court: Court) -> Iterator[Finding]:
        records = list(
            without_value(grid.frame.with_row_index("#row"), grid.spec.sparse).iter_rows(named=True)
        )
        for record in records[:1] if len(records) > max(_MANY, len(grid.cells) / 10) else records:
            text, suggested = (
                record["printed"],
                None if grid.spec.value.type == "text" else court.suggest(record["cell"]),
            )
            fault = f"{text!r} is not a number" if text else "the cell is blank"
            message = f"{grid.describe(record['#row'])}: {fault}{wording.suggests(suggested)}"
            if len(records) > max(_MANY, len(grid.cells) / 10):
                message += f". In all, {len(records):,} cells hold no value"
            if not text or printed.NOT_AVAILABLE.fullmatch(text):
                message += ". If the filing means to leave cells empty, set `sparse: true` on the table"
            yield Finding(
                "error", grid.name, "readable", message, record["page"], text, record["cell"], suggested
            )

    def _repeated_text(self, grid: Grid) -> Iterator[Finding]:
        if grid.spec.value.type == "text":
            texts, ids, first = grid.frame["value"].to_list(), grid.lines().tolist(), dict[int, int]()
            for row in grid.rows.tolist():
                if texts[row] and texts[earlier := first.setdefault(ids[row], row)] != texts[row]:
                    fault = wording.fault(Unique(), f"{texts[earlier]!r} ({grid.source(earlier)})")
                    record, message = grid.record(row), f"{grid.describe(row)}: {texts[row]!r} {fault}"
                    yield Finding(
                        "error",
                        grid.name,
                        "unique",
                        message,
                        record["page"],
                        record["printed"],
                        record["cell"],
                    )


def without_value(frame: pl.DataFrame, sparse: bool) -> pl.DataFrame:
    """The rows that should hold a value and do not."""
    allowed = pl.col("printed").str.contains(f"(?i)^({printed.NOT_AVAILABLE.pattern})$") & sparse
    return frame.filter(pl.col("value").is_null() & ~allowed)


def cell_values(grids: dict[str, Grid]) -> Values:
    size = max((int(grid.cells.max()) + 1 for grid in grids.values()), default=0)
    values = Values(np.full(size, np.nan), np.zeros(size))
    for grid in grids.values():
        text, declared = pl.col("printed"), grid.spec.value
        places = text.str.extract(r"\.(\d*)").str.len_chars().fill_null(0).cast(pl.Int32)
        places += 2 * (text.str.contains("%") | (declared.type == "percent"))
        # A spreadsheet drops trailing zeros, and a cell with no number is taken to be like the rest.
        places = (
            places.max()
            if grid.spec.file
            else pl.when(pl.col("value").is_not_null() & (text != ""))
            .then(places)
            .otherwise(places.median().round())
        )
        values.number[grid.cells] = grid.values
        values.rounding[grid.cells] = (
            grid.frame.select(10.0**-places * abs(declared.scale) / 2).to_series().to_numpy()
        )
    return values
