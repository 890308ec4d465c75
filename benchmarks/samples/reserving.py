"""Made-up triangles. Run as a module, it rewrites the made-up lag triangle of the sample."""

import numpy as np
import polars as pl

from benchmarks.harness import ROOT

LAG_SHARES = (0.21, 0.47, 0.17, 0.065, 0.032, 0.019, 0.012, 0.008, 0.006, 0.004, 0.003, 0.001)
SAMPLE_NAME = "made_up_dental"


def lag_triangle(seed: int = 7) -> pl.DataFrame:
    """Thirty months to December 1999 of a dental block, in dollars, with a 6% yearly trend."""
    random = np.random.default_rng(seed)
    rows = []
    for month in range(30):
        members = 41_000 + 120 * month + int(random.integers(-150, 150))
        incurred = members * 21.5 * 1.06 ** (month / 12) * random.normal(1, 0.025)
        shares = np.array(LAG_SHARES) * random.gamma(60, 1 / 60, len(LAG_SHARES))
        paid = np.cumsum(shares / shares.sum() * incurred).round()
        origin = f"{1997 + (month + 6) // 12}-{(month + 6) % 12 + 1:02}"
        rows += [(origin, lag + 1, int(paid[min(lag, 11)]), members) for lag in range(min(30 - month, 15))]
    frame = pl.DataFrame(rows, schema=["origin", "development", "paid", "exposure"], orient="row")
    return frame.select(pl.lit(SAMPLE_NAME).alias("triangle"), pl.all())


def yearly_triangles(count: int, seed: int = 7) -> pl.DataFrame:
    """Triangles of ten years, 1988 to 1997."""
    random = np.random.default_rng(seed)
    increments = random.gamma(8, 1 / 8, (count, 10, 10)) * 1000 * 0.6 ** np.arange(10)
    number, origin, age = (each.ravel() for each in np.indices(increments.shape))
    cells = {
        "origin": 1988 + origin,
        "development": 12 * (age + 1),
        "paid": increments.cumsum(2).ravel().round(),
    }
    frame = pl.DataFrame({"triangle": number, **cells}).filter(pl.Series(origin + age < 10))
    return frame.with_columns(triangle=pl.format("made up {}", "triangle"))


if __name__ == "__main__":
    path = ROOT / "raw" / "reserving" / "triangles.csv"
    printed = pl.read_csv(path, infer_schema=False).filter(pl.col("triangle") != SAMPLE_NAME)
    pl.concat([printed, lag_triangle().cast(pl.String)], how="diagonal").write_csv(path)
