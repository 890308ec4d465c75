"""The sample manuals take a group's experience from made-up claim lines."""

import re
from datetime import date

import numpy as np
import polars as pl
import pytest
from carrier.simulation.claim_lines import HealthPlan
from rated_line import RatedLine
from support import RAW, ratemill

from ratemill.feature import StepContext
from ratemill.features.claims import EXCESS_STEP
from ratemill.features.claims.settings import ClaimsSettings
from ratemill.features.rating import line_step
from ratemill.inputs import InputFolder, Settings
from ratemill.shards import Shards
from ratemill.warehouse.staging import Stage

pytestmark = pytest.mark.slow
PAID, INCURRED = pl.col("paid"), pl.col("incurred_date")
MEDICAL = "group_id,renewal_date,region,deductible,age_sex_factor"


def staged(result, folder):
    stage = Stage(folder / "stage")
    stage.clear()
    return stage.write(result.outcome, "", {})


def rate(stage, manual, folder, **files):
    folder.mkdir()
    for stem, rows in files.items():
        (folder / f"{stem}.csv").write_text("\n".join(rows) + "\n")
    context = StepContext(
        InputFolder(folder, Settings()), date.max, Shards(folder / "shards"), [stage], [manual]
    )
    return RatedLine(line_step(manual.spec.line, {manual.id: manual.spec}).run(context))


def test_a_medical_group_is_rated_as_if_its_totals_were_typed(claims, sample_manual, tmp_path):
    files = {name: RAW / "claims" / f"{name}.csv" for name in ("enrollment", "lines")}
    source, manual = claims(**files), sample_manual("group-medical-2000")
    stage, own = staged(source, tmp_path), source("experience", group_id="CL1").row(0, named=True)
    counts = own["current_subscribers"] - own["current_with_dependents"], own["current_with_dependents"]
    names = ("experience_start", "experience_end", "total_claims", "pooled_claims")
    header = (
        f"{MEDICAL},{','.join(names)},employee_months,employee_only,employee_plus_dependents,pooling_point"
    )
    typed = ",".join(map(str, [*(own[name] for name in names), own["subscriber_months"], *counts]))
    rows = {
        "CL1": "," * 7,
        "TYPED": f"{typed},",
        "CL2": "1998-01-01,1998-12-31,1000,0,,,,",
        "CL3": "1997-01-01,1997-12-31,,,,,,",
        "NONE": "," * 7,
    }
    groups = [header, *(f"{name},2000-01-01,2,250,1,{cells}" for name, cells in rows.items())]
    result = rate(stage, manual, tmp_path / "medical", groups=groups)
    assert result.row("renewal_rates", "CL1") | {"group_id": "TYPED"} == result.row("renewal_rates", "TYPED")
    year = source("group_months", pl.col("month").dt.year() == 1998, group_id="CL2")["incurred"].sum()
    assert result("from_claims", group_id="CL2", column_name="total_claims")[
        "difference"
    ].item() == pytest.approx(1000 - year)
    assert "claims_differ" in result.warnings("CL2")
    assert "holds 1997-10-01 to 1999-09-30, and not all of" in result.reasons["CL3"]
    assert "claims/ has no such group" in result.reasons["NONE"]

    other = rate(
        stage, manual, tmp_path / "other", groups=[f"{MEDICAL},pooling_point", "CL1,2000-01-01,2,250,1,60000"]
    )
    assert "the manual's charge is for pooling above 50,000" in other.reasons["CL1"]


@pytest.fixture(scope="module")
def recent(claims, tmp_path_factory):
    plan = HealthPlan.draw(np.random.default_rng(5), 900, date(2010, 1, 1), date(2012, 8, 31), scale=2)
    result = claims(enrollment=plan.enrollment(date(2012, 8, 31)), lines=plan.paid_by(date(2012, 8, 31)))
    return plan, result, staged(result, tmp_path_factory.mktemp("recent"))


def test_stop_loss_takes_its_census_and_periods_from_the_claims(recent, sample_manual, tmp_path):
    plan, _, stage = recent
    header = "group_id,effective_date,area,sic,underwriting_type,deductible,net_to_underwriter,retention"
    result = rate(
        stage,
        sample_manual("stop-loss-2013"),
        tmp_path / "stop_loss",
        groups=[header, *(f"{name},2013-01-01,E,2711,II,25000,1,0.2" for name in ("Alder", "Birch"))],
        census=["group_id,age,sex,has_dependents,count", "Birch,40,F,Y,60", "Birch,45,M,N,60"],
        specific_experience=["group_id", "Alder", "Birch"],
        specific_periods=[
            "group_id,start_date,end_date,period_type,period_deductible,period_run_in_months",
            "Birch,2011-01-01,2011-12-31,II,20000,3",
        ],
    )

    def excess(group, deductible, incurred, paid):
        lines = plan.lines.filter(
            INCURRED.is_between(*incurred), pl.col("paid_date").is_between(*paid), group=group
        )
        return lines.group_by("member_id").agg(PAID.sum()).select((PAID - deductible).clip(0).sum()).item()

    periods = result("stop_loss.specific_periods").sort("group_id", "start_date")
    through = [date(2011, 3, 31), date(2012, 3, 31), date(2012, 8, 31), date(2011, 12, 31)]
    assert periods["paid_through"].to_list() == through
    years = [(date(year, 1, 1), date(year, 12, 31)) for year in (2010, 2011, 2012)]
    wanted = [
        excess("Alder", 25_000, year, (year[0], last)) for year, last in zip(years, through, strict=False)
    ]
    wanted.append(excess("Birch", 20_000, (date(2010, 10, 1), years[1][1]), years[1]))
    assert all(wanted)
    assert periods["claims"].to_list() == pytest.approx(wanted, abs=0.005)
    employees = plan.spans.filter(group_id="Alder", relationship="self", end_date=date(2012, 8, 31))
    assert result("stop_loss.census", group_id="Alder").height == employees.height
    assert result.ids("experience_rates") == {"Alder", "Birch"}
    assert result.warnings("Alder") <= {"low_claims"}  # the made-up claims are small
    assert "census.csv: count is 120, and is used" in result.messages(id="Birch", check_name="claims_differ")


def test_excess_cost_stands_beside_the_manuals_rate(recent, sample_manual, tmp_path):
    plan, source, stage = recent
    manual, folder = (
        sample_manual("stop-loss-2013"),
        InputFolder(tmp_path, ClaimsSettings(manual_terms={"underwriting_type": "II"})),
    )
    outcome = EXCESS_STEP.run(StepContext(folder, date.max, Shards(tmp_path), [stage], [manual]))
    row = outcome.scan("claims.excess").filter(deductible=50_000).collect().row(0, named=True)
    year = source("distribution").select("start_date", "end_date").row(0)
    people = (
        plan.lines.filter(INCURRED.is_between(*year), pl.col("paid_date") <= date(2012, 8, 31))
        .group_by("group", "member_id")
        .agg(PAID.sum())
    )
    assert row["excess_paid"] == pytest.approx(people.select((PAID - 50_000).clip(0).sum()).item(), abs=0.005)
    months = source("group_months", pl.col("month").is_between(*year))
    rates = dict(
        manual.tables["net_rates"]
        .filter(underwriting_type="II", area="E", contract="12/15", deductible=50_000)
        .select("tier", "value")
        .rows()
    )
    share = months["with_dependents"].sum() / months["subscribers"].sum()
    assert row["manual_rate"] == pytest.approx(rates["employee"] + share * rates["dependent"], abs=0.005)


def test_explain_follows_a_premium_to_its_months_and_its_large_claim(sample_out):
    said = ratemill("explain", "CL1", "--out", sample_out).stdout
    rows = pl.read_csv(RAW / "claims/lines.csv").with_row_index("row", 2)
    assert re.search(r"1999-07 +[\d.]+ +[\d.]+ +[\d,.]+ +0\.\d{4}", said)
    assert f"claims/lines.csv rows {rows.filter(paid=58_400)['row'].item()}," in said
