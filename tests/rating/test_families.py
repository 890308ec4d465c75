"""Families are rated alike by every way in, whatever the order of their rows."""

from datetime import date
from importlib import import_module
from random import Random

import duckdb
import families
import polars as pl
import pytest
from families import RATES, family, frames, member
from polars.testing import assert_frame_equal
from rated_line import rate_folder

import ratemill
from ratemill.engine.graph import project_graph
from ratemill.engine.runner import Runner
from ratemill.explain import Published
from ratemill.explain.text import as_text
from ratemill.rating import sharded
from ratemill.rating.impact import Limits, measure_impact
from ratemill.shards import Shards
from ratemill.warehouse.database import open_warehouse
from ratemill.warehouse.layout import OutputFolder
from ratemill.warehouse.loading import Request

EXAMPLE = """
examples:
  - name: Four children
    worksheet: quote
    row: {start: 2020-01-01}
    children:
      members:
        - {family_id: 1, member_id: 1, relationship: employee, birth_date: 1989-06-15}
        - {family_id: 1, member_id: 2, relationship: child, birth_date: 2019-06-15}
        - {family_id: 1, member_id: 3, relationship: child, birth_date: 2009-06-15}
        - {family_id: 1, member_id: 4, relationship: child, birth_date: 2009-06-15}
        - {family_id: 1, member_id: 5, relationship: child, birth_date: 2009-06-15}
    printed: {monthly: "526.00"}
"""


@pytest.fixture(scope="module")
def manual(tmp_path_factory):
    return families.write_manual(tmp_path_factory.mktemp("families") / "now")


def rate(manual, members):
    groups, rows = frames(members)
    return ratemill.rate(manual, groups, members=rows)


def write(folder, members):
    folder.mkdir(parents=True)
    for name, frame in zip(("groups", "members"), frames(members), strict=True):
        frame.write_csv(folder / f"{name}.csv")
    return folder


@pytest.mark.parametrize("seed", [1, 2])
def test_shuffled_families_cost_what_plain_python_says(manual, seed, monkeypatch):
    random = Random(seed)
    members = families.random_members(random, 200)
    expected = {group: each for group, each in families.premiums(members).items() if each is not None}
    assert 80 < len(expected) < 180
    rates = rate(manual, members).rates
    assert dict(rates.select("group_id", "monthly_premium").rows()) == pytest.approx(expected, abs=1e-9)
    monkeypatch.setattr(import_module("ratemill.worksheet.evaluate"), "_STREAMED_ROWS", 0)
    assert_frame_equal(rate(manual, random.sample(members, len(members))).rates, rates, check_exact=True)


def test_shards_of_a_census_in_parts_give_the_same_families(manual, tmp_path, monkeypatch):
    members = families.random_members(Random(3), 40)
    whole = rate_folder(write(tmp_path / "whole" / "family", members), manual).outcome
    folder = write(tmp_path / "parts" / "family", members[::2])
    (folder / "members").mkdir()
    frames(members[1::2])[1].reverse().write_csv(folder / "members" / "late.csv")
    frames(members)[0].write_csv(folder / "groups.csv")
    monkeypatch.setattr(sharded, "SHARD_ROWS", 300)
    parts = rate_folder(folder, manual, shards=Shards(tmp_path / "shards")).outcome
    assert len(parts.files["family.rates"]) > 1
    for name in ("family.rates", "family.quote_members_by_family_id_lines"):
        assert_frame_equal(parts.scan(name), whole.scan(name), check_row_order=False, check_exact=True)


def test_a_member_who_must_be_unique_in_the_whole_file_is_not_split_from_a_copy(tmp_path, monkeypatch):
    text = families.MANUAL.replace("[group_id, member_id]", "[member_id]")
    members = [member(f"G{at}", "F1", "employee", 40, id=f"M{at % 10}") for at in range(21)]
    monkeypatch.setattr(sharded, "SHARD_ROWS", 10)
    manual, folder = families.write_manual(tmp_path / "now", text), write(tmp_path / "family", members)
    assert rate_folder(folder, manual, shards=Shards(tmp_path / "shards")).ids("rates") == set()


def test_a_family_needs_one_employee_and_a_member_one_row(manual):
    members = [
        *family("A", "F1", 40),
        *family("A", "F1", 41),
        *family("B", "F1", 40),
        member("B", "F2", "spouse", 30),
        *[member("C", "F1", "employee", 40, id="7")] * 2,
        member("D", "F1", "employee", 40, id="7"),
        *family("E", "F1", 40, 0),
    ]
    rated = rate(manual, members)
    assert rated.rates["group_id"].to_list() == ["D"]
    assert dict(rated.rejects.filter(file="groups").select("id", "reason").rows()) == {
        "A": "members row 2, family_id F1: the family has 2 employees",
        "B": "members row 5, family_id F2: the family has 0 employees",
        "C": "members row 6: duplicate group_id, member_id: also in row 7",
        "E": "members row 10: age (private) is below the manual's lowest, 1 (rates)",
    }


def test_a_key_named_tier_is_told_from_the_views_own_tier(tmp_path):
    manual = families.write_manual(tmp_path / "now", families.MANUAL.replace("family_id", "tier"))
    folder = write(tmp_path / "family", family("A", "F1", 40))
    (folder / "members.csv").write_text((folder / "members.csv").read_text().replace("family_id", "tier"))
    outcome = rate_folder(folder, manual).outcome
    [view] = [each for each in outcome.views if "_by_tier" in each.name]
    with duckdb.connect() as db:
        for name in ("family.quote_members_by_tier_lines", "manual.steps"):
            db.register("given", outcome.scan(name).collect())
            db.execute(f"CREATE SCHEMA {name.partition('.')[0]}; CREATE TABLE {name} AS FROM given")
        rows = db.sql(view.query).pl()
    assert view.key == ("group_id", "tier_key", "position")
    assert rows.select("tier_key", "tier", "value").rows() == [("F1", None, RATES[40])]


def test_the_impact_of_charging_fewer_children_is_the_third_childs_rate(manual, tmp_path):
    fewer = families.write_manual(tmp_path / "next", families.MANUAL.replace("children: 3", "children: 2"))
    raw = tmp_path / "raw"
    families.write_manual(raw / "manuals" / "now")
    write(raw / "family", [*family("A", "F1", 40, 4, 12, 3, 9), *family("B", "F1", 40, 4, 12)])
    impact = measure_impact(project_graph(raw).input_folder(raw, "rating/family"), [manual], fewer)
    assert impact.figures(Limits())["premium_change"] == pytest.approx(-12 * RATES[4])


def test_a_published_run_stores_and_explains_each_family(tmp_path):
    raw, output = tmp_path / "raw", OutputFolder(tmp_path / "out")
    families.write_manual(raw / "manuals" / "now")
    (raw / "manuals" / "now" / "examples.yaml").write_text(EXAMPLE)
    write(
        raw / "family",
        [*family("A", "F1", 40, 4, 22, 4, 9, 12), *family("A", "F2", 30), *family("B", "F1", 50)],
    )
    Runner(raw, output, Request(date(2020, 1, 31))).publish("test")
    with open_warehouse(output.warehouse) as db:
        assert db.sql("SELECT passed FROM audit.examples").fetchall() == [(True,)]
        assert db.sql("SELECT message FROM audit.findings").fetchall() == []
        lines = db.sql("FROM family.quote_members_lines WHERE group_id = 'A' ORDER BY child_row").pl()
        view = db.sql(
            "SELECT group_id, family_id, value FROM family.quote_members_by_family_id_worksheet"
        ).pl()
        [explanation] = Published(db).explain("A")
    assert lines["place"].to_list() == [None, 3, None, 4, 2, 1, None]
    assert lines.filter(~pl.col("charged")).select("family_id", "child_row", "cost").rows() == [
        ("F1", 5, None)
    ]
    large = pytest.approx(sum(RATES[age] for age in (40, 22, 12, 9, 4)))
    assert sorted(view.rows()) == [("A", "F1", large), ("A", "F2", RATES[30]), ("B", "F1", RATES[50])]
    assert explanation.disagreements == []
    text = " ".join(as_text(explanation).split())
    assert text.count("members with family_id") == 2
    assert text.count("left out: only the three oldest children under 21 are charged") == 1
    assert "with minor yes, place 4, most_children 3" in text
    assert text.count("a tie, settled by the lowest family_id, then member_id") == 2
    assert "sum of cost over 5 rows of members, with 1 left out" in text
