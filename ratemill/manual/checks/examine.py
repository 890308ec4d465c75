"""Work out every check of a manual. They are judged together, since each is evidence for the others."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from ratemill.findings import Finding
from ratemill.manual import check_spec as spec
from ratemill.manual import printed
from ratemill.manual.checks import accuse, keys, shape
from ratemill.manual.checks.blame import Court
from ratemill.manual.checks.grid import Grid, Ints
from ratemill.manual.checks.relations import Relations, Values, relations, repeats
from ratemill.manual.model import Manual

_SPANNING = ("smooth", "sums")
_COMPARING = (*_SPANNING, "unique", "increasing", "decreasing", "proportional", "ratio", "agrees")
_A_PAGE = 50
"""More missing cells than this are more than a row or two."""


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
    skipped: bool = False
    """It was not run, as the table has an error in its keys."""


def examine(manual: Manual) -> list[Verdict]:
    return Examination(manual).verdicts


def distinct_findings(verdicts: Sequence[Verdict]) -> list[Finding]:
    return list(dict.fromkeys(finding for verdict in verdicts for finding in verdict.findings))


class Examination:
    def __init__(self, manual: Manual) -> None:
        self.grids = {name: Grid.of(manual, name) for name, frame in manual.tables.items() if frame.height}
        self.values = cell_values(self.grids)
        self.verdicts: list[Verdict] = []
        for name in self.grids:
            self._check_keys(name)
        runnable = (verdict for verdict in self.verdicts if not verdict.skipped)
        tried = [(verdict, family) for verdict in runnable if (family := self._relations(verdict))]
        self.court = Court([family for _, family in tried], self.values, lambda cell: self._home(cell)[0])
        for guilty in self.court.verdicts():
            failed = [tried[number][0] for number in guilty.broken]
            finding = accuse.guilty_cell(guilty, [verdict.check for verdict in failed], self._home)
            for verdict in failed:
                verdict.findings.append(finding)
        for verdict in self.verdicts:
            if isinstance(verdict.check, Readable):
                verdict.findings += accuse.without_value(self.grids[verdict.table], verdict.check, self.court)

    def _home(self, cell: int) -> tuple[Grid, int]:
        grid = next(grid for grid in self.grids.values() if grid.cells[0] <= cell <= grid.cells[-1])
        return grid, int(np.searchsorted(grid.cells, cell))

    def _check_keys(self, name: str) -> None:
        """Run the checks on keys. Cells under a misprinted key are left out of the checks on values."""
        grid = self.grids[name]
        checks = (Readable(), Unique(), *grid.spec.checks)
        verdicts = [
            Verdict(name, each, grid.cells[grid.within(each.where, each.unless).rows]) for each in checks
        ]
        self.verdicts += verdicts
        gaps, sound = shape.Shape(grid), np.ones(len(grid.cells), bool)
        for verdict in sorted(verdicts, key=lambda each: not isinstance(each.check, spec.Has)):
            if isinstance(verdict.check, spec.Complete | spec.Has):
                verdict.findings += gaps.check(verdict.check)
        for misprint in gaps.misprints:
            sound[misprint.rows(grid)] = False
        explained = _has_error(verdicts) and (bool(gaps.misprints) or len(gaps.missing) > _A_PAGE)
        for verdict in verdicts:
            check = verdict.check
            view = grid.within(check.where, check.unless)
            if isinstance(check, spec.Count):
                verdict.findings += shape.count(check, view)
            elif isinstance(check, spec.Sorted | spec.Bands) and explained:
                verdict.skipped = True
            elif isinstance(check, spec.Sorted | spec.Bands) and sound.all():
                found = list(keys.misprinted(check, view))
                verdict.findings += accuse.at_most_a_few([finding for _, finding in found])
                for misprint, _ in found:
                    sound[misprint.rows(grid)] &= check.severity != "error"
        self.grids[name] = grid.keep(sound)
        left_out = grid.manual.left_out.get(name)
        unread = left_out is not None and left_out["erratum"].has_nulls()
        # A curve or a sum that has lost a row proves nothing against the rows that are left. With a page
        # lost, later rows may stand in the wrong section, and no comparison does.
        if unread or (_has_error(verdicts) and (gaps.missing or not sound.all())):
            for verdict in verdicts:
                verdict.skipped |= verdict.check.kind in (
                    _COMPARING if len(gaps.missing) > _A_PAGE else _SPANNING
                )

    def _relations(self, verdict: Verdict) -> Relations | None:
        check, grid = verdict.check, self.grids[verdict.table]
        if isinstance(check, Unique) and grid.spec.value.type == "text":
            verdict.findings += accuse.repeated_text(grid, check)
        if isinstance(check, Readable) or (isinstance(check, spec.Agrees) and check.agrees not in self.grids):
            return None
        if isinstance(check, Unique):
            family: Relations | None = repeats(grid)
        else:
            family = relations(check, grid.within(check.where, check.unless), self.grids)
            if not len(verdict.cells if family is None else family):
                verdict.findings.append(accuse.nothing_checked(grid, check))
        if family and (found := accuse.widespread(grid, check, family, self.values)):
            verdict.findings.append(found[0])
            return family[~found[1]]
        return family


def _has_error(verdicts: Sequence[Verdict]) -> bool:
    return any(each.severity == "error" for verdict in verdicts for each in verdict.findings)


def cell_values(grids: dict[str, Grid]) -> Values:
    size = max((int(grid.cells.max()) + 1 for grid in grids.values()), default=0)
    values = Values(np.full(size, np.nan), np.zeros(size))
    for grid in grids.values():
        text, declared = pl.col("printed"), grid.spec.value
        spellings, percent = grid.frame["printed"].drop_nulls().unique(), declared.type == "percent"
        known = {each: printed.last_place(each, percent=percent) for each in spellings}
        places = text.replace_strict(known, default=2 if percent else None, return_dtype=pl.Int32)
        # A spreadsheet drops trailing zeros, and a cell with no digits is taken to be like the rest.
        usual = places.max() if grid.spec.file else places.median().round()
        own = pl.col("value").is_not_null() & text.str.contains(r"\d") & (not grid.spec.file)
        half = 10.0 ** -pl.when(own).then(places).otherwise(usual) * abs(declared.scale) / 2
        values.number[grid.cells] = grid.values
        values.rounding[grid.cells] = grid.frame.select(half).to_series().to_numpy()
    return values
