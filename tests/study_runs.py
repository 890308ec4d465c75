"""Fixtures and calendar arithmetic for the studies' tests."""

import calendar
import tempfile
from datetime import date, timedelta
from pathlib import Path

import polars as pl
import pytest
import yaml
from hypothesis import strategies as st
from results import Results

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


class StudyResults(Results):
    def totals(self, name, *where, **equal):
        return self(name, *where, **equal).select(pl.col("exposure", "actual", "expected").sum()).row(0)

    def overall(self, study, measure="count"):
        rows = self("summary", "is_first_basis", study=study, measure=measure, dimension="all")
        return rows.row(0, named=True)

    def detects(self, planted, study, measure="count"):
        """Whether the interval of A/E holds the planted value, and excludes 1."""
        row = self.overall(study, measure)
        return row["ae_lower"] < planted < row["ae_upper"] and not row["ae_lower"] < 1 < row["ae_upper"]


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
        return StudyResults(outcome)

    return run


DAY = timedelta(days=1)
AWKWARD = [date(2016, 2, 29), date(2016, 1, 31), date(2015, 2, 28), date(2015, 12, 31), date(2016, 3, 1)]
days = st.sampled_from(AWKWARD) | st.dates(date(2014, 6, 1), date(2018, 6, 30))


def plus_months(day, months):
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))


def between(first, last):
    return (first + DAY * count for count in range((last - first).days + 1))


def assert_cells(frame, keys, wanted):
    found = {row[: len(keys)]: row[len(keys) :] for row in frame.select(*keys, "exposure", "actual").rows()}
    assert len(found) == frame.height
    assert found.keys() == wanted.keys()
    for cell, figures in wanted.items():
        assert found[cell] == pytest.approx(tuple(figures), abs=1e-10), cell
