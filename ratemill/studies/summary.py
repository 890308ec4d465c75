"""A/E with intervals and credibility, for any grouping of a study's cells."""

from collections.abc import Mapping, Sequence

import polars as pl

from ratemill.findings import Finding
from ratemill.outcome import Outcome
from ratemill.schema import Table, column
from ratemill.studies.basis import Basis, expected_columns
from ratemill.studies.cells import MEASURES, condense, figure
from ratemill.studies.statistics import Standard, credibility, poisson_interval, ratio, total

STUDY = column("text", "The study: the name of its table of cells.")

SUMMARY = Table(
    name="studies.summary",
    description="A/E with its interval and credibility, for each study in all and by each dimension.",
    columns={
        "study": STUDY,
        "basis": column("text", "The source of expected rates."),
        "is_first_basis": column("flag", "Whether this is the basis of the study's `expected`."),
        "measure": column("code", "count or amount."),
        "dimension": column("text", "What the row is by; `all` for the whole study."),
        "level": column("text", "The dimension's value.", optional=True),
        "place": column("integer", "The level's place in its dimension's order, from 1."),
        "exposure": figure("Exposure of the cells that the basis covers."),
        "actual": figure("Actual, in those cells."),
        "expected": figure("Expected, in those cells."),
        "actual_uncovered": figure("Actual in the cells that the basis lacks. It is in no ratio."),
        "actual_rate": figure("Actual over exposure."),
        "ae": figure("Actual over expected."),
        "ae_lower": figure("Lower confidence limit of A/E."),
        "ae_upper": figure("Upper confidence limit of A/E."),
        "ae_completed": figure("A/E with claims not yet reported, over the quarters that can be completed."),
        "credibility": figure("Limited-fluctuation credibility, from 0 to 1."),
        "ae_credible": figure("A/E weighted by its credibility, and 1 by the rest."),
    },
)

REINSURANCE = Table(
    name="studies.reinsurance",
    description="Each study by amount, gross, ceded and net, over the cells that its first basis covers.",
    columns={
        "study": STUDY,
        "year": column(
            "integer", "Calendar year of exposure; for termination, of disablement.", optional=True
        ),
        "share": column("code", "gross, ceded or net."),
        "exposure": figure("Exposure weighted by the share's amount."),
        "actual": figure("The share of the actual amount."),
        "expected": figure("The share of the expected amount."),
        "ae": figure("Actual over expected."),
    },
)


def experience(
    cells: pl.DataFrame, by: Sequence[str], standard: Standard, expected: str = "expected", suffix: str = ""
) -> pl.DataFrame:
    """A/E for each combination of `by`, over the cells that have an expected value.

    Claims are taken as Poisson. By amount, they count as (sum of amounts)^2 / (sum of squares) claims of
    equal size, which has the same relative variance; with no claim, the size is the mean amount exposed.
    """
    covered, actual = pl.col(expected + suffix).is_not_null(), pl.col("actual" + suffix)
    name = f"actual{suffix}_completed"
    completed = pl.col(name) if name in cells else pl.lit(None, pl.Float64)
    squares = pl.col("actual_amount_squared" if suffix else "actual").filter(covered)
    totals = (
        cells.with_columns(_all=True, _completed=completed)
        .group_by("_all", *by)
        .agg(
            exposure=pl.col("exposure" + suffix).filter(covered).sum(),
            actual=actual.filter(covered).sum(),
            expected=total(pl.col(expected + suffix)),
            actual_uncovered=actual.filter(~covered).sum(),
            _lives=pl.col("exposure").filter(covered).sum(),
            _squares=pl.when(squares.null_count() == 0).then(squares.sum()),
            ae_completed=ratio(
                pl.col("_completed").filter(covered).sum(),
                pl.col(expected + suffix).filter(pl.col("_completed").is_not_null()).sum(),
            ),
        )
    )
    actual, due, exposure = pl.col("actual"), pl.col("expected"), pl.col("exposure")
    size = pl.when(actual > 0).then(pl.col("_squares") / actual).otherwise(ratio(exposure, pl.col("_lives")))
    claims = ratio(actual, size)
    lower, upper = poisson_interval(claims, standard)
    weight = credibility(claims, full_at=standard.full_claims)
    return totals.with_columns(
        actual_rate=ratio(actual, exposure),
        ae=ratio(actual, due),
        ae_lower=ratio(lower * size, due),
        ae_upper=ratio(upper * size, due),
        credibility=weight,
        ae_credible=weight * ratio(actual, due) + 1 - weight,
    ).drop("^_.*$")


def summarise(
    study: str,
    cells: pl.LazyFrame,
    dimensions: Mapping[str, pl.Expr],
    bases: Sequence[Basis],
    standard: Standard,
) -> pl.DataFrame:
    """The rows of `SUMMARY`. A measure or dimension that the input lacks has none."""
    dimensions = {"all": pl.lit("all"), **dimensions}
    condensed = pl.collect_all(condense(cells, {"level": level}) for level in dimensions.values())
    levels = [
        frame.with_columns(
            dimension=pl.lit(name), place=_order(frame["level"]), level=pl.col("level").cast(str)
        )
        for name, frame in zip(dimensions, condensed, strict=True)
        if frame["level"].count() or name == "all"
    ]
    stacked = pl.concat(levels)
    parts = [
        experience(known, ["dimension", "level", "place"], standard, name, suffix)
        .sort(pl.col("dimension") != "all", "dimension", "place")
        .with_columns(
            study=pl.lit(study),
            basis=pl.lit(basis.name),
            is_first_basis=name == "expected",
            measure=pl.lit(measure),
        )
        for name, basis in expected_columns(bases).items()
        for measure, suffix in MEASURES.items()
        for known in [stacked.drop_nulls("actual" + suffix)]
    ]
    return SUMMARY.conform(pl.concat(parts))


def _order(levels: pl.Series) -> pl.Expr:
    """Bands such as 5-9 and 10-14 go by their first number; blanks go last."""
    level = pl.col("level")
    if levels.dtype == pl.String and levels.str.contains(r"^[0-9]{1,3}(-[0-9]+|\+)$").all():
        level = level.str.extract("^([0-9]+)").cast(pl.Int64)
    return level.rank("dense").fill_null(level.n_unique()).cast(pl.Int64)


def shares(study: str, cells: pl.LazyFrame, year: pl.Expr) -> pl.DataFrame:
    """The rows of `REINSURANCE`. Ceded and net are blank where any cell's ceded part is unknown."""
    names = ("exposure", "actual", "expected")
    known = pl.col("exposure_ceded").null_count() == 0
    years = (
        cells.drop_nulls("expected_amount")
        .group_by(year=year)
        .agg(pl.col("^.*_amount$").sum(), *(pl.when(known).then(pl.sum(f"{name}_ceded")) for name in names))
        .collect()
    )
    parts = [
        years.select(
            "year",
            share=pl.lit(share),
            **{name: _share(share, pl.col(f"{name}_amount"), pl.col(f"{name}_ceded")) for name in names},
        )
        for share in ("gross", "ceded", "net")
    ]
    return (
        pl.concat(parts)
        .with_columns(study=pl.lit(study), ae=ratio(pl.col("actual"), pl.col("expected")))
        .sort("year", maintain_order=True)
    )


def _share(share: str, gross: pl.Expr, ceded: pl.Expr) -> pl.Expr:
    return {"gross": gross, "ceded": ceded, "net": gross - ceded}[share]


def announce(outcome: Outcome, title: str, summary: pl.DataFrame, measure: str = "count") -> None:
    """Put a study's overall A/E on its first basis in the closing summary and the metrics."""
    whole = summary.filter("is_first_basis", dimension="all", measure=measure)
    if whole.is_empty():
        outcome.notes.append(f"{title}: no exposure by the valuation date.")
        return
    row = whole.row(0, named=True)
    if row["ae"] is None:
        outcome.notes.append(f"{title}: {row['actual_uncovered']:,.0f} actual, with no expected rates.")
        return
    interval = "" if row["ae_lower"] is None else f" ({row['ae_lower']:.1%} to {row['ae_upper']:.1%})"
    rest = f"; {row['actual_uncovered']:,.0f} more have no expected rate" if row["actual_uncovered"] else ""
    figures = f"{row['actual']:,.0f} against {row['expected']:,.{0 if measure == 'amount' else 1}f}"
    outcome.notes.append(f"{title}: A/E {row['ae']:.1%}{interval}, {figures} by {measure}{rest}.")
    outcome.metrics[f"{row['study']}_ae"] = row["ae"]


def warn_uncovered(outcome: Outcome, table: Table, cells: pl.LazyFrame, basis: Basis) -> None:
    """Say which cells have no rate on the first basis, and so stay out of the ratio."""
    keys = [key for key in ("sex", "elimination_months") if key in table.columns]
    lacking = cells.filter(pl.col("expected").is_null() & pl.col("expected_amount").is_null())
    kinds = lacking.select(keys).unique().sort(keys).collect()
    if kinds.is_empty():
        return
    named = [
        " and ".join(f"{key} {'blank' if row[key] is None else row[key]}" for key in keys)
        for row in kinds.to_dicts()
    ]
    if basis.rates.is_empty():
        message = "No manual has its table, so cells have no expected value. Name a basis in settings.yaml."
    else:
        listed = "; ".join(named[:8]) + ("; ..." if len(named) > 8 else "")
        message = f"Basis {basis.name} has no rate for cells with {listed}. They are left out of A/E."
    outcome.add_finding(Finding("warning", table.name, "uncovered", message))
