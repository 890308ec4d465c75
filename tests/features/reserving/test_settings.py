import pytest

from ratemill.errors import InputError


@pytest.mark.parametrize(
    ("method", "complaint"),
    [
        ("{averge: simple}", "averge"),
        ("{kind: bornhuetter_ferguson}", "expected_ratio"),
        ("{kind: open_claims, payments_by: trend}", "needs a trend"),
        ("{kind: open_claims, payments_by: index, calendar_index: {soon: 1}}", "soon"),
        ("{completion_factors: {1: 0.5}, tail: 1.1}", "remove tail"),
    ],
)
def test_a_mistake_in_a_method_is_named(run, long, method, complaint):
    with pytest.raises(InputError, match=complaint):
        run(long(), f"methods:\n  mine: {method}")
