"""Made-up lives, claims and policies with a planted A/E.

The simulation shares no code with the studies, so that they can be tested on it.
`python -m benchmarks.samples.studies` writes the sample.
"""

from datetime import date
from pathlib import Path

import numpy as np
import polars as pl

from ratemill.manual import Manual, read_manual

RAW = Path(__file__).parents[2] / "raw"
FIRST, LAST = np.datetime64("2004-01-01"), np.datetime64("2013-12-31")
YEAR = 365.25


def _days(days: np.ndarray) -> np.ndarray:
    return np.floor(days).astype("timedelta64[D]")


def _table(manual: Manual, name: str, ages: np.ndarray, **keys: object) -> np.ndarray:
    curve = manual.tables[name].filter(**keys).sort("age")
    return np.asarray(np.interp(ages, curve["age"], curve["value"]))


def _cover(count: int, groups: int, random: np.random.Generator) -> pl.DataFrame:
    """The first groups are covered from the start; the rest join over the next six years."""
    group = random.integers(0, groups, count)
    joins = FIRST + _days(np.maximum(np.arange(groups) / groups - 0.4, 0) * 10 * YEAR)
    opens = joins.astype("datetime64[M]").astype("datetime64[D]")[group]
    start = opens + _days(random.uniform(0, 3 * YEAR, count) * (random.random(count) < 0.3))
    birth = start - _days(random.triangular(20, 52, 60, count) * YEAR)
    leaves = np.minimum(
        start + _days(random.exponential(20 * YEAR, count)), birth + _days(np.array(64.9 * YEAR))
    )
    return pl.DataFrame(
        {
            "life_id": np.arange(1, count + 1),
            "group": group,
            "birth_date": birth,
            "sex": np.where(random.random(count) < 0.62, "M", "F"),
            "coverage_start": start,
            "coverage_end": np.minimum(leaves, LAST),
        }
    ).with_columns(
        pl.format("L{}", "life_id").alias("life_id"), group_id=pl.format("DEMO-{}", pl.col("group") + 1)
    )


def _first_event(lives: pl.DataFrame, rates: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """The day of each life's event, or NaT. `rates[life, age]` is a yearly force."""
    birth, start, end = (lives[name].to_numpy() for name in ("birth_date", "coverage_start", "coverage_end"))
    age = (start - birth).astype(float) / YEAR
    left, found = random.exponential(size=lives.height), np.full(lives.height, np.nan)
    for _ in range(12):
        force, stretch = rates[np.arange(lives.height), age.astype(int)], np.floor(age) + 1 - age
        found = np.where(np.isnan(found) & (left < force * stretch), age + left / force, found)
        left, age = left - force * stretch, np.floor(age) + 1
    day = np.maximum(birth + _days(np.nan_to_num(found, nan=200) * YEAR), start)
    return np.where(day <= end, day, np.datetime64("NaT"))


def disability(
    manual: Manual,
    count: int,
    groups: int = 6,
    incidence: float = 1.15,
    termination: float = 0.9,
    seed: int = 5,
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Lives and claims, at so many times the manual's rates. Later groups wait three months."""
    random = np.random.default_rng(seed)
    lives = _cover(count, groups, random)
    place = lives["group"].to_numpy() / groups
    months = np.select([place < 0.15, place < 0.6], [12, 6], 3)
    benefit = np.round(random.lognormal(8.1, 0.6, count), -2)
    lives = lives.with_columns(elimination_months=months, monthly_benefit=benefit.astype(int))
    rates = np.zeros((count, 80), np.float32)
    for (sex, wait), part in lives.with_row_index().group_by("sex", "elimination_months"):
        curve = _table(manual, "incidence_rates", np.arange(80), sex=sex, elimination_months=wait)
        rates[part["index"]] = curve * incidence / 1000
    claims = lives.with_columns(disability_date=_first_event(lives, rates, random)).drop_nulls(
        "disability_date"
    )
    columns = ["life_id", "group_id", "birth_date", "sex", "elimination_months", "monthly_benefit"]
    return lives.select(*columns, "coverage_start", "coverage_end"), _ended(
        claims, manual, termination, random
    )


def _ended(claims: pl.DataFrame, manual: Manual, factor: float, random: np.random.Generator) -> pl.DataFrame:
    """Every claim runs to its end. The manual's one curve, for men with six months, serves them all."""
    count, wait = claims.height, claims["elimination_months"].to_numpy()
    ages = ((claims["disability_date"] - claims["birth_date"]).dt.total_days() // YEAR).to_numpy()
    last = np.zeros(count, int)
    for month in range(4, 12 * 45):
        if month <= 24:
            rate = _table(manual, "termination_monthly", ages, duration_month=max(month, 7))
        elif month % 12 == 1:
            yearly = _table(manual, "termination_yearly", ages, duration_year=min(month // 12 + 1, 38))
            rate = 1 - (1 - yearly) ** (1 / 12)
        last = np.where((last == 0) & (month > wait) & (random.random(count) < factor * rate), month, last)

    def after(months: np.ndarray) -> pl.Expr:
        return pl.col("disability_date").dt.offset_by(pl.format("{}mo", pl.Series(months)))

    def days(counts: np.ndarray) -> pl.Expr:
        return pl.duration(days=pl.Series(counts.astype(int)))

    ends = after(np.where(last == 0, 600, last - 1)) + days(random.uniform(0, 28, count))
    settles = after(wait) + days(random.exponential(40 * YEAR, count).clip(max=50 * YEAR))
    expires = pl.max_horizontal(pl.col("birth_date").dt.offset_by("65y"), after(wait + 12)) - pl.duration(
        days=1
    )
    end = pl.min_horizontal(ends, settles, expires)
    reason = pl.Series(np.where(random.random(count) < ages / 150, "death", "recovery"))
    return claims.select(
        claim_id=pl.format("C{}", pl.int_range(1, count + 1)),
        life_id="life_id",
        disability_date="disability_date",
        report_date=pl.col("disability_date") + days(random.gamma(3, wait * 8)),
        end_date=end,
        end_reason=pl.when(end == ends)
        .then(reason)
        .when(end == settles)
        .then(pl.lit("settlement"))
        .otherwise(pl.lit("expiry")),
    )


def life(manual: Manual, count: int, mortality: float = 0.95, seed: int = 6) -> pl.DataFrame:
    random = np.random.default_rng(seed)
    lives = _cover(count, 2, random)
    bands = np.arange(80) // 5 * 5
    male, female = (_table(manual, "life_rates", bands, sex=sex) * 12 / 1000 * mortality for sex in "MF")
    rates = np.where((lives["sex"] == "M").to_numpy()[:, None], male, female)
    amount = np.round(random.lognormal(11.8, 0.9, count), -3).astype(int)
    lives = lives.with_columns(amount=amount, death_date=_first_event(lives, rates, random))
    return lives.select(
        "life_id", "group_id", "birth_date", "sex", "amount", "coverage_start", "coverage_end", "death_date"
    )


def census(count: int, seed: int = 7, last: date = date(2033, 12, 31)) -> pl.DataFrame:
    """Certificates issued over ten years, which lapse at 7% or 10% a year by plan, and die at 0.5%."""
    random = np.random.default_rng(seed)
    entry = FIRST + _days(random.uniform(0, 10 * YEAR, count))
    voluntary = random.random(count) < 0.4
    lapse = random.exponential(YEAR / -np.log1p(-np.where(voluntary, 0.10, 0.07)))
    death = random.exponential(YEAR / 0.005, count)
    leaves = entry + _days(np.minimum(lapse, death))
    gone = leaves <= np.datetime64(last)
    return pl.DataFrame(
        {
            "id": np.arange(1, count + 1),
            "entry_date": entry,
            "exit_date": np.where(gone, leaves, np.datetime64("NaT")),
            "status": np.select([~gone, lapse < death], ["Active", "Lapse"], "Death"),
            "plan": np.where(voluntary, "voluntary", "basic"),
            "premium": np.round(random.lognormal(6, 0.5, count)).astype(int),
        }
    )


def main() -> None:
    manual = read_manual(RAW / "manuals" / "group-life-ltd-2002")
    lives, claims = disability(manual, 5500)
    files = {"disability/lives": lives, "disability/claims": claims, "life/lives": life(manual, 1500)}
    for name, frame in (files | {"experience/census": census(1000)}).items():
        (RAW / name).parent.mkdir(exist_ok=True)
        frame.write_csv(RAW / f"{name}.csv")


if __name__ == "__main__":
    main()
