"""The form of an input never changes a figure: its order of rows and columns, its parts, its format."""

import random
import shutil
from datetime import date, timedelta

import polars as pl
import pytest
from input_files import write_folder
from polars.testing import assert_frame_equal
from results import Results
from support import AS_OF, RAW
from xlsxwriter import Workbook

from ratemill.engine.graph import project_graph
from ratemill.feature import names
from ratemill.inputs import ROW

pytestmark = pytest.mark.slow

STEPS = {key: step for key, step in project_graph(RAW).steps.items() if step.inputs}
ROW_NUMBERS = (ROW, "child_row", "position")
LOGS = ("audit.rejects", "audit.findings", "audit.input_parts", "claims.lines")
WRITERS = {
    ".csv": pl.DataFrame.write_csv,
    ".xlsx": pl.DataFrame.write_excel,
    ".parquet": pl.DataFrame.write_parquet,
}


def made_up_payments() -> dict[str, pl.DataFrame]:
    """The inputs that the sample lacks."""
    dice, start = random.Random(1), date(2011, 1, 1)
    incurred = [start + timedelta(dice.randrange(700)) for _ in range(40)]
    payments = [
        ("payments", day, day + timedelta(dice.randrange(200)), dice.randrange(10**5) / 100, f"C{claim}")
        for claim, day in enumerate(incurred)
        for _ in range(3)
    ]
    months = [f"{year}-{month:02}" for year in (2011, 2012) for month in range(1, 13)]
    columns = ["triangle", "incurred_date", "paid_date", "amount", "claim_id"]
    return {
        "transactions": pl.DataFrame(payments, columns, orient="row").cast(pl.String),
        "exposure": pl.DataFrame(
            {"triangle": "payments", "origin": months, "exposure": range(100, 124)}
        ).cast(pl.String),
    }


def slice_of(folder: str) -> dict[str, pl.DataFrame]:
    """A sample folder's files as text, with few of its many groups."""
    files = {
        path.stem: pl.read_csv(path, infer_schema=False) for path in sorted((RAW / folder).glob("*.csv"))
    }
    if folder == "stop_loss":
        block = files["groups"].filter(~pl.col("group_id").str.starts_with("DEMO"))["group_id"][20:].implode()
        files |= {stem: files[stem].filter(~pl.col("group_id").is_in(block)) for stem in ("groups", "census")}
    if folder == "disability":
        claimed = pl.col("life_id").is_in(files["claims"]["life_id"].implode())
        files["lives"] = files["lives"].filter(claimed | (pl.int_range(pl.len()) % 20 == 0))
    if folder == "medical":
        groups = files["groups"].head(30)
        claims = pl.DataFrame({"claimant_id": ["A", "B", "C"], "claims": ["900.5", "1200", "6000"]})
        claimants = groups.select("group_id").tail(4).join(claims, how="cross")
        pooled = pl.when(~pl.col("group_id").is_in(claimants["group_id"].implode())).then("pooled_claims")
        files |= {"groups": groups.with_columns(pooled), "claimants": claimants}
    return files | (made_up_payments() if folder == "reserving" else {})


def with_types(text: pl.DataFrame) -> pl.DataFrame:
    """Numbers and dates as such, in each column that holds nothing else."""
    for column in text:
        for typed in (
            *(column.cast(to, strict=False) for to in (pl.Int64, pl.Float64)),
            column.str.to_date("%F", strict=False),
        ):
            if typed.count() == column.count():
                text = text.with_columns(typed)
                break
    return text


def write_reformed(rows: pl.DataFrame, path, dice: random.Random) -> None:
    """Shuffled, in a part of each format, each with its own order of columns."""
    rows = rows.sample(fraction=1, shuffle=True, seed=dice.randrange(2**32))
    # A triangle's cells stay in one file, as each triangle file is read by itself.
    place = pl.col("triangle").rank("dense") if path.name == "triangles" else pl.int_range(pl.len())
    path.mkdir()
    for number, ending in enumerate(dice.sample([*WRITERS], len(WRITERS))):
        part = rows.filter(place % len(WRITERS) == number).select(dice.sample(rows.columns, rows.width))
        target = path / f"{number}{ending}" if number else path.with_suffix(ending)
        WRITERS[ending](part if ending == ".csv" else with_types(part), target)


def run(step, folder, manuals) -> Results:
    if (settings := RAW / step.folder / "settings.yaml").exists():
        shutil.copy(settings, folder)
    return Results(step.run_alone(folder, date.fromisoformat(AS_OF), manuals))


def assert_same_figures(found: Results, expected: Results) -> None:
    """Sums may differ in their last digits, as their terms are added in another order."""
    assert found.outcome.tables.keys() - LOGS == expected.outcome.tables.keys() - LOGS
    assert found.outcome.metrics == pytest.approx(expected.outcome.metrics, rel=1e-9)
    for name in expected.outcome.tables:
        kept = pl.exclude(*ROW_NUMBERS, *(("file", "row", "reason", "message") if name in LOGS else ()))
        left, right = (each(name).select(kept) for each in (found, expected))
        order = [pl.exclude(pl.Float64), pl.col(pl.Float64).round_sig_figs(7)]
        assert_frame_equal(left.sort(order), right.sort(order), rel_tol=1e-9, abs_tol=1e-7)


@pytest.mark.parametrize(
    "key", [pytest.param(key, marks=[pytest.mark.long] * (key == "rating/stop_loss")) for key in STEPS]
)
def test_shuffled_split_and_saved_in_each_format_the_inputs_give_the_same_figures(
    key, tmp_path, sample_manual
):
    step, dice = STEPS[key], random.Random(key)
    manuals = [sample_manual(path.name) for path in sorted((RAW / "manuals").iterdir())] if step.uses else []
    plain, reformed = (tmp_path / form / step.folder for form in ("plain", "reformed"))
    plain.mkdir(parents=True)
    reformed.mkdir(parents=True)
    for stem, rows in slice_of(step.folder).items():
        rows.write_csv(plain / f"{stem}.csv")
        write_reformed(rows, reformed / stem, dice)
    expected = run(step, plain, manuals)
    used = {each.file for each in expected.outcome.row_counts if each.used}
    declared = {
        f"{step.folder}/{name.partition('.')[2]}.csv" for name in names(step.inputs) if "*" not in name
    }
    assert used
    assert declared <= used, "add rows of each input that the sample lacks"
    assert_same_figures(run(step, reformed, manuals), expected)


def in_both_orders(key, tmp_path, manuals=(), **files) -> Results:
    """The results of files given as lines of CSV, which must be the same with their rows reversed."""
    step, found = STEPS[key], []
    for order in (1, -1):
        texts = {stem: "\n".join([lines[0], *lines[1:][::order]]) for stem, lines in files.items()}
        folder = write_folder(tmp_path / str(order) / step.folder, **texts)
        found.append(Results(step.run_alone(folder, date.fromisoformat(AS_OF), manuals)))
    assert_same_figures(*found)
    return found[0]


def test_a_lifes_two_claims_on_one_day_are_one_open_claim_in_either_order(tmp_path, sample_manual):
    lives = [
        "life_id,group_id,birth_date,sex,elimination_months,monthly_benefit,coverage_start",
        "L,G,1970-01-01,F,3,1000,2010-01-01",
    ]
    claims = [
        "claim_id,life_id,disability_date,end_date,end_reason",
        "B,L,2011-01-01,,",
        "A,L,2011-01-01,2012-01-01,recovery",
    ]
    manuals = [sample_manual("group-life-ltd-2002")]
    result = in_both_orders("studies/disability", tmp_path, manuals, lives=lives, claims=claims)
    assert result("ltd_reserves")["claim_id"].to_list() == ["A"]


def test_groups_that_state_different_rates_give_their_average_by_lives(tmp_path, sample_manual):
    rows = ["quarter,group_id,lives,claims,expected_per_1000", "2010-Q1,A,3000,3,2", "2010-Q1,B,1000,2,6"]
    results = in_both_orders(
        "studies/ltd_grouped", tmp_path, [sample_manual("group-life-ltd-2002")], incidence=rows
    )
    assert results("proposed_rates")["current"].item() == pytest.approx((3000 * 2 + 1000 * 6) / 4000)


def test_of_two_spellings_of_premium_ratios_are_to_that_in_lower_case(tmp_path):
    lines = ["statement,year,line,amount", "S,2000,Premium,50", "S,2000,premium,100", "S,2000,claims,80"]
    results = in_both_orders("projections/statements", tmp_path, lines=lines)
    assert results("results", line="claims")["ratio_to_premium"].item() == 0.8


def test_a_nameless_cell_among_mingled_triangles_withholds_them_all(tmp_path):
    cells = [f"{name},{cell}" for cell in ("2011,12,10", "2011,24,15", "2012,12,11") for name in "ABC"]
    rows = ["triangle,origin,development,paid", ",2012,24,17", *cells]
    results = in_both_orders("reserving/ultimates", tmp_path, triangles=rows)
    assert set(results("findings", check_name="withheld")["id"]) == {"A", "B", "C"}


def test_a_blank_component_beside_all_is_a_duplicate(tmp_path):
    rows = [
        "plan,carrier,component,year,premium,claims,expenses",
        "P,C,,2000,100,70,10",
        "P,C,all,2000,100,60,10",
    ]
    results = in_both_orders("projections/plans", tmp_path, experience=rows)
    assert results("rejects")["reason"].str.starts_with("duplicate").to_list() == [True, True]


def test_a_long_triangle_may_be_joined_from_sheets_and_its_rejects_name_the_sheet(tmp_path):
    (folder := tmp_path / "reserving").mkdir()
    with Workbook(folder / "triangles.xlsx") as book:
        pl.DataFrame({"origin": 2011, "development": [12, 24], "paid": [10, 15]}).write_excel(book, "Old")
        pl.DataFrame({"paid": [20, 30], "origin": ["2012", "Sum"], "development": 12}).write_excel(
            book, "New"
        )
    (folder / "settings.yaml").write_text("sheets: {triangles: [Old, New]}\nvaluation_date: 2012-12-31")
    results = Results(STEPS["reserving/ultimates"].run_alone(folder, date.fromisoformat(AS_OF)))
    assert results("totals")["unpaid"].item() == pytest.approx(20 * 15 / 10 - 20)
    assert results("rejects").select("file", "row").rows() == [("reserving/triangles.xlsx sheet 'New'", 3)]
