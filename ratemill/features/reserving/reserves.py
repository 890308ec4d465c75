"""Fit each method to its triangles, and back-test it."""

from functools import partial

import polars as pl

from ratemill.actuarial.periods import last_day
from ratemill.actuarial.triangles.model import ORIGIN, VALUED, lag
from ratemill.errors import InputError
from ratemill.features.reserving import tables
from ratemill.features.reserving.assignment import assigned
from ratemill.features.reserving.assumptions import cells_left_out
from ratemill.features.reserving.backtest import backtest
from ratemill.features.reserving.left_out import with_left_out
from ratemill.features.reserving.methods import completion, fit
from ratemill.features.reserving.methods.estimate import Estimate
from ratemill.features.reserving.methods.monitoring import monitor
from ratemill.features.reserving.methods.processing_speed import claim_speed
from ratemill.features.reserving.plausibility import plausibility_warnings
from ratemill.features.reserving.reading import ReservingData
from ratemill.features.reserving.results import ResultTables
from ratemill.features.reserving.settings import (
    DEFAULT_METHOD,
    GIVEN_METHOD,
    AnyMethod,
    Completion,
    Development,
    OpenClaims,
    ReservingSettings,
)
from ratemill.features.reserving.slow_start import slow_start
from ratemill.features.reserving.thin_data import thin_data_warnings
from ratemill.frames import finite, sum_if_all_known
from ratemill.outcome import Outcome

_NAME = pl.col("triangle")


def add_reserves(data: ReservingData, settings: ReservingSettings, outcome: Outcome) -> None:
    results = ResultTables(outcome)
    link_ratio = finite(pl.col("paid") / lag("paid", 1))
    results.store(
        tables.CELLS,
        data.triangles.cells.with_columns(link_ratio=link_ratio, valuation_date=last_day(VALUED)),
    )
    for table in (tables.ULTIMATES, tables.FACTORS, tables.BACKTEST):
        outcome.add(table, table.empty())
    _from_triangles(data, settings, results)
    _from_given_factors(data.given_factors, settings, results)
    if data.inventory is not None:
        months, warnings = claim_speed(data.inventory, settings.speed)
        results.store(tables.CLAIM_SPEED, months)
        results.warnings += warnings
    results.warnings += data.warnings
    results.finish(data.withheld, settings)


def _from_triangles(data: ReservingData, settings: ReservingSettings, results: ResultTables) -> None:
    triangles = with_left_out(data.triangles.without(data.withheld), settings, data.withheld)
    results.outcome.add_assumptions(tables.ULTIMATES.name, cells_left_out(triangles))
    given = set(data.given_factors["triangle"])
    names = set(triangles.latest["triangle"].unique())
    fit_method = partial(fit, years_from=settings.two_digit_years_from)
    for name, method, chosen in assigned(settings.methods, names, DEFAULT_METHOD, Development()):
        if isinstance(method, Completion):
            chosen -= given
        elif name == GIVEN_METHOD and (both := chosen & given):
            raise InputError(
                f"{min(both)} would get two methods named {name}, from the completion file and from "
                "reserving/settings.yaml: rename the one in the settings"
            )
        for batch in triangles.where(_NAME.is_in(list(chosen))).batches() if chosen else ():
            estimate = fit_method(batch, method)
            if (tailless := _without_tail(method)) is not None:
                estimate.in_tail = _in_tail(estimate, fit_method(batch, tailless))
            estimate.warnings.append(thin_data_warnings(batch, method, estimate))
            estimate.warnings += plausibility_warnings(method, estimate)
            if not isinstance(method, OpenClaims):
                estimate.warnings.append(slow_start(batch, estimate))
            results.add_estimate(name, method, estimate)
            if data.emergence is not None and isinstance(method, OpenClaims) and estimate.detail:
                compared, warnings = monitor(data.emergence, estimate.detail.rows)
                results.store(tables.MONITORING, compared, name)
                results.warnings.append(warnings)
            refit = partial(fit_method, method=_without_next_period(method))
            for held_out in range(1, settings.backtest_diagonals + 1):
                results.store(tables.BACKTEST, backtest(batch, refit, held_out), name)


def _without_tail(method: AnyMethod) -> AnyMethod | None:
    """The same method with nothing paid after its last age. None if it is so already."""
    if isinstance(method, OpenClaims) or not (shares := method.completion_factors):
        return None if method.tail == 1 else method.model_copy(update={"tail": 1.0})
    last = shares[max(shares)]
    scaled = {age: share / last for age, share in shares.items()}
    return None if last == 1 else method.model_copy(update={"completion_factors": scaled})


def _in_tail(estimate: Estimate, tailless: Estimate) -> pl.DataFrame:
    both = estimate.origins.join(tailless.origins.select(*ORIGIN, tailless="ultimate"), on=ORIGIN)
    added = sum_if_all_known(pl.col("ultimate") - pl.col("tailless"))
    return both.group_by("triangle").agg(in_tail=added).drop_nulls()


def _without_next_period(method: AnyMethod) -> AnyMethod:
    """Selections for the next period say nothing about an earlier one."""
    return method.model_copy(update={"next_payments": {}}) if isinstance(method, OpenClaims) else method


def _from_given_factors(months: pl.DataFrame, settings: ReservingSettings, results: ResultTables) -> None:
    methods = {name: method for name, method in settings.methods.items() if isinstance(method, Completion)}
    names = set(months["triangle"])
    for name, method, chosen in assigned(methods, names, GIVEN_METHOD, Completion(kind="completion")):
        estimate = completion.from_factors(months.filter(_NAME.is_in(list(chosen))), method)
        estimate.warnings.append(thin_data_warnings(None, method, estimate))
        estimate.warnings += plausibility_warnings(method, estimate)
        results.add_estimate(name, method, estimate)
