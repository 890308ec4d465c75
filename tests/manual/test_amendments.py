"""Editions that are made from an earlier one. Every manual and rate here is made up."""

import json
from datetime import date

import pytest
from drawn_sheets import workbook
from manual.made_up import errors, findings, write
from reportlab.pdfgen.canvas import Canvas
from typer.testing import CliRunner

from ratemill.errors import ManualError, RatemillError
from ratemill.manual import read_manual
from ratemill.pipelines.cli import app

BASE = """
effective: {from: 2024-01-01, to: 2024-12-31}
filings: rates.xlsx
constants: {fee: 2}
tables:
  rates:
    find: {header: [Age, Rate]}
    keys: {plan: {from: page, pattern: 'Plan (\\w)'}, age: {type: band}}
    checks: [sorted: age, between: [0, 100]]
  areas: {file: areas.csv, keys: {area: {}}}
"""
PLAN_A = "Age | Rate\n0-19 | 10.00\n20-39 | 20.00\n40+ | 30.00"
PLAN_B = "Age | Rate\n0-19 | 11.00\n20-39 | 22.00\n40+ | 33.00"


def amendment(folder, text="", amends="../base", start="2024-07-01", **files):
    write(folder, **files)
    (folder / "manual.yaml").write_text(f"amends: {amends}\neffective: {{from: {start}}}\n{text}\n")
    return folder


@pytest.fixture
def base(tmp_path):
    folder = write(tmp_path / "raw" / "manuals" / "base", manual=BASE)
    workbook(folder / "rates.xlsx", {"Plan A": PLAN_A, "Plan B": PLAN_B})
    (folder / "areas.csv").write_text("area,factor\nNorth,1.1\nSouth,0.9\n")
    return folder


@pytest.fixture
def amend(base):
    def read(text="", sheets=None, name="july", **options):
        if sheets:
            workbook(base.parent / name / "new.xlsx", sheets)
        return read_manual(amendment(base.parent / name, text, **options))

    return read


def rates(manual):
    return {
        f"{plan} {age}": value for plan, age, value in manual.tables["rates"]["plan", "age", "value"].rows()
    }


def test_a_replaced_sheet_takes_the_place_of_its_own_cells_and_no_others(amend):
    manual = amend(
        "constants: {fee: 3}", {"Plan B": PLAN_B.replace("22.00", "25.00").replace("0-19", "0 - 19")}
    )
    assert [*rates(manual).values()] == [10, 20, 30, 11, 25, 33]
    assert manual.tables["rates"]["filing"].to_list() == ["../base/rates.xlsx"] * 3 + ["new.xlsx"] * 3
    assert manual.tables["areas"]["filing"][0] == "../base/areas.csv"
    assert (manual.spec.effective.start, manual.spec.effective.end) == (date(2024, 7, 1), date(2024, 12, 31))
    assert findings(manual) == []
    assert manual.changes == (
        "constant fee: from 2 to 3",
        "table rates: new.xlsx 'Plan B' prints 3 cells",
        "table rates: 1 changed: plan B, age 20-39 from 22 to 25",
        "table rates: 3 kept from ../base/rates.xlsx 'Plan A'",
    )


SHORTER = {"Plan B": "Age | Rate\n0-19 | 12.00\n20-39 | 24.00"}


def test_a_row_that_a_replaced_page_lacks_is_an_error_until_its_fate_is_stated(amend):
    (error,) = errors(amend("", SHORTER))
    assert "does not print 1 cell of ../base/rates.xlsx 'Plan B'" in error.message
    assert "plan B, age 40+" in error.message and "`replaces: {rates: pages}`" in error.message


@pytest.mark.parametrize(
    ("scope", "values"),
    [("cells", [10, 20, 30, 12, 24, 33]), ("pages", [10, 20, 30, 12, 24]), ("table", [12, 24])],
)
def test_the_scope_says_what_stays(amend, scope, values):
    manual = amend(f"replaces: {{rates: {scope}}}", SHORTER)
    assert ([*rates(manual).values()], errors(manual)) == (values, [])


def test_new_bands_fall_in_order_and_keys_that_are_all_new_need_a_scope(amend):
    split = {"Plan A": "Age | Rate\n0-19 | 10.00\n20-29 | 18.00\n30-39 | 23.00\n40+ | 30.00"}
    manual = amend("replaces: {rates: pages}", split)
    assert "A 20-39" not in rates(manual) and rates(manual)["A 30-39"] == 23 and errors(manual) == []
    assert "none of its keys" in errors(amend("", {"Plan C": PLAN_A}))[0].message


def test_a_page_or_file_that_no_table_reads_is_told_until_it_is_listed(amend, base):
    sheets = {"Letter": "Dear Commissioner", "Plan B": PLAN_B, "Fees": "Tier | Fee\nOne | 1.50\nTwo | 2.50"}
    told = [(each.severity, each.address) for each in findings(amend("", sheets))]
    assert told == [("warning", "Letter"), ("error", "Fees!A1:B3")]
    assert findings(amend("unread_pages: [Letter, new.xlsx Fees]", sheets)) == []
    (base.parent / "july" / "area.csv").write_text("area,factor\nNorth,1.2\n")
    assert "no table reads area.csv" in errors(amend("unread_pages: new.xlsx"))[0].message


def test_a_file_of_the_same_name_replaces_a_table_from_a_file(amend, base):
    (write(base.parent / "july") / "areas.csv").write_text("area,factor\nSouth,0.8\nNorth,1.1\nWest,1\n")
    assert amend().tables["areas"]["area", "value"].rows() == [("North", 1.1), ("South", 0.8), ("West", 1)]


def test_changes_set_add_and_withdraw_cells_and_are_cited_by_line(amend):
    manual = amend("""changes:
  - {table: rates, keys: {plan: a, age: 20 to 39}, value: 21.5}
  - {table: rates, keys: {plan: B}, drop: true}
  - {table: areas, keys: {area: West}, value: 95%, add: true}""")
    assert rates(manual) == {"A 0-19": 10, "A 20-39": 21.5, "A 40+": 30} and errors(manual) == []
    west = manual.tables["areas"].row(-1, named=True)
    assert (west["value"], manual.citation("areas", west)) == (0.95, "manual.yaml line 6")


def test_inherited_checks_test_the_new_values_and_can_be_replaced(amend):
    change = "changes: [{table: rates, keys: {plan: A, age: 40+}, value: 300}]\n"
    assert [(each.filing, each.address) for each in errors(amend(change))] == [("manual.yaml", "line 3")]
    assert errors(amend(change + "tables: {rates: {checks: [between: [0, 500]]}}")) == []


def test_an_erratum_stays_with_the_print_that_it_corrects(amend, base):
    entry = '  - {{table: rates, keys: {{plan: {}, age: 40+}}, printed: "{}", value: 40, reason: Too low.}}\n'
    write(base, errata="errata:\n" + entry.format("A", "30.00") + entry.format("B", "33.00"))
    manual = amend("", {"Plan B": PLAN_B.replace("33.00", "36.00")})
    assert (rates(manual)["A 40+"], rates(manual)["B 40+"], findings(manual)) == (40, 36, [])
    (warning,) = findings(amend("", {"Plan B": PLAN_B}))
    assert "'33.00' is printed again, and is rated as printed" in warning.message
    manual = amend(errata="errata:\n" + entry.format("B", "33.00"))
    assert (rates(manual)["B 40+"], findings(manual)) == (40, [])


def test_a_review_clears_the_cells_that_it_saw_and_not_the_amendments(amend, base):
    def hide(book):
        book.worksheets[0].row_dimensions[2].hidden = True

    workbook(base / "rates.xlsx", {"Plan A": PLAN_A, "Plan B": PLAN_B}, hide)
    assert [each.filing for each in findings(amend("", {"Plan B": PLAN_B}))] == ["../base/rates.xlsx"]
    write(base, errata=f'reviewed: [{{table: rates, content: "{read_manual(base).doubted[0].content}"}}]')
    workbook(base.parent / "july" / "new.xlsx", {"Plan B": PLAN_B}, hide)
    assert [each.filing for each in findings(amend())] == ["new.xlsx"]


def test_a_chain_cites_each_edition_and_a_changed_cell_still_belongs_to_its_page(amend):
    amend("changes: [{table: rates, keys: {plan: B, age: 40+}, value: 35}]")
    later = {"name": "october", "amends": "../july", "start": "2024-10-01"}
    manual = amend("constants: {fee: 4}", **later)
    assert manual.tables["rates"]["filing"].to_list() == ["../base/rates.xlsx"] * 5 + ["../july/manual.yaml"]
    assert "plan B, age 40+" in errors(amend("", SHORTER, **later))[0].message


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (
            "",
            {"amends": "../bse"},
            r"line 1: amends: '../bse' is not a manual beside this one; did you mean '../base'",
        ),
        ("", {"amends": "../../../elsewhere"}, "is not a manual beside this one"),
        ("", {"amends": "../july"}, "july amends july: start the chain from a whole manual"),
        (
            "",
            {"start": "2024-01-01"},
            "line 2: effective: say when the amendment starts, later than 2024-01-01",
        ),
        ("line: cars", {}, "is of the line pets"),
        ("constants: {fees: 3}", {}, "line 3: constants.fees: .* did you mean 'fee'"),
        ("tables: {rates: {sparse: true}}", {}, "only `checks` and `description` can change alone"),
        ("replaces: {rates: table}", {}, "holds no PDF or workbook in which to find the table rates"),
        ("changes: [{table: rates, keys: {plan: A}, value: 1}]", {}, "age is missing"),
        ("changes: [{table: areas, keys: {area: Nort}, value: 1}]", {}, "line 3: .* did you mean 'North'"),
        ("changes: [{table: areas, keys: {area: North}, value: 1, add: true}]", {}, "leave out `add`"),
        ("changes: [{table: areas, keys: {area: North}, value: high}]", {}, "'high' is not a number"),
    ],
)
def test_a_mistake_names_its_line_and_remedy(amend, tmp_path, text, options, message):
    write(tmp_path / "elsewhere", manual="")
    with pytest.raises(ManualError, match=message):
        amend(text, **options)


def test_a_page_that_two_tables_could_claim_is_an_error(amend, base):
    table = "  {0}: {{find: {{filing: {0}.xlsx, header: [Age]}}, keys: {{age: {{type: band}}}}}}\n"
    write(
        base,
        manual="filings: [men.xlsx, women.xlsx]\ntables:\n" + table.format("men") + table.format("women"),
    )
    for name in ("men", "women"):
        workbook(base / f"{name}.xlsx", {"Rates": PLAN_A})
    with pytest.raises(ManualError, match=r"the tables men and women both fit new\.xlsx Rates"):
        amend("", {"Rates": PLAN_B})
    manual = amend("replaces: {women: nothing}")
    assert [manual.tables[name]["value"][0] for name in ("men", "women")] == [11, 10]


def draw(path, *pages):
    path.parent.mkdir(parents=True, exist_ok=True)
    canvas = Canvas(str(path), invariant=True)
    for loads in pages:
        for at, row in enumerate([("Plan", "Load"), *loads.items()]):
            canvas.setFont("Helvetica" if at else "Helvetica-Bold", 10)
            canvas.drawRightString(150, 700 - 14 * at, str(row[0]))
            canvas.drawRightString(250, 700 - 14 * at, row[1])
        canvas.showPage()
    canvas.save()


FIRST, SECOND = {1: "1.00", 2: "1.10", 3: "1.20"}, {4: "1.30", 5: "1.40", 6: "1.50"}


@pytest.fixture
def project(tiny):
    """G0 is rated in January, and G1 and G2 in July. From July, plan 5 costs 2.00 in place of 1.40."""
    folder = tiny.raw / "manuals" / "dental-2024"
    draw(folder / "filing.pdf", FIRST, SECOND)
    text = (folder / "manual.yaml").read_text().replace("plan_factor * trend", "load")
    step = "      - {name: load, lookup: {table: loads, match: {plan: plan_factor}}}\n      - {over: census"
    table = "tables: {loads: {find: {header: [Plan, Load]}, keys: {plan: {type: number}}}}\n"
    (folder / "manual.yaml").write_text(table + text.replace("      - {over: census", step))
    row = "row: {effective_date: 2024-01-01, plan_factor: 5}, children: {census: [count: 1]}"
    write(
        folder, examples=f'examples: [{{name: One, worksheet: dental, {row}, printed: {{premium: "140"}}}}]'
    )
    tiny.block(G0=(10, 5, 1), G1=(10, 5, 7), G2=(10, 2, 7), **{f"G{each}": None for each in range(3, 10)})
    return tiny


def july(folder):
    draw(folder / "filing.pdf", SECOND | {5: "2.00"})
    return amendment(folder, amends="../dental-2024")


def command(*arguments):
    result = CliRunner().invoke(app, [*map(str, arguments)], catch_exceptions=False)
    return result.stdout


def test_a_run_ends_the_earlier_edition_cites_its_pages_and_follows_its_changes(project):
    def premiums():
        project.publish()
        return [
            each for (each,) in project.query("SELECT annual_premium FROM dental.rates ORDER BY group_id")
        ]

    assert premiums() == [1400, 1400, 1100]
    july(project.raw / "manuals" / "dental-july")
    assert premiums() == [1400, 2000, 1100]
    assert project.query("SELECT min(effective_to) FROM manual.editions") == [(date(2024, 6, 30),)]
    assert (
        project.query("SELECT file FROM audit.ledger WHERE file LIKE 'manuals/%' AND status <> 'used'") == []
    )
    page = project.out / "G2.html"
    assert "../dental-2024/filing.pdf page" in command("explain", "G2", "--out", project.out, "--html", page)
    assert "data:image" in page.read_text()
    draw(project.raw / "manuals" / "dental-2024" / "filing.pdf", FIRST | {2: "1.15"}, SECOND)
    assert premiums() == [1400, 2000, 1150]
    amendment(project.raw / "manuals" / "dental-july", amends="../dental-2024", start="2024-08-01")
    assert premiums() == [1400, 1400, 1150]
    amendment(project.raw / "manuals" / "dental-may", amends="../dental-2024", start="2024-05-01")
    with pytest.raises(RatemillError, match=r"say `amends: \.\./dental-may` in dental-july"):
        project.publish()


@pytest.mark.parametrize("place", ["proposals/july", "raw/manuals/july"])
def test_a_proposal_is_checked_and_priced_against_the_edition_that_it_amends(project, place):
    folder = july(project.raw.parent / place)
    listed = command("check", folder, "--raw", project.raw)
    assert "table loads: 1 changed: plan 5 from 1.4 to 2" in listed and "0 errors, 0 warnings" in listed
    figures = json.loads(command("impact", folder, "--raw", project.raw, "--format", "json"))
    assert (figures["premium_change"], len(figures["changed_cells"])) == (2 * 600, 1)


def test_a_table_that_is_known_by_its_page_is_not_taken_on_its_words_alone(tmp_path):
    tables = "tables: {loads: {find: {pages: 1, header: [Load]}, keys: {plan: {type: number}}}}"
    draw(write(tmp_path / "base", manual=tables) / "filing.pdf", FIRST, FIRST)
    draw(tmp_path / "july" / "pages.pdf", FIRST | {1: "0.90"})
    with pytest.raises(ManualError, match="knows that table by its place"):
        read_manual(amendment(tmp_path / "july"))
    manual = read_manual(amendment(tmp_path / "july", "replaces: {loads: {find: {pages: 1}}}"))
    assert manual.tables["loads"]["value"].to_list() == [0.9, 1.1, 1.2]


def test_a_new_find_holds_for_each_table_that_reads_the_same_print(amend, base):
    table = (
        "  {0}: {{file: rates.xlsx, find: {{title: Tiers}}, keys: {{tier: {{}}}}, value: {{column: {0}}}}}\n"
    )
    write(base, manual="tables:\n" + table.format("load") + table.format("fee"))
    workbook(base / "rates.xlsx", {"Rates": "Tiers\nLoad | Fee | Tier\n1.10 | 2.00 | One"})
    new = {"Revised": "Load | Fee | Tier\n1.20 | 3.00 | One"}
    manual = amend("replaces: {load: {find: {sheet: Revised}}}", new)
    assert [manual.tables[name]["tier", "value"].rows() for name in ("load", "fee")] == [
        [("One", 1.2)],
        [("One", 3)],
    ]
    assert findings(manual) == []


def test_a_table_that_is_stated_whole_is_new_or_replaces_the_earlier_one(amend, base):
    (write(base.parent / "july") / "zones.csv").write_text("zone,factor\n1,1.3\n")
    tables = "{areas: {file: zones.csv, keys: {zone: {}}}, fees: {find: {header: [Fee]}, keys: {tier: {}}}}"
    manual = amend(f"tables: {tables}", {"Fees": "Tier | Fee\nOne | 1.50"})
    assert manual.changes == (
        "table areas: replaced by 1 cell of zones.csv",
        "table fees: added by 1 cell of new.xlsx Fees",
    )
    assert (manual.tables["areas"]["zone", "value"].rows(), findings(manual)) == ([("1", 1.3)], [])


def test_a_page_that_undoes_an_earlier_amendments_change_is_warned_of_until_one_is_stated(amend):
    change = "changes: [{table: rates, keys: {plan: B, age: 40+}, value: %s}]"
    amend(change % 35)
    later = {"name": "october", "amends": "../july", "start": "2024-10-01"}
    (warning,) = findings(amend("", {"Plan B": PLAN_B}, **later))
    assert "though ../july/manual.yaml line 3 changed it to 35" in warning.message
    assert findings(amend(change % 33, **later)) == []
    assert findings(amend("", {"Plan B": PLAN_B.replace("33.00", "36.00")}, **later)) == []


@pytest.fixture
def loads(base):
    write(base, manual="filings: rates.xlsx\ntables: {areas: {find: {header: [Area]}, keys: {area: {}}}}")
    workbook(base / "rates.xlsx", {"Loads": "Area | Load\nNorth | 10%\nSouth | 5%\nTotal | 15%"})
    return lambda *pairs: (
        "changes:"
        + "".join(f"\n  - {{table: areas, keys: {{area: {area}}}, value: {value}}}" for area, value in pairs)
    )


def test_a_total_that_is_kept_while_its_parts_change_is_warned_of(amend, loads):
    (warning,) = findings(amend(loads(("North", "12%"))))
    assert "area Total: it is still 15%, though its parts now add up to 0.17" in warning.message
    assert findings(amend(loads(("North", "12%"), ("Total", "17%")))) == []
    assert findings(amend(loads(("North", "12%"), ("South", 0.03)))) == []


def test_a_percentage_without_its_sign_is_refused(amend, loads):
    with pytest.raises(ManualError, match=r"line 4: .* has 10% there, and 12 is 1,200%"):
        amend(loads(("North", 12)))


def test_a_new_table_that_is_named_much_like_an_earlier_one_and_never_read_is_warned_of(amend, base):
    (write(base.parent / "july") / "new.csv").write_text("area,factor\nNorth,1.3\n")
    (warning,) = findings(amend("tables: {area: {file: new.csv, keys: {area: {}}}}"))
    assert "no step reads it; did you mean 'areas'" in warning.message


def test_listing_one_table_of_a_sheet_that_is_read_hides_no_other(amend):
    sheets = {"Plan B": PLAN_B + "\n\nTier | Fee\nOne | 1.50\n\nZone | Load\nEast | 1.20"}
    told = errors(amend("unread_pages: [Plan B]", sheets))
    assert [each.address for each in told] == ["'Plan B'!A6:B7", "'Plan B'!A9:B10"]
    entry = told[0].message.split("`")[-2]
    assert [each.address for each in errors(amend(entry))] == ["'Plan B'!A9:B10"]


def test_what_a_reissued_workbook_repeats_unchanged_need_not_be_listed(amend, base):
    sheets = {"Cover": "Made-up Mutual", "Plan A": PLAN_A, "Plan B": PLAN_B, "Fees": "Tier | Fee\nOne | 1.50"}
    workbook(base / "rates.xlsx", sheets)
    assert findings(amend("", sheets | {"Plan A": PLAN_B})) == []
    changed = {"Cover": "Made-up Mutual adds 5%", "Fees": "Tier | Fee\nOne | 1.75"}
    assert [each.address for each in findings(amend("", sheets | changed))] == ["Cover", "Fees!A1:B2"]
