"""A made-up manual of a base rate and three factors, on rows in memory, beside ratingmodels and haute."""

import json
import math
import sys
from pathlib import Path

import numpy as np
import polars as pl
import yaml

from benchmarks.harness import SCRATCH, measure, peer_python, print_table

ROWS = 1_000_000
LEVELS = {"area": 50, "industry": 200, "plan": 12}
BASE_RATE = 400.0
PEERS = {"ratingmodels": ("ratingmodels", "pyarrow"), "haute": ("haute",)}


def write_case(folder: Path) -> None:
    """The rows, and the factors both as JSON for the other tools and as a manual."""
    random = np.random.default_rng(3)
    factors = {
        name: {f"{name[0].upper()}{level}": round(random.uniform(0.7, 1.4), 3) for level in range(count)}
        for name, count in LEVELS.items()
    }
    columns = {
        name: pl.Series([*table]).gather(random.integers(0, len(table), ROWS))
        for name, table in factors.items()
    }
    folder.mkdir(parents=True, exist_ok=True)
    pl.DataFrame({"group_id": np.arange(ROWS), **columns}).write_parquet(folder / "rows.parquet")
    (folder / "factors.json").write_text(json.dumps({"base": BASE_RATE, "factors": factors}))
    for name, table in factors.items():
        pl.DataFrame({name: [*table], "factor": [*table.values()]}).write_csv(folder / f"{name}.csv")
    steps = [{"name": f"{name}_factor", "lookup": {"table": name, "match": {name: name}}} for name in factors]
    steps += [{"name": "rate", "formula": " * ".join([str(BASE_RATE), *(step["name"] for step in steps)])}]
    manual = {
        "name": "Three made-up factors",
        "line": "three",
        "inputs": {
            "groups": {
                "columns": {"group_id": {"type": "integer"}} | {name: {"type": "code"} for name in factors}
            }
        },
        "tables": {name: {"file": f"{name}.csv", "keys": {name: {}}} for name in factors},
        "worksheets": {
            "three": {"input": "groups", "steps": steps, "output": {"columns": {"rate": {"value": "rate"}}}}
        },
    }
    (folder / "manual.yaml").write_text(yaml.safe_dump(manual))


def main() -> None:
    folder, script = SCRATCH / "three_factors", Path(__file__).with_name("contenders.py")
    write_case(folder)
    pythons = {"ratemill": sys.executable, "ratemill engine": sys.executable}
    pythons |= {name: peer_python(name, *needs) for name, needs in PEERS.items()}
    results = {
        name: json.loads(measure(python, script, name, folder).stdout.splitlines()[-1])
        for name, python in pythons.items()
    }
    api, engine = results["ratemill"], results["ratemill engine"]
    assert all(math.isclose(each["total"], api["total"], rel_tol=1e-12) for each in results.values()), results
    print_table(
        [f"{ROWS:,} rows", "Seconds", "÷ ratemill", "÷ ratemill engine"],
        [
            [
                name,
                f"{each['seconds']:.3f}",
                *(f"{each['seconds'] / ours['seconds']:.1f}" for ours in (api, engine)),
            ]
            for name, each in results.items()
        ],
    )
