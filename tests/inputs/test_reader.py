import zipfile
from datetime import date, datetime

import openpyxl
import polars as pl
import pytest

from ratemill import inputs
from ratemill.errors import InputError
from ratemill.inputs import ROW, Settings, limits
from ratemill.schema import Table, column

TABLE = Table(
    name="line.groups",
    description="",
    id="group_id",
    unique=("group_id",),
    columns={
        "group_id": column("text", ""),
        "name": column("text", "", optional=True),
        "start": column("date", ""),
        "sic": column("digits", "", widths=[4]),
        "sex": column("code", "", values={"M": ["Male"], "F": ["Female"]}),
        "amount": column("number", ""),
        "retention": column("share", ""),
        "covered": column("flag", "", default=True),
    },
)
HEADER = "group_id,name,start,sic,sex,amount,retention,covered\n"
PLAIN = HEADER + "007,Café,2013-04-01,0811,M,50000,0.275,Y\n008,,2013-01-15,8111,F,-1200,0.3,N\n"
EXPECTED = [
    ("007", "Café", date(2013, 4, 1), "0811", "M", 50000.0, 0.275, True),
    ("008", None, date(2013, 1, 15), "8111", "F", -1200.0, 0.3, False),
]


@pytest.fixture
def read(tmp_path):
    def read(content=None, **settings):
        if content is not None:
            (tmp_path / "groups.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        return inputs.InputFolder(tmp_path, Settings(**settings)).read(TABLE)

    return read


def workbook(path, *rows, title="Sheet1"):
    book = openpyxl.Workbook()
    book.active.title = title
    for row in rows:
        book.active.append(row)
    book.save(path)


@pytest.mark.parametrize(
    "content",
    [
        *(
            PLAIN.encode(each)
            for each in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")
        ),
        PLAIN.replace("\n", "\r\n"),
        PLAIN.replace("\n", "\r"),
        PLAIN.rstrip(),
        PLAIN.replace(",", "\t"),
        PLAIN.replace(",", ", "),
        PLAIN.replace(",", ";").replace(".", ","),
        "sep=;\n" + PLAIN.replace(",", ";"),
        "Block, as of March\n\n" + PLAIN.replace("\n008", "\n\n,,,,,,,\n008") + "Total,,,,,48800\n\n",
        PLAIN.replace("Y\n", "Y,\n").replace("N\n", "N,\n"),
        PLAIN.replace(HEADER, " Group ID,NAME,Start,S.I.C.,Sex,Amount ($),retention,Covered?\n"),
        HEADER
        + '007,Café,4/1/2013,811,male,"$50,000",27.5%,yes\n008,,1/15/13,8111, f ,"(1,200)",30 %,FALSE\n',
        HEADER + "007,Café,01.04.2013,811.0,M,5e4,.275,1\n008,,15.01.2013,8111,F,1200-,0.30,0\n",
        HEADER + '007,Café,41365,="0811",M,50 000,0.275,T\n008,,"January 15th, 2013",8111,F,−1200,0.3,no\n',
    ],
)
def test_every_way_of_saving_a_file_reads_the_same(read, content):
    rows = read(content)
    assert rows.frame.drop(ROW).rows() == EXPECTED
    assert (rows.rows_in, rows.rejects.height, len(rows.findings)) == (2, 0, 0)


def test_a_workbook_reads_like_its_csv(read, tmp_path):
    workbook(
        tmp_path / "Groups.XLSX",
        [],
        [None, "The block"],
        [None, *HEADER.strip().split(",")],
        [None, "007", "Café", datetime(2013, 4, 1), 811, "M", 50000, 0.275, True],
        [],
        [None, "008", None, "1/15/2013", "8111", "F", "(1,200)", "30%", "N"],
        [None, "Total", None, None, None, None, 48800],
    )
    rows = read()
    assert rows.frame.drop(ROW).rows() == EXPECTED
    assert rows.frame[ROW].to_list() == [4, 6]


def test_parquet_reads_like_its_csv(read, tmp_path):
    frame = pl.DataFrame(EXPECTED, schema=list(TABLE.columns), orient="row")
    narrow = {"sic": pl.Float64, "retention": pl.Float32, "start": pl.Datetime, "sex": pl.Categorical}
    frame.cast(narrow).write_parquet(tmp_path / "groups.parquet")
    assert read().frame.drop(ROW).rows() == EXPECTED


@pytest.mark.parametrize("broken", ["#N/A", "=1+1"])
def test_a_broken_cell_of_a_workbook_is_not_a_blank(read, tmp_path, broken):
    row = ["1", None, date(2013, 1, 1), 811, "M", 1 / 3, 0.2]
    workbook(tmp_path / "groups.xlsx", HEADER.strip().split(","), row, ["2", *row[1:], broken])
    rows = read()
    assert rows.frame["amount"].to_list() == [pytest.approx(1 / 3, abs=1e-15)]
    assert rows.rejects.select("row", "column_name").rows() == [(3, "covered")]


@pytest.mark.parametrize(
    ("line", "column_name", "says"),
    [
        ("9,,2013-02-30,811,M,1,0.2,Y", "start", "start 2013-02-30 is not a date"),
        ("9,,2013-02-03,08111,M,1,0.2,Y", "sic", "not a code of 4 digits"),
        ("9,,2013-02-03,811,X,1,0.2,Y", "sex", "not one of M, F"),
        ("9,,2013-02-03,811,M,,0.2,Y", "amount", "amount is blank"),
        ('9,,2013-02-03,811,M,"50,00",0.2,Y', "amount", "not a number"),
        ("9,,2013-02-03,811,M,1e999,0.2,Y", "amount", "not a number"),
        ("9,,2013-02-03,811,M,1,27.5,Y", "retention", "percent_columns: [retention]"),
        ("9,,2013-02-03,811,M,1,0.2,maybe", "covered", "not yes or no"),
        ("9,,2013-02-03,811,M,50,000,0,", None, "more cells than the header"),
    ],
)
def test_a_bad_row_is_rejected_with_its_place_and_cause(read, line, column_name, says):
    rows = read(f"Title\n{PLAIN}\n{line}\n")
    assert rows.frame.drop(ROW).rows() == EXPECTED
    (reject,) = rows.rejects.iter_rows(named=True)
    assert (reject["row"], reject["id"], reject["column_name"]) == (6, "9", column_name)
    assert says in reject["reason"]


def test_both_rows_of_a_repeated_id_are_rejected(read):
    rejects = read(PLAIN + "007,,2013-02-03,811,M,1,0.2,Y\n").rejects
    assert rejects["reason"].to_list() == [f"duplicate group_id: also in row {row}" for row in (4, 2)]


@pytest.mark.parametrize(
    ("content", "says", "settings", "name", "value"),
    [
        (
            HEADER + "1,,01/04/2013,811,M,1,0.2,Y",
            "01/04/2013",
            {"date_order": "day_first"},
            "start",
            date(2013, 4, 1),
        ),
        (
            HEADER + "1,,2013-04-01,811,M,1,27.5,Y",
            "27.5",
            {"percent_columns": ["retention"]},
            "retention",
            0.275,
        ),
        (
            (HEADER + "1,,2013-04-01,811,M,1.234,0,Y").replace(",", ";"),
            "1.234",
            {"decimal": "comma"},
            "amount",
            1234,
        ),
    ],
)
def test_what_is_ambiguous_is_named_and_a_setting_settles_it(read, content, says, settings, name, value):
    with pytest.raises(
        InputError, match=rf"groups.csv row 2: {name} '?{says}'? is ambiguous.*{min(settings)}"
    ):
        read(content)
    assert read(**settings).frame[name].item() == value


def test_one_mistyped_date_does_not_turn_the_others_round(read):
    lines = [f"{month},,{month}/1/2013,811,M,1,0.2,Y\n" for month in range(1, 14)]
    with pytest.raises(InputError, match="ambiguous"):
        read(HEADER + "".join(lines))


def test_settings_map_a_companys_own_names(read):
    content = PLAIN.replace("group_id", "Policy No").replace("amount", "Ded")
    assert (
        read(content, columns={"group_id": "policy no", "amount": ["Limit", "Ded"]}).frame.drop(ROW).rows()
        == EXPECTED
    )


def test_a_near_miss_of_an_optional_column_is_a_warning(read):
    assert (
        "'coverd' is not used; did you mean covered?"
        in read(PLAIN.replace("covered", "coverd")).findings[0].message
    )


@pytest.mark.parametrize(
    ("content", "says"),
    [
        ("", "is empty"),
        (b"PK\x03\x04" + bytes(range(256)), "is not"),
        (PLAIN.replace("Café", "Завод").encode("cp1251"), "line 2 does not read as Windows-1252"),
        (PLAIN.encode() + b"\xe9", "line 2 does not read as Windows-1252"),
        (PLAIN.replace("amount", "amuont"), "missing column amount. Is 'amuont' meant"),
        (PLAIN.replace("name", "Amount"), "are both amount"),
        (PLAIN.replace("Café", '"Café'), "row 2: a quotation mark"),
        (PLAIN.replace(",Y", ',"Y'), "row 2: a quotation mark"),
        (HEADER.strip() + ",x" * limits.COLUMNS, "past the limit"),
    ],
)
def test_a_file_that_cannot_be_used_is_named_with_the_cause(read, content, says):
    with pytest.raises(InputError, match=rf"groups\.csv.*{says}"):
        read(content)


def test_a_word_can_stand_for_a_number_in_a_column_that_may_be_blank():
    table = Table(
        name="a.b", description="", columns={"limit": column("number", "", blank=True, words={"None": 0})}
    )
    rows = inputs.typed(pl.DataFrame({"limit": ["none", "", "5"]}), table, "file")
    assert rows.frame["limit"].to_list() == [0, None, 5]


def test_a_header_alone_is_no_rows(read):
    assert read(HEADER).frame.drop(ROW).equals(TABLE.empty())


@pytest.mark.parametrize("name", ["groups.xlsx", "groups.parquet", "groups.xls"])
def test_a_damaged_or_unread_format_is_refused(read, tmp_path, name):
    (tmp_path / name).write_text(PLAIN)
    with pytest.raises(InputError, match=f"{name} is not"):
        read()


def test_a_file_past_the_size_limit_is_refused_unread(read, tmp_path):
    with (tmp_path / "groups.csv").open("wb") as file:
        file.truncate(limits.FILE_BYTES[".csv"] + 1)
    with pytest.raises(InputError, match="past the limit of 1,000 MB"):
        read()


def test_a_workbook_that_expands_too_far_is_refused(read, tmp_path):
    with zipfile.ZipFile(tmp_path / "groups.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(25 * limits.MB))
    with pytest.raises(InputError, match="expands to 25 MB"):
        read()


def test_a_workbook_with_a_far_cell_is_refused(read, tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(tmp_path / "groups.xlsx")
    with pytest.raises(InputError, match="1,048,576 rows by 16,384 columns"):
        read()


def test_cells_of_unknown_columns_keep_their_headers(tmp_path):
    (tmp_path / "wide.csv").write_text("Paid losses\nORIGIN,12,24,\n2001,5,7,\n2002,6\n")
    cells = inputs.InputFolder(tmp_path, Settings()).read_cells("wide", expected=("origin",))
    assert cells.frame.to_dict(as_series=False) == {
        ROW: [3, 4],
        "origin": ["2001", "2002"],
        "12": ["5", "6"],
        "24": ["7", None],
    }
