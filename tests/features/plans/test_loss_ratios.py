"""A plan's premium and claims in different units. All data is made up."""

from datetime import date

from input_files import write_folder
from results import Results

from ratemill.features.plans import STEP

EXPERIENCE = """
    plan,year,carrier,premium,claims,expenses
    SOUND,2000,C,1200000,1500000,90000
    MONTHLY,2000,C,100000,1000000,90000
    THOUSANDS,2000,C,1200000,1000,90000
"""


def test_claims_far_from_the_premium_are_warned_of_under_the_plan(tmp_path):
    results = Results(STEP.run_alone(write_folder(tmp_path / "plans", experience=EXPERIENCE), date.max))
    assert results("findings", check_name="unusual_size")["id"].to_list() == ["MONTHLY", "THOUSANDS"]
