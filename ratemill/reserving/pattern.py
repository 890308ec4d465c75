"""Development patterns: age-to-age factors, the tail, and factors to ultimate at any age."""

import polars as pl

from ratemill.reserving import mack
from ratemill.reserving.averages import averaged
from ratemill.reserving.model import AGE, Triangles, beside, by_age, finite, warn
from ratemill.reserving.settings import Links, Patterned
from ratemill.reserving.tails import fitted_tails

STEP = (*AGE, "next_development")
COLUMNS = (*STEP, "factor", "basis", "observations", "to_ultimate", "sigma", "process", "parameter")
_FACTOR, _BASIS, _AGE = pl.col("factor"), pl.col("basis"), pl.col("development")
_IS_TAIL = pl.col("next_development").is_null()


def develop(triangles: Triangles, value: str, how: Links, tail: float | str = 1.0) -> pl.DataFrame:
    """The pattern of one column: a row for each age, whose last holds the tail.

    A factor that would divide by zero is taken as 1. One that no origin has both ends of is null.
    """
    links = triangles.cells.lazy().select(
        *AGE, next_development=beside("development", -1), denominator=value, numerator=beside(value, -1)
    )
    selected, average = by_age(how.factors), pl.col("average")
    observed = pl.col("observations").is_not_null()
    pattern = (
        triangles.ages.lazy()
        .join(averaged(links, STEP, how), on=STEP, how="left", maintain_order="left")
        .join(mack.spreads(links, STEP, how), on=STEP, how="left", maintain_order="left")
        .with_columns(
            factor=pl.coalesce(selected, average, pl.when(observed).then(1.0)),
            basis=pl.when(_IS_TAIL)
            .then(pl.lit("tail"))
            .when(selected.is_not_null())
            .then(pl.lit("selected"))
            .when(average.is_not_null())
            .then(pl.lit("average"))
            .otherwise(pl.lit("not estimable")),
        )
        .collect()
    )
    if isinstance(tail, str):
        pattern = pattern.join(fitted_tails(pattern, tail), on="triangle", how="left", maintain_order="left")
    else:
        pattern = pattern.with_columns(tail=tail)
    to_ultimate = _FACTOR.fill_null(float("nan")).cum_prod(reverse=True).over("triangle")
    return (
        pattern.lazy()
        .with_columns(factor=pl.when(_IS_TAIL).then("tail").otherwise(_FACTOR))
        .with_columns(to_ultimate=to_ultimate)
        .with_columns(finite(pl.col("to_ultimate")))
        .pipe(mack.with_variances, how)
        .select(COLUMNS)
        .collect()
    )


def paid_pattern(triangles: Triangles, method: Patterned) -> tuple[pl.DataFrame, list[pl.DataFrame]]:
    """A method's payment pattern, given or from the triangles, with its warnings."""
    if not method.completion_factors:
        pattern = develop(triangles, "paid", method, method.tail)
        return pattern, pattern_warnings(pattern, method, "paid")
    ages, shares = zip(*sorted(method.completion_factors.items()), strict=True)
    given = pl.DataFrame({"development": ages, "to_ultimate": [1 / share for share in shares]}).with_columns(
        *(pl.lit(None, pl.Float64).alias(name) for name in ("observations", "sigma", "process", "parameter")),
        next_development=_AGE.shift(-1),
        factor=pl.col("to_ultimate") / pl.col("to_ultimate").shift(-1, fill_value=1.0),
        basis=pl.lit("selected"),
    )
    names = triangles.latest.select("triangle").unique()
    return names.join(given, how="cross", maintain_order="left_right").select(COLUMNS), []


def pattern_warnings(pattern: pl.DataFrame, how: Links, what: str) -> list[pl.DataFrame]:
    step, failed = pl.format("{}-{}", _AGE, "next_development"), _BASIS == "not estimable"
    return [
        warn(
            pattern.filter(failed & _FACTOR.is_not_null()),
            "factor",
            f"the {what} factor cannot be estimated for months {{}}, as there is nothing to develop from; "
            "1 is used unless you select a factor",
            step,
        ),
        warn(
            pattern.filter(failed & _FACTOR.is_null()),
            "factor",
            f"the {what} factor cannot be estimated for months {{}}, as no origin has both cells",
            step,
        ),
        warn(
            pattern.filter(_FACTOR <= 0), "factor", f"the {what} factor for months {{}} is not positive", step
        ),
        warn(
            pattern.filter(_IS_TAIL & _FACTOR.is_null()),
            "tail",
            "no tail can be fitted, as the factors do not fall toward 1",
        ),
        unused_ages(pattern.filter(~_IS_TAIL), how.factors, f"{what} factor"),
    ]


def unused_ages(ages: pl.DataFrame, selections: dict[int, float], what: str) -> pl.DataFrame:
    """A warning for selections at ages that a triangle does not have."""
    wanted = pl.DataFrame({"development": list(selections)}, schema={"development": pl.Int64})
    absent = ages.select("triangle").unique().join(wanted, how="cross").join(ages, on=AGE, how="anti")
    message = f"the selected {what} at {{}} months is not used, as the triangle has no such step"
    return warn(absent.sort("development"), "selection", message, "development")


def at_ages(rows: pl.DataFrame, pattern: pl.DataFrame) -> pl.DataFrame:
    """Add `to_ultimate`, `process` and `parameter` at each row's age, and whether they are `interpolated`.

    Between two ages the share paid, and the variances, are straight lines. Before the first, claims are
    incurred evenly through the origin period, and the unpaid share of them decays exponentially.
    """
    values = ("to_ultimate", "process", "parameter")
    known = pattern.select(*AGE, *values)
    exact = rows.join(known.with_columns(interpolated=False), on=AGE, how="left")
    between = exact.filter(pl.col("interpolated").is_null()).select(rows.columns).sort("development")
    if between.is_empty():
        return exact
    for side in ("low", "high"):
        near = known.select(
            *AGE, *(pl.col(name).alias(f"{side}_{name}") for name in ("development", *values))
        )
        between = between.join_asof(
            near.sort("development"),
            on="development",
            by="triangle",
            strategy="backward" if side == "low" else "forward",
            check_sortedness=False,
        )
    low, high = pl.col("low_development"), pl.col("high_development")
    along = (_AGE - low) / (high - low)

    def line(before: pl.Expr, after: pl.Expr, first: pl.Expr) -> pl.Expr:
        inside = before + along * (after - before)
        return pl.when(high.is_null()).then(before).when(low.is_null()).then(first).otherwise(inside)

    elapsed, next_share = _AGE / high, 1 / pl.col("high_to_ultimate")
    decayed = pl.when(next_share < 1).then(1 - (1 - next_share) ** elapsed).otherwise(next_share)
    early = pl.when(high <= pl.col("span")).then(elapsed * decayed)
    between = between.select(
        *rows.columns,
        to_ultimate=finite(1 / line(1 / pl.col("low_to_ultimate"), next_share, early)),
        **{
            name: line(pl.col(f"low_{name}"), pl.col(f"high_{name}"), pl.col(f"high_{name}"))
            for name in values[1:]
        },
        interpolated=high.is_not_null(),
    )
    return pl.concat([exact.filter(pl.col("interpolated").is_not_null()), between])
