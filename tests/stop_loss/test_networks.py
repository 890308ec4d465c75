"""The provider worksheets, beyond the filing's example. Figures are computed by hand."""

import pytest
from stop_loss.quoting import Folder

HOSPITAL = {"hospital": "General", "inpatient_volume": 1, "outpatient_billed": 0.8}
BILLED = HOSPITAL | {"inpatient_billed": 0.8}
PER_DIEM = HOSPITAL | dict.fromkeys(("medical_per_diem", "surgical_per_diem", "intensive_per_diem"), 7000)
OUTLIERS = PER_DIEM | {"outlier_threshold": 50_000, "outlier_billed": 0.8}
CHARGES = {"prevailing_per_diem": 10_000}
FEE = {"category": "Surgery", "frequency": 1, "relative_value": 10, "fee": 534.45}
PHYSICIANS = dict.fromkeys(("surgical_factor", "medical_factor", "pathology_factor", "radiology_factor"), 0.8)

# A network's own columns, its hospitals and its fees.
NETWORKS = {
    "flat": (PHYSICIANS | {"other_factor": 0.8}, [BILLED], []),
    "hospitals alone": ({}, [BILLED], []),
    "dear": ({}, [HOSPITAL | {"inpatient_billed": 0.75, "charge_level": 1.15}], []),
    "cheap": ({}, [BILLED | {"charge_level": 0.9}], []),
    "outliers": (CHARGES, [OUTLIERS], []),
    "outliers in area E": (CHARGES | {"network_area": "E"}, [OUTLIERS | {"outlier_threshold": 45_000}], []),
    "floor": (CHARGES, [PER_DIEM | {"maximum_discount": 0.25}], []),
    "ceiling": (CHARGES, [PER_DIEM | {"minimum_discount": 0.35}], []),
    "one per diem": (CHARGES, [HOSPITAL | {"medical_per_diem": 6000}], []),
    "listed zip": (
        {"network_zip": "20001"},
        [HOSPITAL | {"medical_per_diem": 4185}],
        [FEE, FEE | {"fee": None}],
    ),
    "own weights": (
        {"inpatient_share": 1, "hospital_weight": 0.5, "physician_weight": 0, "other_weight": 0.5},
        [BILLED],
        [],
    ),
    "slight": ({}, [HOSPITAL | {"inpatient_billed": 1, "outpatient_billed": 0.95}], []),
}
BAD = {
    "empty": (({}, [], []), "no hospitals, no fees"),
    "no prices": (({}, [HOSPITAL], []), "give a per diem or inpatient_billed"),
    "no charges": (({}, [PER_DIEM], []), "prevailing_per_diem or network_zip"),
    "no unit value": (({}, [], [FEE]), "surgical_unit_value or network_zip"),
    "unlisted zip": (({"network_zip": "64101"}, [PER_DIEM], []), "zip 641"),
    "half an outlier": ((CHARGES, [PER_DIEM | {"outlier_billed": 0.8}], []), "give both"),
    "hospital twice": (({}, [BILLED, BILLED], []), "uplicate"),
    "no volume": (({}, [BILLED | {"inpatient_volume": 0}], []), "volumes are all zero"),
    "one weight": (({"hospital_weight": 0.6}, [BILLED], []), "Table Z do not add up"),
    "unknown category": (({}, [BILLED], [FEE | {"category": "dental"}]), "category"),
}
QUOTES = {
    "flat": ({"ppo_factor": 0.5}, {"network_id": "flat"}),
    "high": (
        {"deductible": 400_000},
        {"network_id": "flat", "network_utilization": 0.6, "non_network_factor": 0.9},
    ),
    "outliers": ({"deductible": 25_000}, {"network_id": "outliers"}),
    "hospital only": ({}, {"network_id": "hospitals alone", "hospital_only": "Y"}),
    "slight": ({}, {"network_id": "slight"}),
    "bad network": ({}, {"network_id": "no prices"}),
}


@pytest.fixture(scope="module")
def rated(sample_manual, tmp_path_factory):
    folder = Folder()
    for name, (columns, hospitals, fees) in (NETWORKS | {name: bad[0] for name, bad in BAD.items()}).items():
        folder.add("networks", {"network_area": "B"} | columns, network_id=name)
        folder.add("hospitals", hospitals, network_id=name)
        folder.add("fees", fees, network_id=name)
    for name, (changes, quote) in QUOTES.items():
        folder.group(name, changes, network_quotes={"quote_id": name, "network_utilization": 1} | quote)
    return folder.rate(tmp_path_factory.mktemp("networks"), sample_manual("stop-loss-2013"))


def test_a_network_that_cannot_be_priced_is_rejected_with_its_cause(rated):
    for name, (_, words) in BAD.items():
        [reason] = rated.reasons_in("networks", name)
        assert words in reason, name
    assert rated.ids("network_discounts") == NETWORKS.keys()


def test_one_discount_on_everything_is_the_discount_on_both_bases(rated):
    rated.check("network_discounts", "flat", discount=0.2, anesthesia_discount=0.2)
    rated.check("network_rates", "flat", discount=0.2)


def test_a_hospitals_charge_level_gives_the_filings_effective_discounts(rated):
    rated.check("network_discounts", "dear", inpatient_discount=0.1375)
    rated.check("network_discounts", "cheap", inpatient_discount=0.28)


def test_outliers_give_the_filings_effective_discounts(rated):
    rated.check("network_discounts", "outliers", inpatient_discount=0.24)
    rated.check("network_quote_lines", "outliers", inpatient_pricing=1 - 0.219)


def test_outlier_shares_vary_by_area_and_between_thresholds(rated):
    rated.check("network_discounts", "outliers in area E", inpatient_discount=0.3 - 0.1 * (0.72 + 0.65) / 2)


def test_a_contracts_limits_bound_its_discount(rated):
    rated.check("network_discounts", "floor", inpatient_discount=0.25)
    rated.check("network_discounts", "ceiling", inpatient_discount=0.35)


def test_what_has_no_price_drops_out_with_its_weight(rated):
    rated.check("network_discounts", "one per diem", inpatient_discount=0.4)
    discount = round(0.2 * 0.52 / (0.52 + 0.15), 4)
    rated.check("network_discounts", "hospitals alone", discount=discount, physician_discount=None)


def test_a_listed_zip_takes_the_filings_prevailing_charges(rated):
    expected = {"inpatient_discount": 0.5, "surgical_discount": 0.5, "medical_discount": None}
    rated.check("network_discounts", "listed zip", **expected)  # half of $8,370, and of 10 x $106.89


def test_users_can_set_the_weights(rated):
    rated.check("network_discounts", "own weights", discount=0.1)


def test_the_ppo_factor_replaces_the_groups_own(rated):
    rated.check("network_rates", "flat", ppo_factor=0.75, gross_employee=70.82)  # 94.43 x 0.75
    rated.check("specific_rates", "flat", gross_employee=47.22)


def test_claims_outside_the_network_dilute_the_factor(rated):
    rated.check("network_rates", "high", ppo_factor=0.6 * 0.69 + 0.4 * 0.9)


def test_a_hospital_only_network_takes_its_discount_from_worksheet_2(rated):
    rated.check("network_rates", "hospital only", discount=0.2, ppo_factor=0.75)


def test_a_quote_that_fails_leaves_the_group_its_specific_rate(rated):
    assert "below the manual's lowest" in rated.reasons_in("network_quotes", "slight")[0]
    assert "give a per diem" in rated.reasons_in("network_quotes", "bad network")[0]
    assert rated.ids("specific_rates") == QUOTES.keys()
