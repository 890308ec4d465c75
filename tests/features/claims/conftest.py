import tempfile
from datetime import date
from pathlib import Path

import numpy as np
import pytest
import yaml
from carrier.simulation.claim_lines import HealthPlan
from results import Results

from ratemill.features.claims import STEP
from ratemill.shards import Shards

VALUATION = date(2023, 12, 31)


class ClaimsResults(Results):
    @property
    def checks(self):
        return set(self("audit.findings")["check_name"])

    def control(self, measure):
        return dict(self("control_totals", measure=measure).select("item", "amount").rows())

    @property
    def paid(self):
        return self("group_months")["paid"].sum()


@pytest.fixture(scope="session")
def plan():
    """About 1,100 members and 20,000 lines of the made-up carrier."""
    return HealthPlan.draw(np.random.default_rng(3), 600)


@pytest.fixture(scope="session")
def claims(tmp_path_factory, plan):
    """Runs a new folder. A file is a frame or lines of CSV; `lines` may be several, by name."""
    home = tmp_path_factory.mktemp("claims")

    def run(as_of=VALUATION, settings=None, cluster=None, **files):
        folder = Path(tempfile.mkdtemp(dir=home)) / "claims"
        files = {"enrollment": plan.enrollment(), "lines": plan.paid_by(VALUATION)} | files
        if isinstance(parts := files["lines"], dict):
            files = {f"lines/{name}": rows for name, rows in parts.items()} | files | {"lines": None}
        for stem, rows in files.items():
            (folder / stem).parent.mkdir(parents=True, exist_ok=True)
            if isinstance(rows, list):
                (folder / f"{stem}.csv").write_text("\n".join(rows) + "\n")
            elif isinstance(rows, Path):
                (folder / rows.name).write_bytes(rows.read_bytes())
            elif rows is not None:
                rows.write_parquet(folder / f"{stem}.parquet")
        if settings:
            (folder / "settings.yaml").write_text(yaml.safe_dump(settings))
        results = ClaimsResults(
            STEP.run_alone(folder, as_of, shards=Shards(folder.parent / "shards", cluster))
        )
        assert not results.messages(severity="error")
        return results

    return run


@pytest.fixture(scope="session")
def whole(claims):
    return claims()
