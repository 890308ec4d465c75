"""Comments, codes and marks by which a file contradicts what is read from it. All data is made up."""

import openpyxl
import polars as pl
import pytest
from openpyxl.comments import Comment

from ratemill.errors import InputError
from ratemill.inputs import InputFolder, Settings
from ratemill.inputs.checks.two_spellings import spelling_warnings
from ratemill.schema import Table, column

NUMBER, DAY = column("number", "", optional=True), column("date", "", optional=True)


def table(name, /, **columns):
    columns = {"id": column("text", ""), **columns}
    return Table(name=f"x.{name}", description="", id="id", unique=("id",), columns=columns)


GROUPS = table("groups", employees=NUMBER, deductible=NUMBER)


@pytest.fixture
def opened(tmp_path):
    def opened(declared, cells):
        frame = pl.DataFrame(cells)
        frame = (
            frame
            if "id" in frame
            else frame.select(pl.format("G{}", pl.int_range(pl.len())).alias("id"), pl.all())
        )
        frame.write_csv(tmp_path / f"{declared.name[2:]}.csv")
        return InputFolder(tmp_path, Settings()).open(declared)

    return opened


def ids(file):
    return [each.id for each in file.findings]


def test_a_column_of_comments_is_held_to_the_figures_that_it_names(opened):
    rival = [
        "count is total members; 132 EEs",
        "Spec deductible should be 75,000",
        "Sold a plant, now 200 employees",
    ]
    harmless = [
        "290 EEs",
        "120 employees on COBRA",
        "Deductible was 40,000",
        "Renewed 1/1/2013",
        "Add 90 employees",
    ]
    harmless += ["Last year: 250 EEs", "610 members", "Option: deductible 75,000"]
    file = opened(GROUPS, {"Comments": rival + harmless, "employees": 290, "deductible": 50_000})
    assert sorted(ids(file)) == ["G0", "G1", "G2"]


def test_a_cells_comment_is_in_the_ledger_and_warned_of_if_it_has_a_rival_figure(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["id", "employees"])
    for row, text in enumerate(
        ["Division sold; use 410", "820 per HR on 3/1/2013", "Was 700", "Checked 2013"], 2
    ):
        book.active.append([f"G{row}", 820])
        book.active.cell(row, 2).comment = Comment(text, "TK")
    book.save(tmp_path / "groups.xlsx")
    file = InputFolder(tmp_path, Settings()).open(GROUPS)
    assert ids(file) == ["G2"]
    assert [each.level for each in file.ledger if each.name == "cell comments"] == ["note"]
    assert not InputFolder(tmp_path, Settings(reviewed=["cell comments"])).open(GROUPS).findings


def test_an_id_with_a_mark_of_revision_is_a_second_version_only_beside_the_first(opened):
    names = ["1035", "1035 REV", "1063", "1063 (old)", "1070 REV", "Gold", "G", "1035-A"]
    found = spelling_warnings(opened(GROUPS, {"id": names}))
    assert [each.id for each in found] == names[:4]


def test_further_tiers_are_warned_of_unless_they_add_up_to_a_column_that_is_read(opened):
    tiers = table("groups", employee_only=NUMBER, employee_plus_dependents=NUMBER)
    cells = {
        "employee_only": [40, 70],
        "employee_plus_dependents": [30, 50],
        "EE+SP": [12, 20],
        "EE+CH": [5, 9],
    }
    assert [each.message.split("'")[1] for each in opened(tiers, cells).findings] == ["EE+SP", "EE+CH"]
    assert not opened(tiers, cells | {"Family": [13, 21], "EE+SP Rate": [410, 520]}).findings


def test_the_code_of_the_dated_deaths_needs_a_date_too(opened):
    lives = table("lives", death_date=DAY, coverage_end=DAY)
    days = {"death_date": ["2012-03-14"] * 6 + [None] * 9, "coverage_end": ["2012-03-14"] * 15}
    assert ids(opened(lives, days | {"Term Reason": ["07"] * 7 + ["02"] * 4 + [None] * 4})) == ["G6"]
    assert not ids(opened(lives, days | {"Term Reason": ["07"] * 6 + ["02"] * 5 + [None] * 4}))
    assert not ids(opened(lives, days | {"Status": ["I"] * 9 + ["A"] * 6}))


@pytest.mark.parametrize(
    ("header", "codes", "refused"),
    [
        ("Decision", "A A D", ["G2"]),
        ("Claim Approved", "Y N Y", ["G1"]),
        ("Claim Status", "OPN DEN CLS", ["G1"]),
        ("CLM_STS", "P D P", ["G1"]),
        ("Claim Status", "A D R", []),
        ("SSDI Decision", "A A D", []),
    ],
)
def test_a_refused_claim_is_known_by_its_code(opened, header, codes, refused):
    assert ids(opened(table("claims"), {header: codes.split()})) == refused


def test_a_basis_of_payroll_is_another_unit_only_beside_a_basis_of_benefit(opened):
    lives = table("lives", monthly_benefit=NUMBER)
    for bases, warned in ((["Benefit", "Covered Payroll"], ["G1"]), (["Flat benefit", "% of salary"], [])):
        assert ids(opened(lives, {"monthly_benefit": [900, 1500], "Benefit Basis": bases})) == warned


def test_a_header_with_an_aside_or_another_name_is_offered(opened):
    cells = {"Total Claims (net of pooling)": [5000, 7000]}
    [finding] = opened(table("groups", total_claims=NUMBER), cells).findings
    assert "did you mean total_claims? If so, see that 'net of pooling' suits it" in finding.message
    census = table("census", sex=column("code", "", values={"M": (), "F": ()}))
    with pytest.raises(InputError, match="Is 'Gender' meant as sex"):
        opened(census, {"Gender": ["M", "F"]})


@pytest.mark.parametrize("header", ["name", "Group Name"])
def test_a_mark_in_a_groups_name_is_warned_of(opened, header):
    marked = ["Acme - TERMED 9/30/13", "ZZ DO NOT USE Baker", "Cobalt (cancelled)"]
    plain = ["Terminal Freight", "Long-Term Care", "Void Studio", "Dale - Duplicate Bridge Club"]
    named = table("groups", name=column("text", "", optional=True))
    assert ids(opened(named, {header: marked + plain})) == ["G0", "G1", "G2"]


def test_a_comment_of_a_part_year_matters_only_where_claims_have_no_period(opened):
    cells = {"claims": 900_000, "Notes": ["9 mos only", "Not annualized", "12 months only", "Annualized"]}
    assert ids(opened(table("groups", claims=NUMBER), cells)) == ["G0", "G1"]
    assert not ids(opened(table("groups", claims=NUMBER, end=DAY), cells | {"end": "2013-09-30"}))


def test_a_comment_that_corrects_its_cell_is_warned_of_at_any_size(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["id", "discount"])
    for row, text in enumerate(["TK:\nshould be 5%? Ask", "Should be 50%", "Includes 5% for dental"], 2):
        book.active.append([f"G{row}", 0.5])
        book.active.cell(row, 2).comment = Comment(text, "TK")
    book.save(tmp_path / "groups.xlsx")
    assert ids(InputFolder(tmp_path, Settings()).open(table("groups", discount=column("share", "")))) == [
        "G2"
    ]


def test_a_header_that_spells_out_an_absent_flag_is_warned_of(opened):
    flagged = table("groups", ortho=column("flag", "", default=False))
    [finding] = opened(flagged, {"Orthodontia Rider": ["Y", "N"], "Orthodontist": ["Lee", "Ng"]}).findings
    assert "has no ortho, and nothing reads its 'Orthodontia Rider'" in finding.message


def test_a_page_header_among_keyed_rows_is_no_sign_of_copies(opened):
    assert not opened(GROUPS, {"id": ["G1", "id", "G2"], "employees": ["40", "employees", "70"]}).findings
