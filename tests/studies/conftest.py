"""Fixtures for the studies' tests."""

import tempfile
from datetime import date
from pathlib import Path

import polars as pl
import pytest
import yaml

from ratemill import studies
from ratemill.shards import Shards

STUDIES = {
    "disability": studies.study_disability,
    "life": studies.study_life,
    "ltd_grouped": studies.study_ltd_grouped,
    "experience": studies.study_general,
}
HEADERS = {
    ("disability", "lives"): "life_id,group_id,birth_date,sex,elimination_months,monthly_benefit,"
    "coverage_start,coverage_end",
    ("disability", "claims"): "claim_id,life_id,disability_date,report_date,end_date,end_reason",
}


class Result:
    """A study's tables by their last name, such as `ltd_incidence` or `rejects`."""

    def __init__(self, outcome):
        self.outcome = outcome

    def __getitem__(self, name):
        (full,) = [each for each in self.outcome.tables if each.endswith(f".{name}")]
        return self.outcome.scan(full).collect()

    def totals(self, name, *where, **equal):
        cells = self[name].filter(True, *where, **equal)
        return cells.select(pl.col("exposure", "actual", "expected").sum()).row(0)

    def overall(self, study, measure="count"):
        rows = self["summary"].filter("is_first_basis", study=study, measure=measure, dimension="all")
        return rows.row(0, named=True)

    @property
    def reasons(self):
        return {row["id"] or row["row"]: row["reason"] for row in self["rejects"].to_dicts()}

    @property
    def warnings(self):
        return " ".join(self["findings"]["message"])


@pytest.fixture(scope="session")
def ltd_manual(sample_manual):
    return sample_manual("group-life-ltd-2002")


@pytest.fixture(scope="session")
def study(ltd_manual, tmp_path_factory):
    """Runs a folder's studies: a path as it is, or a new folder of frames, files and lines of CSV."""
    home = tmp_path_factory.mktemp("studies")

    def run(folder, as_of="2020-12-31", settings=None, manuals=None, cluster=None, **files):
        scratch = Path(tempfile.mkdtemp(dir=home))
        if isinstance(folder, str):
            folder = scratch / folder
            folder.mkdir()
            for stem, rows in files.items():
                if isinstance(rows, pl.DataFrame):
                    rows.write_parquet(folder / f"{stem}.parquet")
                elif isinstance(rows, Path):
                    (folder / rows.name).write_bytes(rows.read_bytes())
                else:
                    header = filter(None, [HEADERS.get((folder.name, stem))])
                    (folder / f"{stem}.csv").write_text("\n".join([*header, *rows]) + "\n")
            if settings:
                (folder / "settings.yaml").write_text(yaml.safe_dump(settings))
        manuals = [ltd_manual] if manuals is None else manuals
        shards = Shards(scratch / "shards", cluster)
        outcome = STUDIES[folder.name](folder, manuals, date.fromisoformat(str(as_of)), shards)
        assert all(counts.balances for counts in outcome.row_counts)
        return Result(outcome)

    return run
