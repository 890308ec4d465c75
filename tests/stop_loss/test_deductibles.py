"""The files of the stop loss line that can state one group's deductibles."""

from stop_loss.quoting import Folder

AGGREGATE = {
    "effective_date": "2013-07-01",
    "employees": 200,
    "cost_area": "low",
    "expected_claims": 2_000_000,
    "specific_deductible": 50_000,
    "attachment": 1.25,
    "loading": 0.35,
}
PLAN = {"coinsurance": 0.8, "corridor": 5000}


def test_two_files_that_disagree_on_a_deductible_warn_under_the_groups_id(sample_manual, tmp_path):
    def files(aggregating=20_000, plan=500, **aggregate):
        return {
            "aggregate": AGGREGATE | {"aggregating_deductible": aggregating} | aggregate,
            "aggregating": {"aggregating_deductible": 20_000},
            "plans": PLAN | {"plan_deductible": 500},
            "medical_plans": PLAN | {"deductible": plan, "area": "E"},
        }

    folder = Folder()
    folder.group("agreed", **files())
    folder.group("specific", **files(specific_deductible=75_000))
    folder.group("uncovered", **files(None, specific_deductible="None"))
    folder.group("aggregating", **files(30_000))
    folder.group("plan", **files(plan=1000))
    rated = folder.rate(tmp_path, sample_manual("stop-loss-2013"))
    found = dict(rated("findings", check_name="files_disagree").select("id", "message").rows())
    expected = {
        "specific": ("aggregate.csv", "75,000", "groups.csv", "50,000"),
        "uncovered": ("specific_deductible as 0", "50,000"),
        "aggregating": ("aggregate.csv", "30,000", "aggregating.csv", "20,000"),
        "plan": ("medical_plans.csv", "1,000", "/plans.csv", "500"),
    }
    assert found.keys() == expected.keys()
    assert all(word in found[group] for group, words in expected.items() for word in words)
    assert rated.ids("specific_rates") == rated.ids("aggregate_rates") == {"agreed", *expected}
