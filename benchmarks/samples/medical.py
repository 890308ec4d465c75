"""The six groups of Table MM-3, and a made-up medical block of every size, region and month."""

from datetime import date

import numpy as np
import polars as pl

PLACES = "Alder Birch Cedar Delta Elm Fairview Granite Harbor Juniper Lakeside Maple Oak Ridge Summit"
TRADES = "Bakery Clinic Freight Foundry Motors Press Schools Textiles"

CASE_STUDY = pl.DataFrame(
    {
        "group_id": [f"MM3-{number}" for number in range(1, 7)],
        "name": [f"Case study group {number}" for number in range(1, 7)],
        "renewal_date": [date(2000, month, 1) for month in (1, 2, 3, 1, 2, 3)],
        "employee_only": [15, 50, 100, 1000, 1500, 1500],
        "employee_plus_dependents": [10, 50, 200, 500, 1000, 1500],
        "region": [1, 2, 1, 4, 3, 2],
        "deductible": [500, 250, 250, 500, 100, 250],
        "age_sex_factor": 1.0,
        "experience_start": date(1998, 7, 1),
        "experience_end": date(1999, 6, 30),
        "total_claims": [34_000, 207_000, 644_000, 2_831_000, 7_371_000, 6_503_000],
        "pooled_claims": [0, 21_000, 77_000, 311_000, 1_106_000, 845_000],
    }
)


FROM_LINES = pl.DataFrame(
    {
        "group_id": ["CL1", "CL2", "CL3"],
        "name": [f"{name} (made up)" for name in ("Willow Cannery", "Yew Printers", "Aspen Dairy")],
        "renewal_date": [date(2000, month, 1) for month in (1, 1, 3)],
        "region": [2, 1, 3],
        "deductible": [250, 500, 250],
        "age_sex_factor": [1.02, 0.97, 1.08],
        "current_composite_rate": [251.0, 228.0, 262.0],
    }
)
"""Their enrollment and claims come from raw/claims."""


def block(size: int, seed: int = 2000) -> pl.DataFrame:
    """Groups that the manual can rate: those with credibility renew by July, where its trend table ends."""
    random = np.random.default_rng(seed)
    employees = np.clip(random.lognormal(4.6, 1.2, size), 5, 6000).astype(np.int64)
    families = random.binomial(employees, random.uniform(0.3, 0.7, size))
    region, age_sex = random.integers(1, 5, size), random.normal(1.05, 0.12, size).clip(0.7, 2.2).round(2)
    deductible = random.choice([100, 200, 250, 300, 500], size, p=[0.2, 0.05, 0.45, 0.05, 0.25])
    month = np.where(
        employees < 50, random.integers(1, 13, size), random.choice([1, 1, 1, 2, 3, 4, 5, 6, 7, 7], size)
    )
    months = random.choice([9, 12, 12, 12, 12, 18], size)
    cost = (150 + 225 * families / employees) * (0.8 + region / 10) * age_sex * (0.86 - deductible / 3000)
    luck = random.lognormal(0, 0.06 + 1.5 / np.sqrt(employees))
    retained = (0.74 * cost * luck * employees * months).round(-2).astype(np.int64)
    pooled = random.gamma(random.poisson(employees * months / 1500) + 1e-9, 45_000).round(-2).astype(np.int64)
    renewal = pl.date(2000, pl.Series(month), 1)
    after_experience = renewal.dt.offset_by("-6mo")
    return pl.select(
        group_id=pl.format("M{}", pl.int_range(1, size + 1).cast(pl.String).str.zfill(len(str(size)))),
        name=pl.format(
            "{} {} (made up)",
            *(pl.lit(pl.Series(random.choice(words.split(), size))) for words in (PLACES, TRADES)),
        ),
        renewal_date=renewal,
        employee_only=pl.Series(employees - families),
        employee_plus_dependents=pl.Series(families),
        region=pl.Series(region),
        deductible=pl.Series(deductible),
        age_sex_factor=pl.Series(age_sex),
        experience_start=after_experience.dt.offset_by(pl.format("-{}mo", pl.lit(pl.Series(months)))),
        experience_end=after_experience.dt.offset_by("-1d"),
        total_claims=pl.Series(retained + pooled),
        pooled_claims=pl.Series(pooled),
        current_composite_rate=pl.Series((cost * random.lognormal(0.09, 0.06, size)).round(2)),
    )


def main() -> None:
    pl.concat([CASE_STUDY, block(400), FROM_LINES], how="diagonal_relaxed").write_csv(
        "raw/medical/groups.csv"
    )


if __name__ == "__main__":
    main()
