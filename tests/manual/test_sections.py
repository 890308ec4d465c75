import pytest
from manual.made_up import filing, read, write

HEADER = "#Age | Rate\n"
FIRST = f"Net rates\n{HEADER}AREA E |\n30 | 1\n"
AREA = "{from: section, pattern: '^AREA (\\w)$'}"


def rates(tmp_path, *pages, area=AREA, find="{header: [Age]}"):
    yaml = f"tables:\n  rates: {{find: {find}, keys: {{area: {area}, age: {{type: number}}}}}}"
    table = read(write(tmp_path, manual=yaml), filing(*pages)).tables["rates"]
    return table.sort("value").select("area", "age", "value").rows()


@pytest.mark.parametrize("find", ["{header: [Age]}", "{title: Net rates, header: [Age]}"])
@pytest.mark.parametrize("header", ["", HEADER], ids=["runs on", "header repeated"])
@pytest.mark.parametrize(
    ("foot", "head"),
    [("AREA F", ""), ("", "AREA F\n"), ("AREA F |", "")],
    ids=["text at the foot", "text at the head", "row at the foot"],
)
def test_a_label_at_a_page_break_sets_the_section(tmp_path, find, header, foot, head):
    found = rates(tmp_path, FIRST + foot, f"{head}{header}40 | 2", find=find)
    assert found == [("E", 30, 1), ("F", 40, 2)]


@pytest.mark.parametrize(
    "pages",
    [
        [f"{HEADER}AREA F |", "40 | 2"],
        [f"{HEADER}#AREA F |", f"{HEADER}40 | 2"],
        ["#Age | Rate |\n#AREA F | |", f"{HEADER}40 | 2"],
        ["#Rates | |\n#AREA F | |", f"{HEADER}40 | 2"],
        ["#AREA F | |", "40 | 2"],
        [f"#AREA F |\n{HEADER}40 | 2"],
        ["AREA F\nRates are monthly.", f"Net rates, continued\n{HEADER}40 | 2"],
    ],
    ids=["body", "header", "other columns", "other header", "alone", "above the header", "among other text"],
)
def test_a_label_with_no_rows_of_its_own_sets_the_section_of_the_next(tmp_path, pages):
    assert rates(tmp_path, FIRST, *pages) == [("E", 30, 1), ("F", 40, 2)]


def test_a_stranded_line_is_the_section_of_a_key_with_no_pattern(tmp_path):
    found = rates(tmp_path, FIRST + "AREA F", "40 | 2", area="{from: section}")
    assert found == [("AREA E", 30, 1), ("AREA F", 40, 2)]


def test_a_sentence_that_names_a_section_does_not_open_it(tmp_path):
    pages = FIRST + "Rates are higher in area F.", f"{HEADER}40 | 2"
    found = rates(tmp_path, *pages, area="{from: section, pattern: 'AREA (\\w)'}")
    assert found == [("E", 30, 1), ("E", 40, 2)]
