"""Each query of docs/queries.md, against the sample's files, a printed figure or arithmetic done here."""

import hashlib
import re
from collections import Counter
from datetime import date

import polars as pl
import pytest
import yaml
from pytest import approx
from scipy.stats import chi2
from support import RAW, ROOT

PAGE = (ROOT / "docs/queries.md").read_text(encoding="utf-8")
QUERIES = dict(re.findall(r"^### (.+?)\n.*?```sql\n(.+?)```", PAGE, re.M | re.S))
CHECKS = {}


def checks(title):
    """Register a function of the query's rows and the warehouse."""
    return lambda check: CHECKS.setdefault(title, check)


def test_every_query_has_a_check():
    assert len(QUERIES) == PAGE.count("```sql")
    assert set(QUERIES) == set(CHECKS)


@pytest.mark.parametrize("title", QUERIES)
def test_the_query_gives_the_right_answer(warehouse, title):
    rows = warehouse.sql(QUERIES[title]).pl()
    assert rows.height
    CHECKS[title](rows, warehouse)


def raw(name):
    return pl.read_csv(RAW / name, infer_schema_length=None)


def table(db, name):
    return db.sql(f"FROM {name}").pl()


def renewals(db):
    """The groups with current rates: their month, premium by hand from raw/, and new premium."""
    lives = (
        raw("stop_loss/census.csv")
        .group_by("group_id")
        .agg(
            employees=pl.col("count").sum(),
            families=pl.col("count").filter(has_dependents="Y").sum(),
        )
    )
    monthly = pl.col("employees") * pl.col("current_employee_rate")
    monthly += pl.coalesce("employees_with_dependents", "families") * pl.col("current_dependent_rate")
    return (
        raw("stop_loss/groups.csv")
        .drop_nulls("current_employee_rate")
        .join(lives, on="group_id")
        .join(table(db, "stop_loss.specific_rates").select("group_id", "annual_premium"), on="group_id")
        .select(
            "group_id", month=pl.col("effective_date").str.head(7), old=12 * monthly, new="annual_premium"
        )
    )


@checks("The block's rate change")
def is_weighted_by_premium(rows, db):
    groups = renewals(db)
    assert rows.rows() == [(groups.height, approx(groups["new"].sum() / groups["old"].sum() - 1))]


@checks("Renewals with the largest increases, month by month")
def are_the_top_three_of_each_month(rows, db):
    ranked = renewals(db).sort("month", -pl.col("new") / pl.col("old"))
    wanted = ranked.group_by("month", maintain_order=True).head(3)
    assert rows.select("month", "group_id").rows() == wanted.select("month", "group_id").rows()


@checks("What a cap on increases would cost")
def is_the_premium_above_each_cap(rows, db):
    groups = renewals(db)
    for cap, capped, given_up in rows.rows():
        excess = groups["new"] - groups["old"] * (1 + float(cap))
        assert (capped, given_up) == ((excess > 0).sum(), approx(excess.clip(0).sum()))


@checks("One group's worksheet")
def is_the_filings_example(rows, db):
    assert rows["line"][0] == "1"
    assert rows.filter(line="22").select("tier", "value").rows() == [
        ("employee", 101.45),
        ("dependent", 207.50),
    ]
    assert {160.84, 328.98} <= set(rows["value"])


@checks("Medical groups whose experience is furthest above the manual")
def are_the_ten_highest_of_the_credible_groups(rows, db):
    credible = table(db, "medical.renewal_rates").filter(pl.col("credibility") >= 0.5)
    ratios = (credible["experience_cost"] / credible["manual_cost"]).sort(descending=True)
    assert rows["experience_ratio"].to_list() == approx(ratios.head(10).to_list())
    sized = rows.join(raw("medical/groups.csv"), on="group_id")
    assert (
        sized["employees"].to_list() == (sized["employee_only"] + sized["employee_plus_dependents"]).to_list()
    )


def mature_claims(db):
    """The rows of the claims file from before the first immature quarter of their elimination period."""
    firsts = db.sql("""
        SELECT elimination_months, min(quarter)::VARCHAR AS first_immature
        FROM studies.ltd_incidence WHERE immature GROUP BY 1
    """).pl()
    claims = raw("disability/claims.csv").join(raw("disability/lives.csv"), on="life_id")
    claims = claims.cast({"elimination_months": pl.Int64}).join(firsts, on="elimination_months")
    return claims.filter(pl.col("disability_date") < pl.col("first_immature"))


@checks("LTD incidence by sex and age, with intervals")
def counts_the_mature_claims_with_poisson_limits(rows, db):
    assert dict(rows.group_by("sex").agg(pl.sum("actual")).rows()) == Counter(mature_claims(db)["sex"])
    assert rows["ae"].to_list() == approx((rows["actual"] / rows["expected"]).to_list())
    exact = chi2.ppf(0.975, 2 * rows["actual"].to_numpy() + 2) / 2 / rows["expected"].to_numpy()
    assert rows["ae_upper"].to_list() == approx(list(exact), rel=0.002)


@checks("Everything that is above expected by more than chance")
def has_only_counts_above_their_exact_poisson_limit(rows, db):
    assert (chi2.ppf(0.025, 2 * rows["actual"].to_numpy()) / 2 > rows["expected"].to_numpy()).all()
    assert rows["ae_lower"].is_sorted(descending=True)
    assert mature_claims(db).height in rows.filter(study="ltd_incidence")["actual"].to_list()


@checks("Whether incidence moved because of the mix or the rates")
def splits_each_years_change_without_remainder(rows, db):
    assert (rows["mix"] + rows["rate"]).to_list() == approx((rows["current"] - rows["previous"]).to_list())
    assert rows["year"].to_list() == list(range(2005, 2013))
    assert rows["previous"][1:].to_list() == approx(rows["current"][:-1].to_list())


def teng_medical():
    """Paid, by origin and development."""
    cells = raw("reserving/triangles.csv").filter(triangle="teng_medical")
    return {(int(origin), age): paid for origin, age, paid in cells["origin", "development", "paid"].rows()}


@checks("A triangle, laid out as one")
def has_the_files_cells(rows, db):
    cells = rows.unpivot(index="origin").drop_nulls().rows()
    assert {(int(origin), int(age)): paid for origin, age, paid in cells} == teng_medical()


@checks("Unpaid claims by origin")
def is_the_chain_ladder_by_hand(rows, db):
    paid = teng_medical()
    projected = dict(paid)
    for age in range(24, 121, 12):
        known = [origin for origin, each in paid if each == age]
        factor = sum(paid[each, age] for each in known) / sum(paid[each, age - 12] for each in known)
        for origin in range(1989, 1999):
            projected.setdefault((origin, age), projected[origin, age - 12] * factor)
    assert rows["ultimate"].to_list() == approx([projected[origin, 120] for origin in range(1989, 1999)])
    assert rows["unpaid"].to_list() == approx((rows["ultimate"] - rows["paid"]).to_list())


@checks("Each method's reserve beside its back-test")
def has_each_method_once_with_its_error_on_the_last_diagonal(rows, db):
    by_method = rows.rows_by_key(["triangle", "method"], named=True, unique=True)
    assert len(by_method) == rows.height == table(db, "reserving.totals").height
    assert by_method["mm6_hospital", "completion"]["unpaid"] == approx(158_085, rel=2e-4)  # Table MM-6
    tested = table(db, "reserving.backtest").filter(
        triangle="teng_medical", method="chain_ladder", held_out=1
    )
    error = tested["expected"].sum() / tested["actual"].sum() - 1
    assert by_method["teng_medical", "chain_ladder"]["relative_error"] == approx(error)


def margins(db):
    margin = pl.col("premium") - pl.col("claims") - pl.col("expenses")
    return table(db, "projections.renewals").with_columns(margin=margin)


@checks("Margin by scenario and year")
def adds_up_the_groups_from_one_starting_point(rows, db):
    totals = margins(db).group_by("line", "scenario", "year").agg(pl.sum("margin"))
    laid_out = rows.rows_by_key(["line", "scenario"], named=True, unique=True)
    assert totals.height == rows.height * 3
    for line, scenario, year, margin in totals.rows():
        assert laid_out[line, scenario][str(year)] == approx(margin, abs=0.5)
    assert rows.n_unique(["line", "0"]) == rows.n_unique("line")


@checks("The groups with the thinnest margin next year")
def are_the_ten_lowest_in_the_worst_scenario(rows, db):
    wanted = margins(db).filter(scenario="pessimistic", year=1).sort("margin").head(10)
    assert rows["group_id"].to_list() == wanted["group_id"].to_list()
    assert rows["margin"].to_list() == approx(wanted["margin"].to_list())


@checks("Every corrected cell, with its page")
def are_those_of_the_errata(rows, db):
    errata = yaml.safe_load((RAW / "manuals/stop-loss-2013/errata.yaml").read_text())["errata"]
    wanted = [
        (each["table"], printed, each.get("value"), each["reason"])
        for each in errata
        for printed in (each["printed"] if isinstance(each["printed"], list) else [each["printed"]])
    ]
    assert Counter(rows["table_name", "printed", "value", "erratum"].rows()) == Counter(wanted)


@checks("Findings by kind")
def add_up_to_the_summarys_count(rows, db):
    [summary] = table(db, "audit.current_run")["summary"]
    assert f"\n{rows.filter(severity='warning')['findings'].sum()} warnings." in summary
    assert not rows["severity", "check_name", "table_name"].is_duplicated().any()


@checks("Where each file's rows went")
def counts_the_rows_of_every_input_file(rows, db):
    names = [path.relative_to(RAW).as_posix() for path in RAW.glob("*/*.csv")]
    assert set(rows["file", "rows_in"].rows()) == {(name, raw(name).height) for name in names}
    assert (rows["used"] + rows["rejected"]).to_list() == rows["rows_in"].to_list()


@checks("The files behind the current run")
def has_the_hash_of_each_file(rows, db):
    assert {"stop_loss/groups.csv", "manuals/stop-loss-2013/filing.pdf"} <= set(rows["file"])
    for name, found in rows.rows():
        assert found == hashlib.sha256((RAW / name).read_bytes()).hexdigest()


@checks("Premium at each as-of date")
def is_the_total_of_each_rated_table(rows, db):
    assert set(rows["as_of"]) == {date(2013, 12, 31)}
    premiums = table(db, "stop_loss.specific_rates")["annual_premium"]
    [(groups, premium)] = rows.filter(result="stop_loss.specific_rates")["groups", "premium"].rows()
    assert (groups, float(premium)) == (raw("stop_loss/groups.csv").height, approx(premiums.sum(), abs=0.005))


@checks("Find a column by its meaning")
def finds_a_column_whose_name_lacks_the_word(rows, db):
    found = rows["schema_name", "table_name", "column_name"].rows()
    assert ("stop_loss", "aggregate_lines", "experience_part") in found
    assert all("credibility" in comment.lower() for comment in rows["comment"])
    assert not {"history", "store"} & set(rows["schema_name"])


@checks("Cost and loss ratio by group and year")
def _(rows, db):
    billed = raw("claims/premiums.csv").filter(pl.col("month").str.starts_with("1998"), group_id="CL2")
    row = rows.filter(group_id="CL2", year=1998).row(0, named=True)
    assert row["loss_ratio"] == approx(row["incurred_pmpm"] * row["members"] / billed["premium"].sum())


@checks("From the claims files to the results")
def _(rows, db):
    for measure, file in (("paid", "lines"), ("premium", "premiums")):
        amounts = rows.filter(measure=measure)["amount"].to_list()
        assert amounts == approx([*[raw(f"claims/{file}.csv")[measure].sum()] * 2, 0], abs=0.005)
