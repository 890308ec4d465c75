"""Reserve a folder: read it, fit each method to its triangles, and test each on the latest diagonals."""

from datetime import date
from functools import partial
from pathlib import Path

import polars as pl

from ratemill.actuarial.periods import first_day, last_day
from ratemill.inputs import load_settings
from ratemill.outcome import Outcome, skipped
from ratemill.reserving import files, health, tables
from ratemill.reserving.backtest import backtest
from ratemill.reserving.methods import assigned, fit, matching
from ratemill.reserving.model import VALUED, Triangles, beside, finite, warn
from ratemill.reserving.monitoring import monitor
from ratemill.reserving.placing import within_origins
from ratemill.reserving.reading import Folder
from ratemill.reserving.results import Results
from ratemill.reserving.settings import (
    DEFAULT_METHOD,
    GIVEN_METHOD,
    AnyMethod,
    Completion,
    Development,
    OpenClaims,
    ReservingSettings,
)
from ratemill.reserving.speed import claim_speed

_NAME = pl.col("triangle")


def reserve(folder: Path, as_of: date, settings: ReservingSettings | None = None) -> Outcome:
    """Reserve everything in a `reserving` folder, by its settings.yaml unless `settings` are given."""
    settings = settings or load_settings(folder, ReservingSettings)
    outcome = Outcome()
    source, results = Folder(folder, settings, as_of, outcome), Results(outcome)
    months = source.completion()
    every = source.triangles()
    if not outcome.row_counts:
        return skipped("Reserving", f"{folder.name}/triangles")
    named = [
        *settings.triangles,
        *(name for each in settings.methods.values() for name in each.triangles or ()),
    ]
    source.unknown(
        [name for name in named if not matching(name, source.names)], f"{folder.name}/settings.yaml"
    )

    ratio = finite(pl.col("paid") / beside("paid", 1))
    results.store(tables.CELLS, every.cells.with_columns(link_ratio=ratio, valuation_date=last_day(VALUED)))
    for table in (tables.ULTIMATES, tables.FACTORS, tables.BACKTEST):
        outcome.add(table, table.empty())
    months = months.filter(~_NAME.is_in(list(source.withheld)))
    _from_triangles(source, results, source.usable(every), given=set(months["triangle"]))
    _from_given_factors(settings, results, months)
    _speed(source, results)
    results.warn(source.warnings)
    results.finish(source.withheld)
    return outcome


def _from_triangles(source: Folder, results: Results, triangles: Triangles, given: set[str]) -> None:
    settings, actuals = source.settings, _emergence(source, triangles)
    names = set(triangles.latest["triangle"].unique())
    for name, method, chosen in assigned(settings.methods, names, DEFAULT_METHOD, Development()):
        if isinstance(method, Completion):
            chosen -= given
        for batch in triangles.where(_NAME.is_in(list(chosen))).batches() if chosen else ():
            estimate = fit(batch, method)
            results.add(name, method.kind, estimate)
            if actuals is not None and isinstance(method, OpenClaims):
                compared, warnings = monitor(actuals, estimate.details["open_claims"])
                results.store(tables.MONITORING, compared, name)
                results.warn([warnings])
            refit = partial(fit, method=_without_next_period(method))
            for held_out in range(1, settings.backtest_diagonals + 1):
                results.store(tables.BACKTEST, backtest(batch, refit, held_out), name)


def _without_next_period(method: AnyMethod) -> AnyMethod:
    """Selections for the next period say nothing about an earlier one."""
    return method.model_copy(update={"next_payments": {}}) if isinstance(method, OpenClaims) else method


def _from_given_factors(settings: ReservingSettings, results: Results, months: pl.DataFrame) -> None:
    methods: dict[str, AnyMethod] = {
        name: method for name, method in settings.methods.items() if isinstance(method, Completion)
    }
    for name, method, chosen in assigned(
        methods, set(months["triangle"]), GIVEN_METHOD, Completion(kind="completion")
    ):
        assert isinstance(method, Completion)
        results.add(name, method.kind, health.from_factors(months.filter(_NAME.is_in(list(chosen))), method))


def _emergence(source: Folder, triangles: Triangles) -> pl.DataFrame | None:
    rows = source.beside(files.EMERGENCE, "origin")
    if rows is None:
        return None
    rows.record_counts(source.outcome)
    actuals = within_origins(rows.frame.join(triangles.latest, on="triangle", how="semi"), triangles.latest)
    strays = actuals.filter(pl.col("origin_start").is_null())
    source.warnings.append(
        warn(strays, "emergence", "emergence names {}, which is not one of its origins", "origin")
    )
    return actuals


def _speed(source: Folder, results: Results) -> None:
    if rows := source.beside(files.INVENTORY, "month"):
        rows.record_counts(source.outcome)
        months, warnings = claim_speed(
            rows.frame.filter(_NAME.is_in(list(source.names))), source.settings.speed
        )
        results.store(tables.CLAIM_SPEED, months.with_columns(month_start=first_day(pl.col("start"))))
        results.warn(warnings)
