"""Misprint one digit or decimal point in the sample's tables, and measure what the checks find."""

import random
from collections.abc import Iterator
from dataclasses import dataclass, replace
from statistics import median

import polars as pl

from benchmarks.harness import ROOT, print_table
from ratemill import formatting as fmt
from ratemill.manual import Manual, manual_folders, read_manual
from ratemill.manual.cache import user_cache
from ratemill.manual.cell_text import read_value
from ratemill.manual.checks.outliers import OutlierLocator
from ratemill.manual.checks.result import ON_VALUES
from ratemill.manual.checks.run import CheckRun, distinct_findings, run_checks

NET_RATE_TRIALS = 300
TRIALS = 15
"""For each other table."""
ON_KEYS = ("complete", "has", "count", "sorted", "bands")


@dataclass(frozen=True)
class Misprint:
    table: str
    cell: int
    right: float
    printed: str
    value: float


@dataclass(frozen=True)
class Trial:
    errors: int
    named: bool
    """The misprinted cell is among the errors."""
    miss: float | None
    """How far the suggested value is from the right one, as a share."""


def misprinted_texts(text: str) -> Iterator[str]:
    """The text with any one digit changed, or with its decimal point moved, lost or added."""
    for at, character in enumerate(text):
        if character.isdigit():
            yield from (text[:at] + digit + text[at + 1 :] for digit in "0123456789" if digit != character)
    bare = text.replace(".", "").replace(",", "")
    yield bare
    yield from (f"{bare[:at]}.{bare[at:]}" for at, character in enumerate(bare) if character.isdigit())


def misprints(manual: Manual, table: str, least: float = 0) -> list[Misprint]:
    """Every misprint that moves a value of at least `least` by 10% or more."""
    spec, frame = manual.spec.tables[table], manual.tables[table]
    if spec.value.type == "text":
        return []
    cells = frame.filter(pl.col("value").abs() >= least, pl.col("value") != 0, pl.col("erratum").is_null())
    return [
        Misprint(table, cell, right, text, value)
        for cell, right, printed in cells.select("cell", "value", "printed").iter_rows()
        for text in misprinted_texts(printed)
        if isinstance(value := read_value(text, spec), float) and abs(value / right - 1) >= 0.1
    ]


def with_compared_tables(manual: Manual, table: str) -> Manual:
    """The table and those that it is compared with, less the checks on keys, which no value affects."""
    pairs = [
        {name, getattr(check, "agrees", name)}
        for name, spec in manual.spec.tables.items()
        for check in spec.checks
    ]
    names = {table}.union(*(pair for pair in pairs if table in pair))
    specs = {
        name: spec.model_copy(update={"checks": [each for each in spec.checks if each.kind not in ON_KEYS]})
        for name, spec in manual.spec.tables.items()
        if name in names
    }
    tables = {name: manual.tables[name] for name in specs}
    return replace(manual, spec=manual.spec.model_copy(update={"tables": specs}), tables=tables)


def trial(manual: Manual, misprint: Misprint) -> Trial:
    here = pl.when(cell=misprint.cell)
    changed = manual.tables[misprint.table].with_columns(
        value=here.then(misprint.value).otherwise("value"),
        printed=here.then(pl.lit(misprint.printed)).otherwise("printed"),
    )
    findings = distinct_findings(
        run_checks(replace(manual, tables=manual.tables | {misprint.table: changed}))
    )
    errors = [each for each in findings if each.severity == "error"]
    suggested = [each.suggested for each in errors if each.cell == misprint.cell]
    miss = abs(suggested[0] / misprint.right - 1) if suggested and suggested[0] is not None else None
    return Trial(len(errors), bool(suggested), miss)


def undetected(manual: Manual, found: list[Misprint]) -> list[Misprint]:
    """The misprints that break no check. A cell's checks allow it one range, so none needs its own run."""
    run = CheckRun(manual)
    made = [each.relations(run.tables) for each in run.results if each.check.kind in ON_VALUES]
    locator = OutlierLocator(made, run.values, run.tables)
    ranges = {cell: locator.allowed(cell) for cell in {misprint.cell for misprint in found}}
    allowed = {cell: (each[:, 0].max(), each[:, 1].min()) for cell, each in ranges.items()}
    return [
        misprint
        for misprint in found
        if allowed[misprint.cell][0] <= misprint.value <= allowed[misprint.cell][1]
    ]


def summary(label: str, trials: list[Trial]) -> list[object]:
    misses = [each.miss for each in trials if each.miss is not None]
    return [
        label,
        fmt.number(len(trials)),
        fmt.percent(sum(each.errors > 0 for each in trials) / len(trials)),
        fmt.percent(sum(each.named for each in trials) / len(trials)),
        max(each.errors for each in trials),
        fmt.percent(median(misses), 2) if misses else "",
    ]


def main() -> None:
    manuals = {each.name: read_manual(each, user_cache()) for each in manual_folders(ROOT / "raw")}
    for manual in manuals.values():
        errors = [each for each in distinct_findings(run_checks(manual)) if each.severity == "error"]
        assert not errors, f"{manual.id} fails its checks before any misprint: {errors[0]}"
    chance = random.Random(2013)
    net_rates = with_compared_tables(manuals["stop-loss-2013"], "net_rates")
    every = misprints(net_rates, "net_rates", least=1)
    print("Every misprint that moves a net rate of $1 or more by 10% or more. The sample has no errors.\n")
    counts = (
        len({misprint.cell for misprint in every}),
        len(every),
        len(every) - len(undetected(net_rates, every)),
    )
    print_table(["Net rates", "Misprints", "Caught"], [[fmt.number(count) for count in counts]])
    rows = [
        summary(
            "net_rates", [trial(net_rates, misprint) for misprint in chance.sample(every, NET_RATE_TRIALS)]
        )
    ]
    weak = []
    for manual in manuals.values():
        trials = []
        for table in manual.tables:
            found = misprints(manual, table) if table != "net_rates" else []
            own = [
                trial(with_compared_tables(manual, table), misprint)
                for misprint in chance.sample(found, min(TRIALS, len(found)))
            ]
            weak += (
                [summary(f"{manual.id}: {table}", own)]
                if sum(not each.named for each in own) > TRIALS / 5
                else []
            )
            trials += own
        rows.append(summary(f"{manual.id}: the other tables", trials))
    header = [
        "Misprints drawn from",
        "Misprints",
        "Caught",
        "Cell named",
        "Most errors",
        "Median miss of the suggestion",
    ]
    print("Misprints of 10% or more drawn at random, each run through all the checks of its table.\n")
    print_table(header, rows)
    print("Tables in which more than a fifth of the misprints went unnamed.\n")
    print_table(header, weak)
