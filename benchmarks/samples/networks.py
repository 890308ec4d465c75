"""Provider networks for the sample: the filing's own, and made-up ones."""

from pathlib import Path

import numpy as np
import polars as pl

from ratemill import inputs

MADE_UP = 11
UNIT_VALUES = {"surgical": 107, "medical": 75, "pathology": 72, "radiology": 149}
"""About the filing's prevailing charges for the District of Columbia."""


def files(manual_folder: Path, group_ids: pl.Series, seed: int = 641) -> dict[str, pl.DataFrame]:
    random = np.random.default_rng(seed)
    example = inputs.read_yaml(manual_folder / "examples/network.yaml")["examples"][0]
    own = {"network_id": "KANSAS-CITY"}
    networks = [own | {"network_name": "The filing's example"} | example["row"]]
    hospitals, fees = ([own | row for row in example["children"][name]] for name in ("hospitals", "fees"))
    for number in range(1, MADE_UP + 1):
        key, level = {"network_id": f"DEMO-NET-{number:02}"}, random.uniform(0.68, 0.82)
        networks.append(
            key | {"network_name": f"Network {number} (made up)", "network_area": "F", "network_zip": "20001"}
        )
        hospitals += [key | row for row in _hospitals(level, random)]
        fees += [key | row for row in _fees(level, random)]
    ids = [network["network_id"] for network in networks]
    quotes = {
        "quote_id": group_ids + "-PPO",
        "group_id": group_ids,
        "network_id": [ids[at % len(ids)] for at in range(len(group_ids))],
        "network_utilization": random.choice([0.75, 0.8, 0.85, 0.9], len(group_ids)),
    }
    listed = {"networks": networks, "hospitals": hospitals, "fees": fees}
    frames = {name: pl.DataFrame(rows, infer_schema_length=None) for name, rows in listed.items()}
    return frames | {"network_quotes": pl.DataFrame(quotes)}


def _hospitals(level: float, random: np.random.Generator) -> list[dict[str, object]]:
    per_diem = round(8000 * level, -2)
    by_the_day = {
        "hospital": "General (made up)",
        "medical_per_diem": int(per_diem - 800),
        "surgical_per_diem": int(per_diem),
        "intensive_per_diem": int(per_diem + 1500),
        "outlier_threshold": 75_000,
        "outlier_billed": f"{level:.0%}",
    }
    by_charges = {"hospital": "Community (made up)", "inpatient_billed": f"{level:.0%}", "charge_level": 1.05}
    return [
        contract | {"inpatient_volume": int(random.integers(200, 900)), "outpatient_billed": f"{level:.0%}"}
        for contract in (by_the_day, by_charges)
    ]


def _fees(level: float, random: np.random.Generator) -> list[dict[str, object]]:
    return [
        {
            "code": f"{category[0].upper()}-{number}",
            "category": category,
            "frequency": frequency,
            "relative_value": (units := round(random.lognormal(1, 0.8), 2)),
            "fee": round(units * unit_value * level * random.uniform(0.9, 1.1), 2),
        }
        for category, unit_value in UNIT_VALUES.items()
        for number, frequency in enumerate((0.5, 0.3, 0.2), 1)
    ]
