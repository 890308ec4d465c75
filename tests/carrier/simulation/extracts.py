"""Whole extracts: the files that the carrier sends when nothing goes wrong, in the documented formats."""

from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

import polars as pl
import yaml

from . import medical, rates
from .dates import VALUATION

DRAWN = date(2025, 12, 31)
"""The whole LTD file is drawn two years on, when every claim has been reported."""
CLAIM_COLUMNS = (
    "claim_id",
    "life_id",
    "disability_date",
    "report_date",
    "end_date",
    "end_reason",
    "diagnosis",
)
LIFE_COLUMNS = ("life_id", "group_id", "birth_date", "sex", "coverage_start", "coverage_end")
TRIANGLE = "medical"


def _merged(old: dict, new: dict) -> dict:
    inner = {key: _merged(old.get(key, {}), value) for key, value in new.items() if isinstance(value, dict)}
    return old | new | inner


@dataclass(frozen=True)
class Extract:
    """A folder of `raw/`."""

    folder: str
    files: dict[str, pl.DataFrame]
    settings: dict = field(default_factory=dict)

    def __getitem__(self, name) -> pl.DataFrame:
        return self.files[name]

    def with_files(self, **files) -> "Extract":
        """`None` takes a file out."""
        return replace(
            self, files={name: rows for name, rows in (self.files | files).items() if rows is not None}
        )

    def with_settings(self, **settings) -> "Extract":
        return replace(self, settings=_merged(self.settings, settings))

    def write(self, raw: Path) -> Path:
        folder = raw / self.folder
        folder.mkdir()
        for name, rows in self.files.items():
            rows.write_parquet(folder / f"{name}.parquet")
        if stated := {key: value for key, value in self.settings.items() if value is not None}:
            (folder / "settings.yaml").write_text(yaml.safe_dump(stated))
        return folder


def claims_known_on(claims, drawn) -> pl.DataFrame:
    """LTD claims as the system shows them on a day: none that is unreported, and no future end."""
    return (
        claims.select(CLAIM_COLUMNS)
        .filter(pl.col("report_date") <= drawn)
        .with_columns(pl.when(pl.col("end_date") <= drawn).then(pl.col("end_date", "end_reason")))
    )


def disability(carrier) -> Extract:
    """A claimant's cover is not raised, and ends with the claim at the latest."""
    ends = carrier.ltd_claims.select(
        "life_id", "disability_date", ended=pl.when(pl.col("end_date") <= VALUATION).then("end_date")
    )
    lives = (
        carrier.cover.join(ends, on="life_id", how="left", maintain_order="left")
        .filter((pl.col("coverage_start") <= pl.col("disability_date")).fill_null(True))
        .with_columns(coverage_end=pl.min_horizontal("coverage_end", "ended"))
        .select(*LIFE_COLUMNS, "elimination_months", "monthly_benefit")
    )
    files = {"lives": lives, "claims": claims_known_on(carrier.ltd_claims, DRAWN)}
    settings = {"reported_through": DRAWN, "interest_rate": rates.INTEREST}
    return Extract("disability", files, settings)


def life(carrier) -> Extract:
    return Extract("life", {"lives": carrier.cover.select(*LIFE_COLUMNS, "amount", "death_date")})


def lapses(carrier) -> Extract:
    census = carrier.lives.select("entry_date", "exit_date", "status", id="life_id")
    pricing = {"name": "pricing", "rates": [rate / rates.LAPSE_AE for rate in rates.LAPSE]}
    study = {"target": ["Lapse"], "expected": [pricing]}
    return Extract("experience", {"census": census}, {"studies": {"lapses": study}})


def medical_payments(carrier) -> Extract:
    """Payments to the valuation date, member months, and a method of each kind that they allow."""
    payments = carrier.medical_claims.filter(pl.col("paid_date") <= VALUATION).sort("paid_date", "claim_id")
    name = pl.lit(TRIANGLE).alias("triangle")
    files = {
        "transactions": payments.select(name, "claim_id", "incurred_date", "paid_date", "amount"),
        "exposure": medical.member_months(carrier.members).select(
            name, origin=pl.col("month").dt.strftime("%Y-%m"), exposure="members"
        ),
    }
    cost = rates.MEDICAL_CLAIMS_A_YEAR * rates.MEDICAL_MEAN / 12
    methods = {
        "completion": {"kind": "completion", "average": "simple", "last": 12},
        "pmpm": {"kind": "completion", "pmpm": {"below": 0.7, "trend": 0}},
        "bornhuetter_ferguson": {"kind": "bornhuetter_ferguson", "expected_ratio": cost},
        "cape_cod": {"kind": "cape_cod"},
    }
    return Extract("reserving", files, {"methods": methods, "backtest_diagonals": 0})
