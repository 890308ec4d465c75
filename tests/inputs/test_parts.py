"""An input in parts is one table, and each row is cited where the user will find it."""

from datetime import date

import polars as pl
import pytest
from results import Results

from ratemill.errors import InputError
from ratemill.inputs import ROW, InputFolder, Settings
from ratemill.inputs.parts import PartNames
from ratemill.outcome import Outcome
from ratemill.schema import Table, column

COLUMNS = {
    "id": column("text", "An id."),
    "kind": column("code", "A kind.", default="ALL"),
    "pay": column("number", "An amount."),
    "born": column("date", "A date.", optional=True),
}
PEOPLE = Table(name="home.people", description="", id="id", unique=("id", "kind"), columns=COLUMNS)
KEYLESS = PEOPLE.model_copy(update={"unique": ()})


@pytest.fixture
def folder_of(tmp_path):
    def write(files):
        for name, content in files.items():
            path = tmp_path / "home" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(content) if isinstance(content, str) else pl.DataFrame(content).write_parquet(
                path
            )
        return InputFolder(tmp_path / "home", Settings())

    return write


def recorded(folder) -> Results:
    outcome = Outcome()
    folder.record_counts(outcome)
    return Results(outcome)


@pytest.mark.parametrize(("header", "warned"), [("Plan", True), ("Office", False)])
def test_a_part_that_may_call_a_column_by_another_name_is_warned_of(folder_of, header, warned):
    folder = folder_of(
        {"people/a.csv": "id,pay,kind,Office\n1,5,X,N\n", "people/b.csv": f"id,pay,{header}\n2,6,Y\n"}
    )
    folder.read(PEOPLE)
    assert ("home/people/b.csv has no kind" in recorded(folder).messages()) == warned


def test_each_part_has_its_own_headers_format_and_conventions(folder_of):
    files = {
        "people.csv": 'id,pay,born\n1,"1,234.5",02/13/1980\n',
        "People/2013.01.csv": "Born;Pay;ID\n13/03/1980;1.234,5;2\n",
        "People/b.parquet": {"pay": [7], "id": [3.0], "born": [date(1980, 4, 13)]},
    }
    opened = folder_of(files).open(PEOPLE)
    assert opened.read().frame.select("id", "pay", "born").rows() == [
        ("1", 1234.5, date(1980, 2, 13)),
        ("2", 1234.5, date(1980, 3, 13)),
        ("3", 7, date(1980, 4, 13)),
    ]
    assert opened.cells.select(opened.id).collect().to_series().to_list() == ["1", "2", "3"]


def test_rejects_counts_and_defaults_name_the_part(folder_of):
    folder = folder_of(
        {"people/a.csv": "id,pay\np,1\nq,x\nr,3\n", "people/b.csv": "id,kind,pay\ns,A,4\np,ALL,5\n"}
    )
    folder.read(PEOPLE)
    results = recorded(folder)
    assert results("rejects").select("file", "row", "column_name").rows() == [
        ("home/people/a.csv", 2, "id"),
        ("home/people/a.csv", 3, "pay"),
        ("home/people/b.csv", 3, "id"),
    ]
    assert results("rejects")["reason"][0] == "duplicate id, kind: also in home/people/b.csv row 3"
    counts = [(each.file, each.rows_in, each.used, each.rejected) for each in results.outcome.row_counts]
    assert counts == [("home/people/a.csv", 3, 1, 2), ("home/people/b.csv", 2, 1, 1)]
    ledger = results.outcome.ledger
    assert [(each.file, each.rows) for each in ledger if (each.name, each.status) == ("kind", "default")] == [
        ("home/people/a.csv", 3)
    ]
    assert {each.status for each in ledger if each.part == "file"} == {"used"}


def test_a_blank_key_beside_its_default_is_a_duplicate_and_a_bad_one_is_not(folder_of):
    table = PEOPLE.model_copy(update={"columns": COLUMNS | {"kind": column("integer", "A kind.", default=0)}})
    rows = folder_of({"people.csv": "id,kind,pay\np,,1\np,0,2\nq,x,3\nq,0,4\n"}).read(table)
    assert rows.frame.select(ROW, "id").rows() == [(5, "q")]


def test_a_copy_of_a_part_is_refused_in_any_order_or_format(folder_of):
    files = {"people.csv": "id,pay\np,1\np,2\n", "people/a.csv": "id,pay\np,1\np,3\n"}
    assert folder_of(files).read(KEYLESS).frame.height == 4
    with pytest.raises(InputError, match=r"home/people.csv and home/people/b.parquet hold the same rows"):
        folder_of({"people/b.parquet": {"pay": [2, 1], "id": ["p", "p"]}}).read(KEYLESS)


def test_a_part_that_lies_within_another_is_a_warning_and_one_that_only_shares_rows_is_not(folder_of):
    pays = {"people.parquet": range(30), "people/a.parquet": range(10), "people/b.parquet": range(25, 35)}
    folder = folder_of({name: {"id": "p", "pay": pay} for name, pay in pays.items()})
    [finding] = folder.read(KEYLESS).findings
    assert finding.message.startswith("every row of home/people/a.parquet is in home/people.parquet too")


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("b.csv", "home/people/b.csv: missing column pay"),
        ("b.xls", "home/people/b.xls is not read"),
        ("a.txt", "home/people/a.txt and a.csv are the same part"),
    ],
)
def test_a_part_that_cannot_be_read_stops_the_whole(folder_of, name, message):
    with pytest.raises(InputError, match=message):
        folder_of({"people/a.csv": "id,pay\np,1\n", f"people/{name}": "id\nq\n"}).read(PEOPLE)


def test_a_message_cites_each_part_and_leaves_other_numbers_alone():
    parts = PartNames()
    parts.add("x/census", "x/census/a.csv", None)
    parts.add("x/census", "x/census/b.xlsx", "May")
    text = (
        "x/census row 10000000007: id 10000000003 is in rows 10000000002, 20000000014 and 4 more, not row 5"
    )
    assert parts.text(text) == (
        "x/census/a.csv row 7: id 10000000003 is in x/census/a.csv row 2, "
        "x/census/b.xlsx sheet 'May' row 14 and 4 more, not row 5"
    )
