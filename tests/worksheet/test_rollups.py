"""Roll-ups by a key, ranks, and rows that are kept by a condition."""

from random import Random

import polars as pl
import pytest
import yaml
from worksheet import toy

from ratemill.errors import ManualError
from ratemill.worksheet import evaluate

MEMBERS = {
    "group_id": {"type": "text"},
    "site": {"type": "text", "optional": True},
    "family": {"type": "integer", "optional": True},
    "age": {"type": "number", "optional": True},
    "pay": {"type": "number", "optional": True, "private": True},
}
CLAIMS = {"group_id": {"type": "text"}, "family": {"type": "integer"}}
INPUTS = toy.INPUTS | {
    "members": {"parent": "groups", "columns": MEMBERS},
    "claims": {"parent": "groups", "columns": CLAIMS},
}


def run(steps, *members, **options):
    """The values of one group with these members, each (site, family, age, pay), or why it is rejected."""
    manual = toy.manual(steps, text=yaml.safe_dump({"inputs": INPUTS}, sort_keys=False), **options)
    rows = toy.rows_of(
        manual, "members", [dict(zip(MEMBERS, ("0", *each), strict=False)) for each in members]
    )
    groups = toy.rows_of(manual, "groups", [{"group_id": "0"}])
    rated = evaluate(manual, "main", groups, {"members": rows}, keep_all=True)
    return rated.faults["reason"].item() if rated.faults.height else rated.values.row(0, named=True)


def first(rank, options=""):
    """Totals the pay of the rows that come first."""
    steps = f"[{{name: place, rank: {rank}{options}}}, {{keep: place IS NOT NULL AND place = 1}}]"
    return f"[{{over: members, steps: {steps}, sum: {{paid: pay}}}}]"


PEOPLE = [("N", 1, 40, 1), ("N", 1, 10, 2), ("N", 2, 30, 4), ("S", 1, 50, 8), ("S", 1, 50, 16)]


@pytest.mark.parametrize(
    ("rank", "paid"),
    [
        ("{lowest: age}", 2),
        ("{highest: age}", 8),
        ("{highest: age, then: {highest: pay}}", 16),
        ("{highest: site, then: [{lowest: family}, {highest: pay}]}", 16),
        ("{lowest: age, within: family}", 2 + 4),
        ("{highest: age, within: [site, family]}", 1 + 4 + 8),
        ("{highest: pay, within: age > 35}", 4 + 16),
        ("{highest: 1}", 2),
    ],
)
def test_a_rank_follows_its_keys_and_then_the_rows_own_columns(rank, paid):
    assert run(first(rank), *PEOPLE)["paid"] == run(first(rank), *PEOPLE[::-1])["paid"] == paid


def test_rows_that_are_wholly_alike_still_take_a_place_each():
    assert run(first("{highest: age}"), *[("N", 1, 9, 5)] * 3)["paid"] == 5


def test_keys_nest_and_each_level_has_its_own_steps():
    steps = """
    - over: members
      by: site
      steps:
        - over: members
          by: family
          steps:
            - {over: members, sum: {family_pay: pay}}
            - {name: capped, formula: "LEAST(family_pay, 20)"}
            - {name: place, rank: {highest: capped}}
            - {keep: place = 1}
          sum: {dearest: capped}
      sum: {sites: 1, paid: dearest}
    - {over: members, by: [site, family], sum: {families: 1}}
    """
    values = run(steps, *PEOPLE)
    assert (values["sites"], values["paid"], values["families"]) == (2, 4 + 20, 3)
    assert run(steps)["paid"] == 0


def test_a_row_that_is_left_out_rejects_nothing_and_counts_in_no_total():
    steps = """
    - over: members
      steps:
        - {keep: age > 20}
        - {name: share, formula: 1 / (age - 10)}
        - {require: pay > 3, message: too little}
        - {keep: pay < 10}
      sum: {paid: pay, lives: 1, inverse: 1 / (pay - 16)}
      product: {times: pay}
      min: {least: age}
      max: {last: site}
    """
    totals = ("paid", "lives", "times", "least", "last")
    values = run(steps, ("Z", 1, 10, None), ("Z", 1, 5, 1), *PEOPLE[2:])
    assert [values[name] for name in totals] == [12, 2, 32, 30, "S"]
    assert [run(steps, PEOPLE[1])[name] for name in totals] == [0, 0, 1, None, None]


def test_a_tables_rows_are_ranked_and_kept_for_each_tier():
    steps = """
    - over: t
      steps:
        - {name: place, rank: {highest: {up: value, down: -value}}}
        - {keep: place_up <= 2}
      sum: {picked: value * place}
    """
    tables = {"t": ({"a": "number"}, [(1, 10.0), (2, 1000.0), (3, 100.0)])}
    values = run(steps, tables=tables, tiers=("up", "down"))
    assert (values["picked_up"], values["picked_down"]) == (1000 + 2 * 100, 3 * 1000 + 2 * 100)


def test_a_total_is_the_same_to_the_last_bit_in_any_order():
    steps = "[{over: members, steps: [{keep: age > 0}], sum: {paid: pay}, product: {times: age}}]"
    random = Random(3)
    people = [
        ("N", 1, random.uniform(0.5, 1.5), random.uniform(-1, 1) * 10.0 ** (at % 19)) for at in range(60)
    ]
    totals = [run(steps, *random.sample(people, len(people))) for _ in range(4)]
    assert pl.DataFrame(totals).n_unique() == 1


BLANKS = [("N", 1, 40, 1), (None, None, None, 2)]


@pytest.mark.parametrize(
    ("steps", "reason"),
    [
        ("[{over: members, by: family, sum: {n: 1}}]", "family is blank: fill it in"),
        (first("{highest: age}"), "place needs age, which is blank"),
        (first("{highest: pay, then: {lowest: age}}"), "place needs age, which is blank"),
        (first("{highest: pay, within: site}"), "place needs site, which is blank"),
        (first("{highest: pay}", ", when: age < 21"), "place needs age, which is blank"),
        ("[{over: members, steps: [{keep: age < 21}]}]", "keep needs age, which is blank"),
    ],
)
def test_a_blank_key_rank_or_condition_rejects_the_group(steps, reason):
    assert run(steps, *BLANKS) == f"members row 3: {reason}"


def test_a_blank_takes_no_place_in_an_optional_rank():
    assert run(first("{lowest: age}", ", optional: true"), *BLANKS)["paid"] == 1


@pytest.mark.parametrize("steps", ["[{over: members, by: family}]", first("{lowest: age, within: family}")])
def test_keys_too_long_for_a_number_are_not_lumped(steps):
    assert "declare it as text" in run(steps, ("N", 2**53, 1, 1), ("N", 2**53 + 1, 1, 1))


def test_a_private_key_and_one_keys_private_sum_stay_out_of_a_reason():
    steps = """
    - over: members
      by: [site, pay]
      steps:
        - {over: members, sum: {paid: pay, lives: 1}}
        - {require: lives > 1, message: "{lives} earns {paid}"}
    """
    assert run(steps, ("N", 1, 40, 77)) == "members row 2, site N, pay (private): 1 earns (private)"


@pytest.mark.parametrize(
    ("steps", "complaint"),
    [
        ("[{keep: x > 1}]", "step keep: .* under `over`"),
        ("[{name: v, rank: {highest: x}}]", "only the rows of a roll-up can be ranked"),
        ("[{over: members, steps: [{keep: age}]}]", "`age` is not a condition"),
        ("[{over: members, by: famly}]", "did you mean 'family'"),
        ("[{over: members, by: group_id}]", "already split by group_id"),
        ("[{over: members, by: site, steps: [{over: members, by: site}]}]", "already split by site"),
        (
            "[{over: members, by: site, steps: [{over: members, steps: [{over: members}]}]}]",
            "its own roll-up",
        ),
        ("[{over: members, by: family, steps: [{over: claims}]}]", "rows of claims of every family"),
        ("[{over: t, by: a}]", "t is a table"),
    ],
)
def test_a_roll_up_that_cannot_be_meant_is_the_manuals_error(steps, complaint):
    with pytest.raises(ManualError, match=complaint):
        run(steps, tables={"t": ({"a": "number"}, [(1, 1.0)])})


def test_keys_and_ranks_work_inside_calls_and_conditions():
    others = """
    family:
      steps:
        - {over: members, steps: [{call: eldest, take: {place: place}}, {keep: place = 1}], sum: {top: pay}}
    eldest: {steps: [{name: place, rank: {highest: age}}]}
    """
    steps = """
    - over: members
      by: [site, family]
      steps: [{keep: site = 'N'}, {call: family, take: {top: top}}, {require: top < 5, message: too much}]
      sum: {paid: top}
    - {over: members, by: age, when: x > 0, sum: {unused: 1}}
    """
    values = run(steps, *PEOPLE, ("S", 2, None, None), others=others)
    assert (values["paid"], values["unused"]) == (1 + 4, None)


def test_a_familys_rows_are_its_own_inside_a_roll_up_over_a_table():
    steps = """
    - over: t
      steps:
        - over: members
          by: family
          steps: [{over: members, steps: [{keep: age > a}], sum: {lives: 1}}]
          max: {most: lives}
      sum: {weighed: most * value}
    """
    tables = {"t": ({"a": "number"}, [(0, 1.0), (45, 10.0)])}
    assert run(steps, *PEOPLE, tables=tables)["weighed"] == 4 + 2 * 10
