"""Run by each tool's own interpreter: `contenders.py NAME FOLDER` prints its best time and its total."""

import json
import sys
import timeit
from collections.abc import Callable
from pathlib import Path
from typing import Any

Rate = Callable[[], float]


def with_ratemill(folder: Path, _: dict[str, Any]) -> Rate:
    """The public call, which also types and checks every cell and looks for repeated ids."""
    import polars as pl

    import ratemill

    manual, rows = ratemill.load_manual(folder, allow_findings=True), pl.read_parquet(folder / "rows.parquet")
    return lambda: float(ratemill.rate(manual, rows).rates["rate"].sum())


def with_engine(folder: Path, _: dict[str, Any]) -> Rate:
    """Compiling and working the worksheet on rows that are already typed, as the other tools take them."""
    import polars as pl

    from ratemill.inputs import ROW
    from ratemill.manual import read_manual
    from ratemill.worksheet import evaluate

    manual, rows = read_manual(folder), pl.read_parquet(folder / "rows.parquet").with_row_index(ROW)
    return lambda: float(evaluate(manual, "three", rows, {}).results["rate"].sum())


def with_ratingmodels(folder: Path, plan: dict[str, Any]) -> Rate:
    import pandas as pd
    from ratingmodels import FactorTable, RatingPlan

    rows = pd.read_parquet(folder / "rows.parquet")
    model = RatingPlan(
        plan["base"], {name: FactorTable(name, table) for name, table in plan["factors"].items()}
    )
    return lambda: float(model.rate(rows, unknown="error")["rate"].sum())


def with_haute(folder: Path, plan: dict[str, Any]) -> Rate:
    import polars as pl
    from haute._rating import apply_rating_step_from_config

    rows = pl.read_parquet(folder / "rows.parquet")
    tables = [
        {
            "factors": [name],
            "outputColumn": f"{name}_factor",
            "entries": [{name: key, "value": value} for key, value in table.items()],
        }
        for name, table in plan["factors"].items()
    ]
    step = {
        "tables": tables,
        "combinedOutputs": [{"outputColumn": "rate", "operation": "multiply", "baseValue": plan["base"]}],
    }
    return lambda: float(apply_rating_step_from_config(rows.lazy(), step).collect()["rate"].sum())


if __name__ == "__main__":
    name, folder = sys.argv[1], Path(sys.argv[2])
    prepare = {
        "ratemill": with_ratemill,
        "ratemill engine": with_engine,
        "ratingmodels": with_ratingmodels,
        "haute": with_haute,
    }
    rate = prepare[name](folder, json.loads((folder / "factors.json").read_text()))
    print(json.dumps({"total": rate(), "seconds": min(timeit.repeat(rate, number=1, repeat=5))}))
