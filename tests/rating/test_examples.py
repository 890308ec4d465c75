"""How a filing's worked examples are compared with its worksheets."""

import pytest
from worksheet.toy import manual

from ratemill.errors import ManualError
from ratemill.rating.examples import check_examples

STEPS = """
- {over: members, sum: {years: age}}
- {name: share, formula: (x + years) / y}
- {name: blank, formula: z, optional: true}
"""


def check(folder, *examples):
    lines = [f"  - {{name: e{at}, worksheet: main, {each}}}" for at, each in enumerate(examples)]
    (folder / "examples.yaml").write_text("\n".join(["examples:", *lines]))
    outcome = check_examples(manual(STEPS), folder)
    found = outcome.scan("audit.findings").collect() if "audit.findings" in outcome.tables else None
    figures = outcome.scan("audit.examples").select("computed", "passed", "cause").collect().rows()
    return figures, [] if found is None else found.select("severity", "message").rows()


def test_figures_are_compared_at_the_printed_precision(tmp_path):
    printed = ("0.67", ".667", "66.7%", "1", "0.66")
    figures, findings = check(
        tmp_path, *(f"row: {{x: 2, y: 3}}, printed: {{share: '{each}'}}" for each in printed)
    )
    assert [figure[:2] for figure in figures] == [
        (0.67, True),
        (0.667, True),
        (0.667, True),
        (1, True),
        (0.67, False),
    ]
    assert findings == [("error", "example 'e4': share is printed as 0.66 but is computed as 0.67")]


def test_each_example_has_only_its_own_children(tmp_path):
    figures, _ = check(
        tmp_path,
        "row: {x: 0, y: 1}, children: {members: [{age: 30}, {age: 40}]}, printed: {years: '70'}",
        "row: {x: 0, y: 1}, printed: {years: '0'}",
    )
    assert figures == [(70, True, None), (0, True, None)]


def test_a_known_difference_is_a_warning_with_both_figures_and_the_cause(tmp_path):
    figures, findings = check(
        tmp_path, "row: {x: 1, y: 2}, printed: {share: '0.6'}, differs: {share: A misprint.}"
    )
    assert figures == [(0.5, False, "A misprint.")]
    assert findings == [
        ("warning", "example 'e0': share is printed as 0.6 but is computed as 0.5. A misprint.")
    ]


def test_a_known_difference_does_not_excuse_a_figure_that_cannot_be_computed(tmp_path):
    figures, findings = check(
        tmp_path,
        "row: {x: 1, y: 0}, printed: {share: '1'}, differs: {share: Rounding.}",
        "row: {x: 1, y: 1}, printed: {blank: '1'}, differs: {blank: Rounding.}",
    )
    assert figures == [(None, False, None)] * 2
    assert [severity for severity, _ in findings] == ["error", "error"]


@pytest.mark.parametrize(
    ("example", "complaint"),
    [
        ("row: {x: 1, y: 1}, printed: {shares: '1'}", "did you mean 'share'"),
        ("row: {x: 1, y: 1, cod: a}, printed: {share: '1'}", "no column 'cod'"),
        ("row: {x: 1, y: 1}, children: {member: [{}]}, printed: {}", "unknown input 'member'"),
        ("row: {x: 1, y: 1}, printed: {}, differs: {share: why}", "not under `printed`"),
    ],
)
def test_a_misspelt_name_in_an_example_is_the_manuals_error(tmp_path, example, complaint):
    with pytest.raises(ManualError, match=complaint):
        check(tmp_path, example)
