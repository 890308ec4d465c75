import polars as pl
import pytest


@pytest.mark.parametrize(("recent", "warning"), [(105, ""), (130, "up 30%"), (80, "down 20%")])
def test_a_shift_in_the_inventory_is_a_warning(run, long, recent, warning):
    inventory = pl.DataFrame(
        {
            "month": [f"{2022 + n // 12}-{n % 12 + 1:02}" for n in range(15)],
            "inventory": [100] * 12 + [recent] * 3,
        }
    ).with_columns(triangle=pl.lit("a"), claims_received=1000)
    result = run(long(), inventory=inventory)
    assert result("claim_speed")["inventory_days_change"][-1] == pytest.approx(recent / 100 - 1)
    assert result("findings").height == bool(warning)
    assert warning in result.messages()


def test_an_inventory_that_does_not_roll_forward_is_a_warning(run, long):
    text = (
        "triangle,month,claims_received,claims_paid,inventory\na,1/23,9,9,50\na,2/23,9,7,52\na,3/23,9,7,60\n"
    )
    assert "inventory of 3/23 is not" in run(long(), inventory=text).messages()


def test_months_without_a_year_are_not_listed(run, long):
    result = run(long(), inventory="triangle,month,claims_received,inventory\na,1,9,50\na,2,9,52\n")
    assert result("claim_speed").is_empty()
    assert "months have no year" in result.messages(id="a")
