"""Made-up aggregate stop loss quotes, some with experience and plans in place of expected claims."""

from datetime import date
from pathlib import Path
from random import Random
from typing import Any

import polars as pl

Row = dict[str, Any]
PLACES = ("Aspen", "Bayview", "Canyon", "Dunmore", "Eastgate", "Foxglove", "Glenwood", "Ironwood")
TRADES = ("Foods", "Freight", "Labs", "Press", "Schools", "Textiles", "Tools")
EXAMPLE_7 = {
    "group_id": "AGG-EXAMPLE-7",
    "name": "The filing's example 7",
    "effective_date": date(2013, 7, 1),
    "employees": 500,
    "cost_area": "low",
    "expected_claims": 4_000_000,
    "specific_deductible": "75000",
    "attachment": 1.25,
    "loading": 0.4,
    "expenses": 0.3,
}
# Each is added to one group in twenty.
OPTIONS: list[Row] = [
    {"aggregate_maximum": 1_000_000},
    {"aggregating_deductible": 40_000},
    {"ppo": "Y"},
    {"ppo_cost_ratio": 0.9, "ppo_excess_savings": 0.2},
    {"terminal_liability": "Y", "run_in_months": 3},
    {"minimum_attachment": 0.9, "attachment": 1.25, "pricing_attachment": 1.2},
    {"specific_deductible": "None"},
    {"claim_margin": 0.08, "refund_retention": 0.08, "refund_risk_charge": 0.02, "deficit_limit": 0.15},
]


def files(size: int = 120, seed: int = 2013) -> dict[str, pl.DataFrame]:
    """The four inputs. One group in four has no expected claims; all can be rated."""
    random = Random(seed)
    rows: dict[str, list[Row]] = {"aggregate": [EXAMPLE_7]}
    for number in range(1, size + 1):
        quote = _quote(random, number)
        children = _development(random, quote, number // 4) if number % 4 == 0 else {}
        rows["aggregate"].append(quote)
        for name, records in children.items():
            rows.setdefault(name, []).extend({"group_id": quote["group_id"]} | each for each in records)
    return {name: pl.DataFrame(records, infer_schema_length=None) for name, records in rows.items()}


def _quote(random: Random, number: int) -> Row:
    employees = min(round(55 + random.lognormvariate(4.6, 0.9)), 900)
    lowest, highest = (20, 50) if employees < 150 else (30, 75) if employees < 300 else (50, 150)
    claims = round(employees * random.uniform(9_000, 14_000), -3)
    quote = {
        "group_id": f"AGG-{number:04}",
        "name": f"{random.choice(PLACES)} {random.choice(TRADES)} (made up)",
        "effective_date": date(2013, random.choice([1, 1, 4, 7, 7, 10]), 1),
        "employees": employees,
        "cost_area": random.choice(["low", "medium", "medium", "high"]),
        "expected_claims": int(claims),
        "specific_deductible": str(1000 * random.randrange(lowest, highest + 1, 5)),
        "attachment": random.choice([1.15, 1.2, 1.225, 1.25, 1.25, 1.25]),
        "loading": random.choice([0.25, 0.3, 0.325, 0.35]),
    }
    option = number % 20 // 2 if number % 2 else None
    if option == len(OPTIONS):
        return quote | {
            "attachment": None,
            "attachment_amount": int(claims * 1.2),
            "specific_deductible": "None",
        }
    if option == len(OPTIONS) + 1:
        return quote | {
            "administration": 600 * employees,
            "insurer_profit": 300 * employees,
            "commission": 0.08,
        }
    return quote | (OPTIONS[option] if option is not None else {})


def _development(random: Random, quote: Row, kind: int) -> dict[str, list[Row]]:
    """Blank the quote's expected claims, and give it experience, plans, or both."""
    employees, claims = quote["employees"], quote["expected_claims"]
    quote["expected_claims"] = None
    children = {}
    if kind % 3:
        quote["annual_trend"] = random.choice([0.09, 0.1, 0.12])
        children["aggregate_experience"] = [
            {
                "experience_start": date(year, 1, 1),
                "experience_end": end,
                "average_employees": round(employees * random.uniform(0.9, 1.05)),
                "claims": round(claims * share * random.lognormvariate(0, 0.15)),
                "run_in_months": run_in,
            }
            for year, end, share, run_in in (
                (2011, date(2011, 12, 31), 0.8, None),
                (2012, date(2012, 9, 30), 0.63, 3),
            )
        ]
    if kind % 3 == 1:
        quote["manual_monthly_cost"] = random.randrange(800, 1200, 10)
    else:
        quote["sic"] = random.choice(["2752", "3599", "4213", "7372", "8211"])
        children |= {"medical_plans": _plans(random), "medical_census": _census(random, employees)}
    return children


def _plans(random: Random) -> list[Row]:
    plan: Row = {
        "area": random.choice("EF"),
        "deductible": random.choice([200, 500, 1000]),
        "corridor": 10_000,
    }
    if random.random() < 0.3:
        return [{"plan": "indemnity", **plan, "annual_maximum": "Unlimited", "admission_deductible": 250}]
    plan |= {"drugs": "card", "generic_copay": 10, "formulary_copay": 20, "non_formulary_copay": 30}
    network = {
        "provider_discount": random.choice([0.2, 0.25, 0.3]),
        "office_copay": 20,
        "well_care": "in_full",
    }
    return [
        {"plan": "in-network", "share": 0.8, **plan, "coinsurance": 0.9, **network},
        {"plan": "out-of-network", "share": 0.2, **plan, "coinsurance": 0.7},
    ]


def _census(random: Random, employees: int) -> list[Row]:
    retirees = employees // 50
    cells = [(age, sex, flag) for age in range(27, 63, 5) for sex in "MF" for flag in "YN"]
    drawn = random.choices(cells, k=employees - retirees)
    rows: list[Row] = [
        dict(zip(("age", "sex", "has_dependents"), cell, strict=True), count=drawn.count(cell))
        for cell in cells
        if cell in drawn
    ]
    return [*rows, {"age": 68, "sex": "F", "count": retirees, "status": "retiree", "medicare": "carve_out"}]


def main() -> None:
    for name, frame in files().items():
        frame.write_csv(Path("raw/stop_loss") / f"{name}.csv")


if __name__ == "__main__":
    main()
