"""Project rated blocks through their next renewals, under named scenarios."""

from collections.abc import Mapping
from dataclasses import dataclass

import polars as pl

from ratemill import formatting as fmt
from ratemill.features.projections import tables
from ratemill.features.projections.bridge import bridge
from ratemill.features.projections.income import income_statements
from ratemill.features.projections.lines import RATES, LineName, leverage, required_columns
from ratemill.features.projections.renewal import Renewal
from ratemill.features.projections.settings import Assumptions, ProjectionSettings
from ratemill.findings import Finding
from ratemill.outcome import Outcome, skipped
from ratemill.rounding import round_half_away
from ratemill.schema import Table

_COHORT = ("leverage", "adequacy")


def project_blocks(rates: Mapping[LineName, pl.LazyFrame], settings: ProjectionSettings) -> Outcome:
    """Project each line's rated groups through `settings.years` renewals, under each scenario.

    A deterministic projection of a closed block, in contract years. Year 0 is the year that was rated, and
    year 1 is each group's next renewal, whatever its date. `Renewal` gives one year's formulas.

    Year 0 takes each group's annual_premium, expected_claims and expenses. With `start: current`, a group
    that has a current_premium above zero starts from that instead, and its expenses keep their rated share.
    A group's adequacy is its rated premium over its starting premium. For each year:

        expenses   = premium x expense_ratio, by default each group's share as rated
        margin     = premium - claims - expenses
        loss ratio = claims / premium

    A line's totals are rounded to the cent, and its groups' figures are not. The target loss ratio defaults
    to the line's expected claims over its rated premium.

    It leaves out new business, changes of plan or deductible, the ageing of a census, discounting, reserves
    and random variation in claims: scenarios are the only measure of uncertainty.
    """
    if not rates:
        return skipped("Block projection", "rated stop loss or medical block")
    outcome = Outcome()
    for line, rated in rates.items():
        if missing := ", ".join(sorted(required_columns(line) - set(rated.collect_schema()))):
            message = f"{line} is not projected: its manual's output has no column {missing}"
            outcome.add_finding(Finding("warning", RATES[line], "projection", message))
        else:
            _project_line(outcome, line, _starting_figures(rated, line, settings), settings)
    if tables.BLOCK.name in outcome.tables:
        outcome.views.append(tables.RENEWALS)
    return outcome


def _starting_figures(rated: pl.LazyFrame, line: LineName, settings: ProjectionSettings) -> pl.LazyFrame:
    """Each group's figures today, with what places it in a cohort."""
    given, at_rates = rated.collect_schema(), pl.col("annual_premium")
    premium = at_rates
    if settings.start == "current" and "current_premium" in given:
        premium = pl.when(pl.col("current_premium") > 0).then("current_premium").otherwise(at_rates)
    adequacy = pl.when(at_rates > 0).then(at_rates / premium).otherwise(1.0)
    expenses = pl.col("expenses").fill_null(0) if "expenses" in given else pl.lit(0.0)
    return rated.select(
        "group_id",
        premium=premium,
        claims="expected_claims",
        expenses=expenses / adequacy,
        leverage=leverage(line, settings.leverage),
        adequacy=adequacy,
    )


def _project_line(
    outcome: Outcome, line: LineName, today: pl.LazyFrame, settings: ProjectionSettings
) -> None:
    cohorts = (
        today.group_by(_COHORT)
        .agg(pl.col("premium", "claims", "expenses").sum(), groups=pl.len())
        .sort(_COHORT)
        .with_row_index("cohort", 1)
        .collect()
    )
    if not cohorts["premium"].sum():
        outcome.merge(skipped(f"Block projection of {line}", "premium"))
        return
    numbered = today.join(cohorts.lazy().select("cohort", *_COHORT), on=_COHORT, maintain_order="left")
    outcome.add(tables.BLOCK, numbered.with_columns(line=pl.lit(line)))
    summaries = [
        _Projection(outcome, line, scenario, settings.resolve(line, scenario)).run(cohorts, settings.years)
        for scenario in settings.scenarios
    ]
    _summarise(outcome, line, dict(zip(settings.scenarios, summaries, strict=True)), settings)


@dataclass(frozen=True)
class _Projection:
    """One line under one scenario."""

    outcome: Outcome
    line: LineName
    scenario: str
    assumptions: Assumptions

    def run(self, cohorts: pl.DataFrame, years: int) -> pl.DataFrame:
        """Add the scenario's rows to every table, and return its totals by year."""
        rated_premium = (cohorts["premium"] * cohorts["adequacy"]).sum()
        target = self.assumptions.target_loss_ratio or float(cohorts["claims"].sum()) / float(rated_premium)
        cohorts = cohorts.with_columns(
            persistency=1.0,
            premium_factor=1.0,
            claims_factor=1.0,
            expense_ratio=pl.lit(self.assumptions.expense_ratio, pl.Float64),
        )
        totals = [_totals(cohorts, 0)]
        for year in range(1, years + 1):
            renewal = Renewal(self.assumptions, year)
            cohorts = renewal.renew(cohorts, self._increase_asked(renewal, cohorts, target))
            factors = cohorts.select(name for name in tables.FACTORS.columns if name in cohorts)
            self._add(tables.FACTORS, factors.with_columns(year=year))
            self._add(tables.BRIDGE, bridge(cohorts, renewal).with_columns(year=year))
            totals.append(_totals(cohorts, year))
        summary = pl.concat(totals, how="diagonal")
        self._add(tables.SUMMARY, summary)
        self._add(tables.STATEMENTS, income_statements(summary, self.assumptions))
        return summary

    def _increase_asked(self, renewal: Renewal, cohorts: pl.DataFrame, target: float) -> pl.Expr:
        """Record the increase that meets the target, and return the one to ask for."""
        solved = renewal.increase_for(cohorts, target)
        increase = pl.lit(solved, pl.Float64)
        allowed = (renewal.limited(increase) - increase).abs() < 1e-9
        row = pl.select(year=renewal.year, target_loss_ratio=target, increase=increase, within_limits=allowed)
        self._add(tables.TARGETS, row)
        if self.assumptions.renew_at == "rated":
            return renewal.indicated_increase
        if not row["within_limits"].item():
            cause = (
                "no increase meets it, so groups renew at their rated loss ratios"
                if solved is None
                else f"it takes {fmt.change(solved)}, which rate_cap or rate_floor forbids"
            )
            message = (
                f"{self.line}, {self.scenario}, year {renewal.year} misses the target_loss_ratio: {cause}"
            )
            self.outcome.add_finding(Finding("warning", tables.TARGETS.name, "target_loss_ratio", message))
        return renewal.indicated_increase if solved is None else increase

    def _add(self, table: Table, rows: pl.DataFrame) -> None:
        self.outcome.add(
            table, rows.lazy().with_columns(line=pl.lit(self.line), scenario=pl.lit(self.scenario))
        )


def _totals(cohorts: pl.DataFrame, year: int) -> pl.DataFrame:
    premium, claims, expenses = pl.col("premium"), pl.col("claims"), pl.col("expenses")
    amounts = {
        "premium": premium * pl.col("premium_factor"),
        "claims": claims * pl.col("claims_factor"),
        "expenses": (premium * pl.col("expense_ratio")).fill_null(expenses) * pl.col("premium_factor"),
    }
    opening = pl.col("opening")
    averages = [(pl.col(name) * opening).sum() / opening.sum() for name in ("increase", "lapse") if year]
    margin = round_half_away(premium - claims - expenses, 2)
    return cohorts.select(
        *(round_half_away(amount.sum(), 2).alias(name) for name, amount in amounts.items()),
        *averages,
        groups=(pl.col("groups") * pl.col("persistency")).sum(),
        year=year,
    ).with_columns(margin=margin, loss_ratio=claims / premium, margin_ratio=margin / premium)


def _summarise(
    outcome: Outcome, line: LineName, summaries: dict[str, pl.DataFrame], settings: ProjectionSettings
) -> None:
    name = "best_estimate" if "best_estimate" in summaries else next(iter(summaries))
    today, ahead = summaries[name].head(2).iter_rows(named=True)
    ratios = [each["loss_ratio"][1] for each in summaries.values()]
    spread = (
        f" ({fmt.percent(min(ratios))} to {fmt.percent(max(ratios))} by scenario)" if len(ratios) > 1 else ""
    )
    basis = name if settings.model_fields_set else f"{name}, default assumptions"
    outcome.notes.append(
        f"Projection of {line} ({basis}): premium {fmt.dollars(today['premium'])} "
        f"becomes {fmt.dollars(ahead['premium'])} next year, "
        f"at a loss ratio of {fmt.percent(ahead['loss_ratio'])}{spread}."
    )
    outcome.metrics[f"{line} premium next year"] = ahead["premium"]
    outcome.metrics[f"{line} loss ratio next year"] = ahead["loss_ratio"]
