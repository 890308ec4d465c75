"""What a draft makes of made-up pages, and what it says of them."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from manual.made_up import BOX, errors, filing

from ratemill import pdf
from ratemill.manual.definition import load_spec
from ratemill.manual.draft import Status, draft_tables, report, write_draft
from ratemill.manual.errata import Errata
from ratemill.manual.folder import manual_from
from ratemill.manual.locate import Filing


@pytest.fixture
def draft(tmp_path):
    """Gives the drafted tables, and the manual that the written folder loads as."""

    def run(*pages, **documents):
        named = {f"{stem}.pdf": each for stem, each in documents.items()}
        filings = [Filing.of(each, name) for name, each in named.items()] or [Filing.of(filing(*pages))]
        files = {name: tmp_path / name for name in named or ["filing.pdf"]}
        for path in files.values():
            path.touch()
        tables = draft_tables(*filings)
        write_draft(tmp_path, files, tables, name="Made up", line="pets", ocr=False)
        spec = load_spec(tmp_path)
        return tables, manual_from(tmp_path, spec, Errata(), filings)

    return run


def cells(manual, name=None):
    """A table's values by their keys, in the order that it declares them."""
    name = name or next(iter(manual.tables))
    rows = manual.tables[name].select(*manual.spec.tables[name].keys, "value").rows()
    return {row[:-1]: row[-1] for row in rows}


def statuses(tables):
    return [each.status for each in tables]


def with_footers(document, *footers):
    pages = zip(document.pages, footers, strict=True)
    return pdf.Document(tuple(replace(page, margins=(pdf.Text(text, BOX),)) for page, text in pages))


def plan_page(area, plan, rate):
    return f"""
        Monthly Rates
        Rating Area: {area}
        Plan ID: {plan} Plan Name: Gold {plan} Plus
        #Age | Rate | Age | Rate
        0-20 | {rate}.10 | 22 | {rate}.30
        21 | {rate}.20 | 23+ | {rate}.40
        For the counties of Rating Area {area}, see the list.
    """


def test_a_layout_that_repeats_over_pages_and_files_is_one_table_keyed_by_its_headings(draft):
    north, south = (
        filing(plan_page(area, 17, rate), plan_page(area, 18, rate + 50))
        for area, rate in (("N1", 100), ("S2", 200))
    )
    tables, manual = draft(north=north, south=south)
    assert statuses(tables) == [Status.READY]
    assert [*manual.spec.tables["monthly_rates"].keys] == ["rating_area", "plan_id", "age"]
    found = cells(manual)
    assert (len(found), found["N1", "17", "23+"], found["S2", "18", "21"]) == (16, 100.4, 250.2)
    assert not errors(manual)


def test_pages_that_only_their_footers_tell_apart_are_keyed_by_the_footer(draft):
    rows = [("0005 | 1.10", "0011 | 1.20"), ("0016 | 1.30", "0034 | 1.40")]
    pages = [f"#Class Code | Rate\n{one}{last}\n{two}{last}" for last in "15" for one, two in rows]
    footers = ["Oak Fire Insurance Company"] * 2 + ["Oak Fire and Marine Company"] * 2
    _, manual = draft(rates=with_footers(filing(*pages), *footers))
    found = cells(manual)
    assert [*next(iter(manual.spec.tables.values())).keys] == ["company", "class_code"]
    assert found["Oak Fire Insurance Company", "0034"] == 1.401
    assert found["Oak Fire and Marine Company", "0005"] == 1.105


@pytest.mark.parametrize("footer", ["Exhibit A", "Oak Mutual Rates"])
def test_a_page_number_never_tells_rows_apart_and_nor_does_a_column_of_rates(draft, footer):
    pages = [f"#Age | Single | Family\n20 | {rate}1 | {rate}7\n21 | {rate}3 | {rate}9" for rate in (41, 52)]
    (table,), manual = draft(rates=with_footers(filing(*pages), f"{footer} 7", f"{footer} 8"))
    assert (table.status, manual.tables) == (Status.ASIDE, {})
    assert "tells 2 rows from those with the same keys" in table.reasons[0]


def test_files_that_print_no_difference_are_keyed_by_their_names(draft):
    page = "Rates\n#Age | Rate\n20 | {0}.10\n21 | {0}.20"
    _, manual = draft(east=filing(page.format(1)), west=filing(page.format(2)))
    assert cells(manual)["west", 20] == 2.1


def test_headings_that_differ_stay_keys_even_where_no_row_repeats(draft):
    _, manual = draft(
        "Age Factors\nPlan A\n#Age | Factor\n20 | 1.1\n21 | 1.2",
        "Age Factors\nPlan B\n#Age | Factor\n60 | 2.1\n61 | 2.2",
    )
    assert set(cells(manual)) == {("A", 20), ("A", 21), ("B", 60), ("B", 61)}


def test_tables_with_the_same_columns_and_unlike_titles_stay_apart(draft):
    _, manual = draft(
        *(f"{title}\n#Limit | Rate\n$500 | 1.1\n$1,000 | 1.2" for title in ("Theft", "Boat Hire"))
    )
    assert [*manual.tables] == ["theft_rate", "boat_hire"]


def test_a_table_runs_over_pages_past_a_footer_that_counts_them(draft):
    pages = (
        f"Score Factors\n#Score | Factor\n{at}0 | 1.{at}0\n{at}5 | 1.{at}5\nExhibit AE - Fixed Expense 2{at}"
        for at in (1, 2, 3)
    )
    (table,), manual = draft(*pages)
    assert (table.printed.where, len(cells(manual))) == ("pages 1-3", 6)
    assert table.yaml["score_factors"]["find"]["title"] == "^Score Factors$"


def test_lower_and_upper_bounds_are_one_band_and_a_blank_column_is_passed_over(draft):
    _, manual = draft("""
        Tenure
        #Kind | Months Lower Bound | Months Upper Bound | BI | UM | PD
        A | 0 | 5 | 0.90 | | 0.80
        A | 6 | 11 | 0.95 | | 0.85
        B | 0 | 11 | 1.00 | | 1.00
    """)
    rows = manual.tables["tenure"].filter(kind="A", column="pd")
    assert rows.select("months_low", "months_high", "value").rows() == [(0, 5, 0.8), (6, 11, 0.85)]
    assert not errors(manual)


def test_pairs_of_limits_and_codes_are_not_taken_for_bands(draft):
    _, manual = draft(
        "Limits\n#BI Limit | Factor\n25-50 | 1.0\n50-100 | 1.2\n100-300 | 1.4",
        "Forms\n#Form | Charge\nHO3 | 1.0\nHO4 | 1.2",
    )
    assert {key.type for table in manual.spec.tables.values() for key in table.keys.values()} == {"text"}


def test_a_word_among_a_keys_bands_keeps_its_figure_in_a_table_of_its_own(draft):
    (table,), manual = draft("Ages\n#Age | Charge\nUnder 30 | 1.0\n30 - 64 | 1.2\nRetired | 0.8")
    assert table.status is Status.READY
    assert (len(cells(manual)), cells(manual, f"{table.name}_retired")) == (2, {("Retired",): 0.8})


def test_words_in_value_cells_reject_a_row_or_stand_for_nothing_to_pay(draft):
    (table,), manual = draft("Fees\n#Class | Fee\nX | $5.00\nY | No charge\nZ | Refer\nW | $7.00")
    assert cells(manual) == {("X",): 5, ("Y",): 0, ("Z",): None, ("W",): 7}
    assert "prints Refer in place of a figure" in table.remarks[0]


def test_each_level_of_a_header_is_a_key_and_a_percent_sign_holds_for_its_column(draft):
    _, manual = draft("""
        Shares
        #Age | Male | Male | Female | Female
        #| Low | High | Low | High
        20 | 10% | 20% | 30% | 40%
        30 | 11 | 21 | 31 | 41
    """)
    assert cells(manual)[30, "female", "low"] == 0.31


def test_two_tables_side_by_side_each_keep_their_own_key(draft):
    _, manual = draft("Loads\n#Size | Factor | Term | Factor\n10 | 1.1 | 6 | 2.1\n20 | 1.2 | 12 | 2.2")
    assert [cells(manual, name) for name in manual.tables] == [
        {(10,): 1.1, (20,): 1.2},
        {(6,): 2.1, (12,): 2.2},
    ]


@pytest.mark.parametrize(
    ("pages", "reason"),
    [
        (
            ["#Age | M | Lives | F | Lives\n20 | 1.1 | 500 | 1.2 | 600\n21 | 1.3 | 700 | 1.4 | 800"],
            "leaves out 4",
        ),
        (["#Commission | 15%\nTaxes | 3%\nProfit | 5%"], "header holds the figure '15%'"),
        (["#Item | Charge\nBoat | $5 a day\nCar | 2.5% of cost"], "2 figures as text"),
        (["#Age | Rate\n20 | 1.10\n21 | 1.20\n22 1.30"], "outside the table: '22 1.30'"),
        (
            ["#Age | Rate\n20 | 1.10\n21 | 1.20", "#Age | Ra | te\n22 | 1 | 30\n23 | 1 | 40"],
            "run on to page 2",
        ),
        (["#Amount | Line\n$176.20 | Line 2\n-186.97 | Line 1"], "which may be values"),
        (["#Claims | Change | Factor\n0 | -5% | (.95)\n2 | +5% | (1.05)"], "in brackets as negative"),
        (["#Lives | Factor\n1-49 | 1.1\n60-99 | 1.0\n100+ | 0.9"], "leaves a gap"),
    ],
)
def test_a_table_that_loads_but_falls_short_of_the_print_is_not_called_ready(draft, pages, reason):
    tables, _ = draft(*pages)
    assert tables[0].status is Status.REVIEW
    assert reason in "\n".join(report(tables))


def test_one_misshapen_page_is_set_aside_and_the_others_are_still_folded(draft):
    pages = [
        f"Rates\nArea: {area}\n#Age | Rate\n20 | 1.1\n{age} | 1.2"
        for area, age in zip("ABC", (21, 20, 21), strict=True)
    ]
    tables, manual = draft(*pages)
    assert statuses(tables) == [Status.READY, Status.ASIDE]
    assert {area for area, _ in cells(manual)} == {"A", "C"}


def test_prose_is_left_out_and_said_to_be(draft):
    tables, manual = draft(
        "#If | Then\nIt rains | The roof is not covered at all\nIt snows | Ask the company for a rate"
    )
    assert not manual.tables
    assert "no column of figures: 1 table on page 1" in "\n".join(report(tables))


def test_a_page_of_figures_in_no_table_is_named():
    source = Filing.of(
        filing("#Age | Rate\n20 | 1.1", "Zone A 1.10 1.20\nZone B 1.30 1.40\nZone C 1.50 1.60")
    )
    assert "lines of figures on page 2." in "\n".join(report(draft_tables(source), [source]))


def test_a_long_dash_and_a_column_of_na_are_cells_without_a_value(draft):
    (table,), manual = draft("Shares\n#Age | Low | High | Top\n20 | 10% | — | N/A\n30 | 11 | 21% | N/A")
    assert (table.status, errors(manual)) == (Status.READY, [])
    assert {keys: value for keys, value in cells(manual).items() if value} == {
        (20, "low"): 0.1,
        (30, "low"): 0.11,
        (30, "high"): 0.21,
    }


def test_tables_are_not_folded_where_no_key_would_keep_their_headings_apart(draft):
    tables, _ = draft(
        "Age Factors\n#Age | Factor\n20 | 1.1\n21 | 1.2",
        "Age Factors\nRetiree Age Factors\n#Age | Factor\n60 | 2.1\n61 | 2.2",
    )
    assert [each.values for each in tables] == [2, 2]


TEXTS = st.sampled_from(
    [
        "",
        "1",
        "2",
        "1.50",
        "$2,000",
        "5%",
        "0-9",
        "10+",
        "N/A",
        "A",
        "no",
        "Rate",
        "Age",
        "Min",
        "Max",
        "a: #b",
        "(x[",
        "value",
    ]
)


@st.composite
def any_page(draw):
    width = draw(st.integers(2, 4))
    rows = draw(st.lists(st.lists(TEXTS, min_size=width, max_size=width), min_size=1, max_size=4))
    lines = [" | ".join(row).replace("#", "") for row in rows]
    title = draw(st.sampled_from(["Rates", "Area: 1", "Area: 2", "It's *odd*: {x}"]))
    return "\n".join([title, "#" * draw(st.booleans()) + lines[0], *lines[1:]])


@settings(max_examples=60, deadline=None, derandomize=True)
@given(pages=st.lists(any_page(), min_size=1, max_size=3))
def test_whatever_is_printed_the_folder_loads_and_a_ready_table_has_no_error(tmp_path_factory, pages):
    folder, source = tmp_path_factory.mktemp("draft"), Filing.of(filing(*pages))
    (folder / "filing.pdf").touch()
    tables = draft_tables(source)
    write_draft(folder, {"filing.pdf": folder / "filing.pdf"}, tables, name="x", line="pets", ocr=False)
    spec = load_spec(folder)
    manual = manual_from(folder, spec, Errata(), [source])
    ready = {name for each in tables if each.status is Status.READY for name in each.yaml}
    assert set(manual.tables) == {name for each in tables if each.loads for name in each.yaml}
    assert not [each for each in errors(manual) if each.table_name in ready]


def test_a_key_that_lists_amounts_gives_its_value_to_each(draft):
    (table,), manual = draft("Limits\n#Sum Insured | Limit\n5,000, 7,500 | 100\n10,000 and 15,000 | 200")
    assert (table.status, table.values) == (Status.READY, 2)
    assert cells(manual) == {(5000,): 100, (7500,): 100, (10000,): 200, (15000,): 200}


def test_a_column_beside_a_series_of_numbered_ones_is_a_table_of_its_own(draft):
    _, manual = draft(
        "Loads\n#Limit | Least | 500 | 1,000 | 2,000\n100 | $75 | 1% | 2% | 3%\n200 | $90 | 4% | 5% | 6%"
    )
    assert (cells(manual)[200, 1000], cells(manual, "loads_least")) == (0.05, {(100,): 75, (200,): 90})


def test_lettered_rows_are_keyed_by_their_words(draft):
    (table,), manual = draft(
        "Ranges\n#| | Credit | | Debit\nA. | Premises | 5% | to | 6%\nB. | Safety | 7% | to | 8%"
    )
    assert (table.status, cells(manual)["Safety", "debit"]) == (Status.READY, 0.08)


def test_the_headers_of_a_bands_two_columns_say_whose_the_edge_is(draft):
    (table,), manual = draft(
        "Sizes\n#Over | But Not Over | Factor\n0 | 10 | 1.1\n10 | 25 | 1.2\n25 | 50 | 1.3"
    )
    (key,) = manual.spec.tables[table.name].keys
    assert manual.tables[table.name].filter(value=1.2).select(f"{key}_low", f"{key}_ends").row(0) == (
        10,
        "(]",
    )
