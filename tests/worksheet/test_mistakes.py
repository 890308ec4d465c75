"""A mistake in a worksheet is given with its line and a remedy. `tier` is one only where it clashes."""

import families
import pytest
from worksheet.toy import Rated, manual

from ratemill.errors import ManualError
from ratemill.manual.slips import slips
from ratemill.rating.validation import validate_manual

TIER = "{name: tier, formula: code}"
TIERED = "{by_tier: {tiers: [a, b], steps: [{name: label, formula: tier || given}]}}"


@pytest.mark.parametrize(
    ("right", "wrong", "remedy"),
    [
        ("<= most_children", "<= most_childen", "did you mean 'most_children'"),
        ("<= most_children", "<= rate", "further down; move its step"),
        ("<= most_children", "+ 1 AND", "cannot read the formula"),
        ("NOT minor OR place <= most_children", "place", "is not a condition"),
        ("{lowest: birth_date}", "{lowest: place}", "cannot use its own result"),
        ("{lowest: birth_date}", "{within: family_id}", "either `highest` or `lowest`"),
        ("relationship = 'employee'", "relationship = boss", "in single quotes: 'boss'"),
        ("LEAST(uncapped,", "LEAST(cost,", "total it there"),
        ("LEAST(uncapped,", "LEAST(tobacco,", "a column of members; use it among the steps"),
        ("{total: family_premium}", "{total: rates}", "it is a table"),
        ("12 * monthly", "12 * family_premium", "total it there"),
        ("12 * monthly", "12 * agee", "a formula sees the input's columns"),
    ],
)
def test_a_mistake_is_given_with_its_own_line_and_a_remedy(tmp_path, right, wrong, remedy):
    line = families.MANUAL[: families.MANUAL.index(right)].count("\n") + 1
    folder, text = tmp_path / "now", families.MANUAL.replace(right, wrong)
    with pytest.raises(ManualError, match=rf"manual\.yaml line {line}: .*{remedy}"):
        validate_manual(families.write_manual(folder, text), folder)


def test_a_premium_that_is_no_column_is_warned_of_and_not_used(tmp_path):
    text = families.MANUAL.replace("premium: annual_premium", "premium: anual_premium")
    line = text[: text.index("anual_premium")].count("\n") + 1
    found = families.write_manual(tmp_path / "now", text)
    (warning,) = (each.message for each in found.findings)
    assert warning.endswith(f"did you mean 'annual_premium'? (manual.yaml line {line})")
    assert not any(each.output and each.output.premium for each in found.spec.worksheets.values())


def calling(call):
    others = "{twice: {steps: [{name: double, formula: 2 * amount}]}}"
    return manual(f"[{{name: amount, formula: 1}}, {{call: twice, {call}}}]", others=others)


def test_a_step_that_is_taken_must_be_there():
    with pytest.raises(ManualError, match="has no step 'doubel'; did you mean 'double'"):
        Rated(calling("take: {v: doubel}"), {})


@pytest.mark.parametrize(
    ("given", "value", "hints"),
    [("amuont: 5", 2, 1), ("amount: 5", 10, 0), ("spare: 5", 2, 0), ("amount: 5, amount2: 6", 10, 0)],
)
def test_an_unused_name_is_warned_of_if_it_looks_like_a_slip(given, value, hints):
    toy = calling(f"given: {{{given}}}, take: {{v: double}}")
    assert Rated(toy, {})["v"] == [value]
    assert ["did you mean 'amount'" in cause for _, cause in slips(toy.spec)] == [True] * hints


def test_without_tiers_tier_names_a_step_a_constant_or_a_tables_key():
    tables = {"t": ({"tier": "text"}, [("A", 2.0), ("B", 3.0)])}
    steps = (
        f"[{TIER}, {{name: v, lookup: {{table: t, match: {{tier: tier}}}}}}, {{over: t, max: {{w: tier}}}}]"
    )
    rated = Rated(manual(steps, tables=tables), {"code": "A"})
    assert (rated["v"], rated["w"]) == ([2], ["B"])
    assert Rated(manual("[{name: v, formula: tier * 2}]", constants={"tier": 4}), {})["v"] == [8]


def test_a_called_worksheets_tier_is_its_own():
    steps = f"[{TIER}, {{call: by_tier, given: {{given: code}}, take: {{v: label_b}}}}]"
    assert Rated(manual(steps, others=TIERED), {"code": "X"})["v"] == ["bX"]
    with pytest.raises(ManualError, match="'tier' clashes with the `tiers` of by_tier"):
        Rated(manual(steps.replace("given: code", "given: tier"), others=TIERED), {})


def test_with_tiers_the_clash_is_named():
    with pytest.raises(ManualError, match=r"'tier' clashes with `tiers: \[a, b\]`.*rename"):
        Rated(manual(f"[{TIER}]", tiers=("a", "b")), {})
