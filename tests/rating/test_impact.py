import json

import pytest
from support import ratemill

from ratemill.engine.graph import project_graph
from ratemill.rating.impact import Limits, editions_in_force, measure_impact

# Current premiums: A 120 x 30 = 3,600; B 120 x 25 x 1.2 = 3,600; C 120 x 20 x 1.2 = 2,880.
REVISED = {"areas": "N,0.9\nS,1.2", "base": "0,30\n100,24", "effective": "{from: 2030-01-01}"}
# Proposed: A 3,240 (-10%); B 120 x 27 x 1.2 = 3,888 (+8%); C 3,456 (+20%).


def dental(raw):
    return project_graph(raw).input_folder(raw, "rating/dental")


def test_the_filing_fields_are_those_computed_by_hand(raw, edition):
    now, proposed = edition("now"), edition("next", **REVISED)
    figures = measure_impact(dental(raw), [now], proposed).figures(Limits())
    assert [*figures.values()][:6] == [504 / 10080, 504, 10080, 3, 0.2, -0.1]
    assert [[*each.values()] for each in figures["by_table"]] == [["areas", -360], ["base", 864]]
    assert [[*each.values()][:4] for each in figures["changed_cells"]] == [
        ["areas", "area N", "1.0", "0.9"],
        ["base", "deductible 100", "20.0", "24.0"],
    ]
    bands = {each["band"]: each["groups"] for each in figures["dislocation"] if each["groups"]}
    assert bands == {"-10% to -5%": 1, "+5% to +10%": 1, "+10% to +20%": 1}
    assert [each["id"] for each in figures["largest_movers"]] == ["C", "A", "B"]


def test_caps_and_floors_show_the_premium_that_they_move(raw, edition):
    now, proposed = edition("now"), edition("next", **REVISED)
    figures = measure_impact(dental(raw), [now], proposed).figures(Limits(0.1, -0.05))
    assert (figures["max_change"], figures["min_change"]) == (0.1, -0.05)
    assert (figures["premium_given_up"], figures["premium_kept"], figures["premium_change"]) == (
        288,
        180,
        396,
    )
    assert sum(each["premium_change"] for each in figures["by_table"]) == 396


def test_the_split_adds_up_over_several_editions_and_constants(raw, edition):
    current = [
        edition("old", "{to: 2020-12-31}", fee=0.37),
        edition("now", "{from: 2021-01-01}", base="0,31\n100,7"),
    ]
    impact = measure_impact(dental(raw), current, edition("next", **REVISED, fee=1.013))
    assert set(impact.causes) == {"areas", "base", "fee"}
    assert sum(impact.causes.values()) == (impact.premiums["proposed"] - impact.premiums["current"]).sum()


def test_a_group_that_one_edition_cannot_rate_is_named_and_in_no_figure(raw, edition):
    now, proposed = edition("now"), edition("next", areas="S,1.2")
    figures = measure_impact(dental(raw), [now], proposed).figures(Limits())
    assert (figures["written_premium"], figures["groups_affected"]) == (6480, 0)
    assert [(each["id"], each["edition"]) for each in figures["left_out"]] == [("A", "proposed")]


def test_a_proposal_kept_among_the_manuals_is_not_its_own_baseline(raw, edition):
    edition("now"), edition("next", fee=1)
    assert [each.id for each in editions_in_force(raw, raw / "manuals" / "next").values()] == ["now"]


@pytest.mark.long
def test_the_command_refuses_a_manual_that_fails_its_checks_unless_told(raw, edition):
    edition("now"), edition("next", under="proposals", **REVISED | {"areas": "N,0.9\nS,1.2\nW,l.1"})
    command = ("impact", raw / "proposals" / "next", "--raw", raw)
    refused = ratemill(*command)
    assert (refused.returncode, refused.stdout) == (1, "")
    assert "l.1" in refused.stderr
    figures = json.loads(ratemill(*command, "--allow-findings", "--format", "json").stdout)
    assert (figures["rate_impact"], figures["errors"]) == (pytest.approx(0.05), 1)


def test_a_bare_cap_of_ten_is_wrong_usage(raw):
    assert ratemill("impact", raw, "--cap", "10").returncode == 2
