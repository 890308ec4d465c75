"""A feature is one folder, here `toy/wellness/`, and one line in the registry."""

from pathlib import Path

import dagster as dg
import pytest
from typer.testing import CliRunner

from ratemill import features
from ratemill.pipelines.cli import app
from ratemill.pipelines.deployment import definitions

VISITS = """\
patient,group_id,visit_date,fee
PATIENT-1,G1,2024-01-10,100
PATIENT-2,G1,2024-01-11,300
PATIENT-3,G2,2024-01-12,50
PATIENT-4,G2,2024-02-01,900
"""


@pytest.fixture
def with_wellness(monkeypatch):
    monkeypatch.setattr(features, "__path__", [*features.__path__, str(Path(__file__).with_name("toy"))])
    monkeypatch.setattr(features, "FEATURES", (*features.FEATURES, "wellness"))


def test_it_appears_in_the_assets_warehouse_summary_report_and_dictionary(with_wellness, tiny):
    tiny.write("settings.yaml", "reject_limit: 25%")
    tiny.write("wellness/settings.yaml", "discount: 10%")
    tiny.write("wellness/visits.csv", VISITS)
    tiny.write("wellness/visist.csv", VISITS)
    defs = definitions(tiny.raw, tiny.out)
    [asset] = (
        each for each in defs.resolve_all_asset_specs() if each.key == dg.AssetKey(["wellness", "costs"])
    )
    assert (asset.metadata["inputs"], asset.metadata["outputs"]) == ("wellness.visits", "wellness.costs")

    assert defs.resolve_job_def("portfolio").execute_in_process(partition_key="2024-01").success
    assert tiny.query("FROM wellness.costs ORDER BY 1") == [("G1", 360), ("G2", 45)]
    assert tiny.query("FROM audit.files WHERE step = 'wellness/costs'") == [
        ("wellness/costs", "wellness/visits.csv", 4, 3, 1)
    ]
    [(summary,)] = tiny.query("SELECT summary FROM audit.current_run")
    assert "Wellness\n  Wellness visits cost $405." in summary
    assert "wellness/visits.csv row 5: after the valuation date" in summary
    assert "nothing reads wellness/visist.csv" in summary
    page = tiny.page.read_text(encoding="utf-8")
    assert page.index("G1 spends most on wellness") < page.index('<section id="checks">')
    assert "Its fees after discount." in tiny.page.with_name("dictionary.html").read_text(encoding="utf-8")
    printed = CliRunner().invoke(app, ["dictionary", "--out", str(tiny.out)]).stdout
    assert "## `wellness.costs`\n\nWhat each group's visits cost. Key: group_id." in printed
