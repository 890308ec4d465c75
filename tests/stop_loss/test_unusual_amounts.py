"""The sample manuals warn of an amount in the wrong unit, with no other row to compare it with."""

from input_files import write_folder
from rated_line import rate_folder
from stop_loss.quoting import Folder, census

QUOTE = {
    "effective_date": "2013-07-01",
    "employees": 500,
    "cost_area": "low",
    "specific_deductible": 75_000,
    "attachment": 1.25,
    "loading": 0.3,
}


def warned(results, *checks):
    return {row for row in results("findings").select("id", "check_name").rows() if row[1] in checks}


def test_an_aggregate_quotes_amounts_must_fit_its_employees(tmp_path, sample_manual):
    claims = {"YEAR": 4_800_000, "MONTH": 400_000, "CENTS": 480_000_000, "THOUSANDS": 4_800}
    quotes = [QUOTE | {"group_id": group, "expected_claims": each} for group, each in claims.items()]
    folder = write_folder(tmp_path / "stop_loss", aggregate=quotes)
    results = rate_folder(folder, sample_manual("stop-loss-2013"))
    assert warned(results, "unusual_claims", "claims_under_deductible", "unusual_charges") == {
        *((group, "unusual_claims") for group in ("MONTH", "CENTS", "THOUSANDS")),
        ("THOUSANDS", "claims_under_deductible"),
    }


def test_a_specific_quotes_current_rates_and_dependents_must_be_likely(tmp_path, sample_manual):
    folder = Folder()
    folder.group("MONTH", {"current_employee_rate": 110, "current_dependent_rate": 190})
    folder.group("YEAR", {"current_employee_rate": 1_320, "current_dependent_rate": 2_280})
    singles = [{"age": 20 + n % 43, "sex": "MF"[n % 2], "has_dependents": "N"} for n in range(60)]
    folder.group("SINGLE", census=singles)
    folder.group("CONFIRMED", {"employees_with_dependents": 0}, census=singles)
    folder.group("COUNTED", census=census(with_dependents=0))
    results = folder.rate(tmp_path, sample_manual("stop-loss-2013"))
    assert warned(results, "unusual_current_rates", "no_dependents") == {
        ("YEAR", "unusual_current_rates"),
        ("SINGLE", "no_dependents"),
    }
