"""Keys from a heading, a page or a file's name, and pages that do not fit their table. All is made up."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from manual.made_up import errors, filing, read, write

from ratemill import pdf
from ratemill.errors import ManualError

PAGE = r"{from: page, pattern: 'Area:? (\w)\b'}"
HEADING = r"{from: heading, pattern: 'Area:? (\w)\b'}"


def manual(folder, keys, *pages, find="", **named):
    text = f"tables:\n  rates:\n    find: {{header: [Age, Rate]{find}}}\n    keys:\n"
    keys = {"age": "{type: number}"} | keys
    write(folder, manual=text + "".join(f"      {name}: {key}\n" for name, key in keys.items()))
    return read(folder, filing(*pages), **named)


def grid(rate, ages=(20, 30, 40), header="#Age|Rate\n"):
    return header + "".join(f"{age}|{rate + age}\n" for age in ages)


def rates(found, *keys, age=20):
    """The figure that each grid was made from, by its keys."""
    rows = found.tables["rates"].filter(age=age).select(*keys, "value").rows()
    return {" ".join(row[:-1]): row[-1] - age for row in rows}


@settings(max_examples=20)
@given(
    st.lists(
        st.sampled_from(["Area: {}\n@", "@Area {}", "^Area {}\n@", "@_Area {}", "@* In Area {}."]),
        min_size=1,
        max_size=4,
    )
)
def test_a_page_gives_its_own_key_wherever_it_prints_it(tmp_path_factory, layouts):
    areas = dict(zip("ABCD"[: len(layouts)], (100, 200, 300, 400), strict=False))
    pages = [
        each.format(area).replace("@", grid(areas[area])) for each, area in zip(layouts, areas, strict=True)
    ]
    found = manual(tmp_path_factory.mktemp("m"), {"area": PAGE}, *pages)
    is_mixed = len({"* In" in each for each in layouts}) > 1
    assert (rates(found, "area"), bool(found.findings)) == (areas, is_mixed)


@pytest.mark.parametrize(
    ("second", "says"),
    [
        (grid(200), "line 8: table rates: page 2 does not print the key area"),
        ("Area B\n" + grid(200) + "See Area C", "page 2 prints the key area in 2 ways: 'Area B', 'Area C'"),
    ],
)
def test_a_page_that_lacks_its_key_or_prints_two_is_an_error(tmp_path, second, says):
    with pytest.raises(ManualError, match=says):
        manual(tmp_path, {"area": PAGE}, "Area A\n" + grid(100), second)


def test_a_key_may_stand_in_a_block_of_fields(tmp_path):
    found = manual(tmp_path, {"area": PAGE}, "Area:|A\nState:|Ohio\nMonthly\n" + grid(100))
    assert rates(found, "area") == {"A": 100}


def test_of_two_labels_on_the_same_words_the_first_holds(tmp_path):
    key = "{from: page, labels: {east: Acme of the East, main: Acme}}"
    found = manual(tmp_path, {"company": key}, grid(100) + "_Acme", grid(200) + "_Acme of the East")
    assert rates(found, "company") == {"main": 100, "east": 200}


def test_nothing_runs_on_from_one_file_to_the_next(tmp_path):
    keys = {"sex": "{from: section, pattern: ^(Male)$, default: any}", "filing": "{from: filing}"}
    north = filing("#Age|Rate\nMale|\n20|120")
    found = manual(tmp_path, keys, north=north, south=filing(grid(200)), west=filing(grid(300, header="")))
    assert rates(found, "filing", "sex") == {"north Male": 100, "south any": 200}
    assert found.cells["filing"].unique().sort().to_list() == ["north.pdf", "south.pdf"]


def test_pages_and_a_filing_narrow_the_search_and_a_running_head_is_a_title(tmp_path):
    pages = filing(*(f"^Net rates\n{grid(rate)}" for rate in (100, 200, 300)))
    found = manual(tmp_path, {}, find=", title: Net, filing: 'N*.pdf', pages: 2", north=pages, south=pages)
    assert found.tables["rates"].select("filing", "page", "value").row(0) == ("north.pdf", 2, 220)
    assert found.tables["rates"].height == 3


@pytest.mark.parametrize(
    "foot", ["* For the counties of Area {}, see below.", "Area {} rates", "Area {} only."]
)
def test_a_heading_is_never_the_foot_of_the_page_before(tmp_path, foot):
    pages = [f"Monthly rates\n{grid(rate)}{foot.format(area)}" for area, rate in (("A", 100), ("B", 200))]
    with pytest.raises(ManualError, match=r"page 2 prints the key area below its table.*`from: page`"):
        manual(tmp_path, {"area": HEADING}, *pages)


@pytest.mark.parametrize("header", ["#Age|Rate\n", ""])
def test_a_table_runs_on_past_a_footnote_under_its_own_heading(tmp_path, header):
    first = f"Area A\n{grid(100)}* Lower than in\nArea B."
    found = manual(tmp_path, {"area": HEADING}, first, grid(100, (50, 60), header), find=", title: Area A")
    assert (rates(found, "area", age=60), found.findings) == ({"A": 100}, ())


def test_a_heading_may_be_stranded_at_the_foot_of_each_page(tmp_path):
    found = manual(tmp_path, {"area": HEADING}, f"Area A\n{grid(100)}Area B", f"{grid(200)}Area C", grid(300))
    assert (rates(found, "area"), found.findings) == ({"A": 100, "B": 200, "C": 300}, ())


def test_a_stranded_heading_over_a_subtitle_is_no_footer(tmp_path):
    pages = f"Area A\n{grid(100)}Area B", f"Monthly\n{grid(200)}Area C", f"Monthly\n{grid(300)}"
    assert rates(manual(tmp_path, {"area": HEADING}, *pages), "area") == {"A": 100, "B": 200, "C": 300}


def test_a_key_from_a_sentence_that_ends_the_page_before_is_doubted(tmp_path):
    found = manual(tmp_path, {"area": HEADING}, f"Area A\n{grid(100)}Area B is dearer.", grid(100, (50, 60)))
    [doubt] = found.findings
    assert doubt.page == 2 and "a sentence at the foot of page 1" in doubt.message


def test_a_heading_that_was_taken_for_a_running_head_still_counts(tmp_path):
    pages = f"^Area A\n{grid(100)}", f"Area B\n{grid(200)}", f"^Area A\n{grid(100, (50, 60))}"
    found = manual(tmp_path, {"area": HEADING}, *pages)
    assert (rates(found, "area"), rates(found, "area", age=50)) == ({"A": 100, "B": 200}, {"A": 100})


def test_a_heading_holds_over_pages_unless_the_pages_like_them_all_print_it(tmp_path):
    keys = {"area": HEADING, "plan": r"{from: heading, pattern: 'Plan (\d)'}"}

    def pages(*areas):
        return [f"{area}\nPlan {plan}\n{grid(100 * plan)}" for plan, area in enumerate(areas, 1)]

    found = manual(tmp_path, keys, *pages("Area A", "", "Area B", ""))
    assert [*rates(found, "area", "plan")] == ["A 1", "A 2", "B 3", "B 4"]
    with pytest.raises(ManualError, match="page 4 does not print the key area, as the pages like it do"):
        manual(tmp_path, keys, *pages("Area A", "Area A", "Area A", ""))


def test_files_that_disagree_are_both_named(tmp_path):
    north, south = filing(grid(100)), filing(grid(200))
    [error] = errors(manual(tmp_path, {}, north=north, south=south))
    assert "age 20 is '120' on north.pdf page 1 and '220' on south.pdf page 1" in error.message
    [error] = errors(manual(tmp_path, {}, north=north, south=filing(grid(100).replace("130", "131"))))[:1]
    assert {"north.pdf", "south.pdf"} <= {error.filing, *error.message.replace("(", " ").split()}


@pytest.mark.parametrize(
    ("odd", "says"),
    [
        (
            "#Age|Rate|Smoker\n20|5|6\n30|7|n.a.",
            "misshapen: the columns are 'Age', 'Rate', 'Smoker', but at page 1",
        ),
        ("#Age Rate|Note\n20 5|a\n30 7|b", "misshapen: the columns are 'Age Rate', 'Note'"),
        (
            grid(300, header="#Age|Premium\n"),
            "nothing is read from it: its table starts with 'Age', 'Premium'",
        ),
        ("20 320\n30 330\n40 340", "nothing is read from it: no table is seen on it"),
    ],
)
def test_a_page_unlike_its_siblings_is_the_one_error(tmp_path, odd, says):
    pages = (
        f"Rates for Area {area}\n{body}"
        for area, body in zip("ABC", (grid(100), grid(200), odd), strict=True)
    )
    [error] = errors(manual(tmp_path, {"area": PAGE}, *pages))
    assert says in error.message and error.page == 3 and error.message.endswith("(manual.yaml line 4)")


def test_a_readable_page_with_another_header_is_doubted_and_one_with_fewer_blocks_is_not(tmp_path):
    blocks = [f"Area {area}\n#Age|Rate|Age|Rate\n20|1|30|2" for area in "AB"]
    yaml = {"area": PAGE, "age": "{column: Age, type: number}"}
    assert manual(tmp_path, yaml, *blocks, "Area C\n" + grid(100)).findings == ()
    [doubt] = manual(tmp_path, yaml, *blocks, "Area C\n" + grid(100, header="#Age|Annual Rate\n")).findings
    assert (
        doubt.page == 3 and "in doubt: the columns are 'Age', 'Annual Rate', but at page 1" in doubt.message
    )


def test_a_page_of_the_layout_whose_table_is_a_picture_is_an_error(tmp_path):
    first, *rest = filing("Rates for Area A", "Rates for Area B\n" + grid(200)).pages
    pictured = replace(first, doubts=(pdf.Doubt("picture", "a picture may hold a table"),))
    [error] = manual(tmp_path, {"area": PAGE}, north=pdf.Document((pictured, *rest))).findings
    assert (error.severity, error.page) == ("error", 1) and "a picture may hold a table" in error.message


def test_other_pages_with_the_same_keys_raise_nothing(tmp_path):
    other = "Rates for Area A\n#County|Code\nAdams|1\nBucks|2", "Rates for Area A\nSee the rules."
    assert manual(tmp_path, {"area": PAGE}, "Rates for Area A\n" + grid(100), *other).findings == ()


def test_rows_that_run_on_after_a_footer_are_not_lost_in_silence(tmp_path):
    [warning] = manual(tmp_path, {}, grid(100) + "Exhibit 4", grid(100, (50, 60), "")).findings
    assert warning.page == 2 and "starts with '50', '150' and has no header" in warning.message


def test_columns_that_no_key_tells_apart_are_not_blamed_on_a_cell(tmp_path):
    [error] = errors(manual(tmp_path, {}, "#Age|Rate|Age|Rate\n20|1|50|4\n30|2|60|5\n40|3|70+|6"))
    assert "one row holds several values, under 'Rate', 'Age', 'Rate'" in error.message


SECTION = r"{from: section, pattern: 'Area (\w)\b'}"
RUNS_ON = grid(100, (50, 60))


@pytest.mark.parametrize(
    ("key", "foot", "second", "area"),
    [
        (PAGE, "", f"Zone B\n{RUNS_ON}* Area C is on request.", "C"),
        (HEADING, "", f"Area B\nNot for use in Area C.\n{RUNS_ON}", "C"),
        (HEADING, "(1) Erie is in Area C", RUNS_ON, "C"),
        (HEADING, "Area C - Page 1", RUNS_ON, "A"),
        (SECTION, "Area C follows", RUNS_ON, "C"),
        (SECTION, "Area C - Page 1", RUNS_ON, "A"),
    ],
)
def test_a_key_that_is_only_mentioned_is_doubted_and_a_footer_gives_none(tmp_path, key, foot, second, area):
    found = manual(tmp_path, {"area": key}, f"Area A\n{grid(100)}{foot}", second)
    [doubt] = found.findings
    assert (rates(found, "area", age=50), doubt.page) == ({area: 100}, 2)
    assert "Area C" in doubt.message


@pytest.mark.parametrize("key", [HEADING, SECTION])
def test_a_footer_that_agrees_with_the_heading_raises_nothing(tmp_path, key):
    found = manual(tmp_path, {"area": key}, f"Area A\n{grid(100)}Area A - Page 1", RUNS_ON)
    assert (rates(found, "area", age=50), found.findings) == ({"A": 100}, ())


@pytest.mark.parametrize(
    ("first", "foot", "heading", "ages", "doubts"),
    [
        ("Smokers", "Smokers, page 1", "Spouses\n", [20, 30, 40], 0),
        ("Smokers", "* Smokers pay more.", "Spouses\n", [20, 30, 40], 0),
        ("Smokers", "Smokers, page 1", "", [20, 30, 40, 50, 60], 0),
        ("Smokers", "Smokers, page 1", "Continued\n", [20, 30, 40, 50, 60], 0),
        ("Smokers", "Smokers", "Spouses\n", [20, 30, 40, 50, 60], 1),
        ("Base", "Smokers", "Monthly\n", [50, 60], 0),
        ("Base", "Smokers, page 1", "Spouses\n", [50, 60], 1),
    ],
)
def test_a_title_is_not_taken_from_a_footer_in_silence(tmp_path, first, foot, heading, ages, doubts):
    found = manual(tmp_path, {}, f"{first}\n{grid(100)}{foot}", heading + RUNS_ON, find=", title: Smokers")
    assert (found.tables["rates"]["age"].to_list(), len(found.findings)) == (ages, doubts)


def test_a_last_line_far_below_the_table_is_a_footer(tmp_path):
    first, second = filing(f"Smokers\n{grid(100)}", f"Spouses\n{RUNS_ON}").pages
    footed = replace(first, blocks=(*first.blocks, pdf.Text("Acme Smokers", pdf.Box(0, 20, 1, 21))))
    found = manual(tmp_path, {}, find=", title: Smokers", rates=pdf.Document((footed, second)))
    assert found.tables["rates"]["age"].to_list() == [20, 30, 40]
