from datetime import date

import polars as pl
import pytest
from results import Results
from support import RAW

from ratemill.reserving import reserve


class Reserved(Results):
    def total(self, column="unpaid", method="chain_ladder", **where):
        return self("totals", method=method, **where)[column].item()


@pytest.fixture
def run(tmp_path_factory):
    """Writes files, given as text or frames, to a new `reserving` folder, and reserves it."""

    def reserved(triangles=None, settings="", as_of=date(2030, 12, 31), **others):
        folder = tmp_path_factory.mktemp("raw") / "reserving"
        folder.mkdir()
        if settings is not None:
            quick = "" if "backtest_diagonals" in settings else "\nbacktest_diagonals: 0"
            (folder / "settings.yaml").write_text(settings + quick)
        for name, content in {"triangles": triangles, **others}.items():
            path = folder / (name if "." in name else f"{name}.csv")
            path.parent.mkdir(exist_ok=True)
            if isinstance(content, pl.DataFrame):
                writers = {
                    ".csv": content.write_csv,
                    ".xlsx": content.write_excel,
                    ".parquet": content.write_parquet,
                }
                writers[path.suffix](path)
            elif content is not None:
                path.write_text(content)
        return Reserved(reserve(folder, as_of))

    return reserved


@pytest.fixture(scope="session")
def sample():
    return Reserved(reserve(RAW / "reserving", date(1980, 1, 1)))


@pytest.fixture
def long():
    """Makes a triangle in the long layout. The default one has factors 1.6, 1.1 and 1.05."""

    def cells(rows=None, origins=(2020, 2021, 2022, 2023), name="a", first=12, step=12):
        rows = rows or [[100, 150, 160, 168], [200, 350, 390], [200, 300], [400]]
        return pl.DataFrame(
            [
                (name, str(origin), first + step * age, float(paid))
                for origin, row in zip(origins, rows, strict=False)
                for age, paid in enumerate(row)
                if paid is not None
            ],
            schema=["triangle", "origin", "development", "paid"],
            orient="row",
        )

    return cells


@pytest.fixture
def unpaid():
    """The default triangle's chain ladder reserve, by hand."""
    return pytest.approx(390 * 0.05 + 300 * (1.1 * 1.05 - 1) + 400 * (1.6 * 1.1 * 1.05 - 1))
