"""A made-up stop loss block that uses every option of the specific worksheet."""

from datetime import date
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.samples import networks, specific_methods
from ratemill import inputs
from ratemill.manual import Manual, read_manual
from ratemill.worksheet import evaluate

SIC = "0811 1521 1731 2011 2752 2834 3444 3599 3672 4213 5045 5411 5511 5812 6021 7372 8011 8062 8111 8211"
NAICS = "236115 332710 423430 541110 611110 622110 722410"
TRADES = "Supply Works Partners Services Holdings Company Group Associates"
PLACES = "Alder Birch Cedar Delta Elm Fairview Granite Harbor Juniper Lakeside Maple Oak Ridge Summit"


def block(size: int, seed: int = 2013, *, contract_only: bool = False) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Groups, and a census of ten counted rows for each. All can be rated; a few break a filed rule.

    With `contract_only`, the groups have no column after `constant_expense` and nobody's sex is unknown.
    """
    random = np.random.default_rng(seed)

    def pick(*choices: object, weights: tuple[float, ...] = (), rows: int = size) -> pl.Series:
        shares = np.array(weights or [1] * len(choices), dtype=float)
        return pl.Series(choices, strict=False).gather(
            random.choice(len(choices), rows, p=shares / shares.sum())
        )

    def sometimes(share: float, values: pl.Expr | pl.Series) -> pl.Expr:
        return pl.when(pl.Series(random.random(size) < share)).then(values)

    employees = np.clip(random.lognormal(5.1, 0.7, size), 60, 3000)
    deductibles = np.array([20, 25, 30, 35, 40, 50, 62.5, 75, 100, 125, 150, 200, 250, 300]) * 1000
    nearest = np.searchsorted(deductibles, employees * random.lognormal(5.7, 0.3, size))
    contract, direct = pick("12/12", "paid", "12/15", weights=(2, 4, 4)), pick(True, False, weights=(1, 2))
    by_zip, by_naics = pick(True, False, weights=(1, 30)), pick(True, False, weights=(1, 10))
    transplants, hospital = pick("Y", "N", weights=(6, 1)), pick(True, False, weights=(1, 40))
    extended, limited = pick(True, False, weights=(1, 15)), pick(True, False, weights=(1, 50))
    reinsured, employee_only = pick(True, False, weights=(1, 50)), pick(True, False, weights=(1, 40))
    groups = pl.select(
        group_id=pl.format("G{}", pl.int_range(1, size + 1).cast(pl.String).str.zfill(len(str(size)))),
        name=pl.format("{} {} (made up)", pl.lit(pick(*PLACES.split())), pl.lit(pick(*TRADES.split()))),
        effective_date=pick(
            *(date(2013, month, 1) for month in range(1, 13)), weights=(9, 1, 1, 2, 1, 1, 4, 1, 1, 2, 1, 1)
        ),
        area=pl.when(~by_zip).then(pick("A", "C", "E", "F", weights=(2, 4, 3, 1))),
        zip=pl.when(by_zip).then(pick("20001", "20036", "20210")),
        sic=pl.when(~by_naics).then(pick(*SIC.split())),
        naics=pl.when(by_naics).then(pick(*NAICS.split())),
        underwriting_type=pick("I", "II", "III", weights=(1, 6, 3)),
        deductible=pl.Series(deductibles[np.minimum(nearest, len(deductibles) - 1)]).cast(pl.Int64),
        net_to_underwriter=pl.when(direct).then(1.0).otherwise(pick(0.87, 0.92, 0.95, weights=(1, 20, 20))),
        retention=pl.when(direct).then(pick(0.3, 0.32)).otherwise(pick(0.225, 0.25, 0.275)),
        contract_months=sometimes(0.08, pick(9, 14, 15, 18)),
        run_in_months=pl.when(contract == "paid").then(pick(2, 3, 6, 12)),
        run_out_months=pl.when(contract == "12/15").then(pick(3, 6, 12, weights=(4, 1, 1))),
        out_of_pocket=sometimes(0.6, pick(1000, 1500, 2000, 3000)),
        annual_maximum=sometimes(0.3, pick(1_000_000, 2_000_000, 5_000_000)),
        case_management=pick("Y", "N", weights=(12, 1)),
        precertification=pick("Y", "N", weights=(15, 1)),
        transplants_covered=transplants,
        drugs_covered=pick("Y", "N", weights=(8, 1)),
        infertility_covered=pick("Y", "N", weights=(1, 7)),
        family_deductible_multiple=sometimes(0.1, pick(1.0, 1.5, 2.0, 3.0)),
        dependent_participation=sometimes(0.5, pl.Series(random.integers(45, 101, size) / 100)),
        experience_factor=sometimes(0.3, pl.Series(random.integers(85, 126, size) / 100)),
        ppo_factor=sometimes(0.85, pl.Series(random.integers(65, 91, size) / 100)),
        constant_expense=sometimes(0.1, pick(1.0, 2.5)),
        mental_health_coinsurance=pl.when(limited).then(pick(0.5, 0.8, 1.0)),
        mental_health_days=pl.when(limited).then(pick(30, 60, None)),
        substance_abuse_coinsurance=pl.when(limited).then(pick(0.5, 0.7, 0.9)),
        substance_abuse_days=pl.when(limited).then(pick(0, 30, None)),
        transplant_limit=sometimes(0.04, pl.when(transplants == "Y").then(pick(100_000, 175_000, 500_000))),
        employee_reinsurance=pl.when(reinsured).then(0.4),
        dependent_reinsurance=pl.when(reinsured).then(1.1),
        employees_with_dependents=pl.when(employee_only).then(pl.Series(employees // 5).cast(pl.Int64)),
        employer_contribution=sometimes(0.1, pick(0.0, 0.25, 0.5, 0.75, 1.0)),
        domestic_reimbursement=pl.when(hospital).then(pick(0.5, 0.65, 1.0)),
        domestic_utilization=pl.when(hospital).then(pick(0.4, 0.55, 0.8)),
        terminal_liability=sometimes(0.05, pl.when(contract != "12/15").then(pl.lit("Y"))),
        extended_benefits_covered=pl.when(extended).then(pl.lit("Y")),
        prior_employee_extension=pl.when(extended).then(pick(None, 1.5)),
        prior_dependent_extension=pl.when(extended).then(pick(None, 3.25)),
    )
    rows, parent = size * 10, np.repeat(np.arange(size), 10)
    age = np.clip(random.normal(np.repeat(random.normal(41, 3, size), 10), 11), 19, 72).astype(np.int64)
    unisex = (random.random(size) < 0.03)[parent] & (not contract_only)
    with_dependents = (random.random(rows) < 0.55) & ~employee_only.to_numpy()[parent]
    census = pl.DataFrame(
        {
            "group_id": groups["group_id"].gather(parent),
            "age": age,
            "sex": pl.Series(["M", "F", "U"]).gather(np.where(unisex, 2, random.integers(0, 2, rows))),
            "has_dependents": pl.Series(["N", "Y"]).gather(with_dependents.astype(int)),
            "medicare_primary": pl.Series(["N", "Y"]).gather(
                ((age >= 65) & (random.random(rows) < 0.5)).astype(int)
            ),
            "count": 1 + random.poisson(employees[parent] / 10 * np.where(age > 60, 0.3, 1.0)),
        }
    )
    if contract_only:
        groups = groups[:, : groups.get_column_index("constant_expense") + 1]
    return groups, census


def with_current_rates(
    groups: pl.DataFrame, census: pl.DataFrame, manual: Manual, seed: int = 2012
) -> pl.DataFrame:
    """Current rates scattered around the manual's, less a year of trend."""
    rows, lives = (
        inputs.typed(frame, manual.spec.inputs[name].table(name), name).frame
        for name, frame in (("groups", groups), ("census", census))
    )
    rated = evaluate(manual, "specific", rows, {"census": lives})
    assert rated.faults.is_empty(), rated.faults
    level = pl.Series(np.random.default_rng(seed).lognormal(-0.11, 0.08, groups.height))
    return groups.with_columns(
        current_employee_rate=(rated.results["gross_employee"] * level).round(2),
        current_dependent_rate=(rated.results["gross_dependent"] * level).round(2),
    )


def filing_example(manual_folder: Path) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The filing's own group, once for each of its two retention formulas."""
    examples = inputs.read_yaml(manual_folder / "examples.yaml")["examples"][:2]
    ids = ("JONES-MGU", "JONES-DIRECT")
    groups = [{"group_id": key} | each["row"] for key, each in zip(ids, examples, strict=True)]
    census = [{"group_id": key} | row for key in ids for row in examples[0]["children"]["census"]]
    return pl.DataFrame(groups), pl.DataFrame(census, infer_schema_length=None)


def main() -> None:
    """Write the sample's files for specific stop loss."""
    folder = Path("raw/manuals/stop-loss-2013")
    groups, census = block(2000)
    demo_groups, demo_census = specific_methods.demo_groups(*block(400, seed=8))
    groups, census = pl.concat([groups, demo_groups]), pl.concat([census, demo_census])
    groups = with_current_rates(groups, census, read_manual(folder, Path("out/.work/cache")))
    files = specific_methods.files(demo_groups, demo_census)
    for name, made_up, printed in zip(
        ("groups", "census"), (groups, census), filing_example(folder), strict=True
    ):
        both = pl.concat([printed.cast(pl.String), made_up.cast(pl.String)], how="diagonal")
        files[name] = both.select(made_up.columns)
    for name, frame in (files | networks.files(folder, demo_groups["group_id"])).items():
        frame.write_csv(f"raw/stop_loss/{name}.csv")


if __name__ == "__main__":
    main()
