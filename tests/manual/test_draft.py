import csv
import re
import shutil

import pytest
from drawn_sheets import workbook
from manual.homeowners_premiums import RISKS, premium
from manual.made_up import errors, filing, findings, read, write
from support import RAW, ROOT, shared
from typer.testing import CliRunner

from ratemill import pdf
from ratemill.errors import ManualError
from ratemill.inputs import read_yaml
from ratemill.manual import read_manual
from ratemill.manual.cache import user_cache
from ratemill.manual.draft import draft_tables, write_draft
from ratemill.manual.locate import Filing
from ratemill.pipelines.cli import app
from ratemill.rating.examples import check_examples

HOMEOWNERS = ROOT / "docs" / "examples" / "homeowners"


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))


def ratemill(*arguments):
    return CliRunner().invoke(app, [*map(str, arguments)])


def drafted(folder, document):
    (folder / "filing.pdf").touch()
    tables = draft_tables(Filing.of(document))
    write_draft(folder, {"filing.pdf": folder / "filing.pdf"}, tables, name="x", line="pets", ocr=False)
    return read(folder, document)


def test_a_draft_names_tables_and_infers_sections_bands_and_numbered_columns(tmp_path):
    rows = "AREA A | |\nUnder 30 | 1.0 | 0.9\n30 - 39 | 1.2 | 1.1\n40+ | 1.5 | 1.4"
    first = f"Age Factors (A+B)\n#Age | $500 | $1,000\n{rows}"
    second = f"Age Factors (A+B) (continued)\n#Age | $500 | $1,000\n{rows.replace('AREA A', 'AREA B')}"
    manual = drafted(
        tmp_path, filing(first, second, "Territories\n#ZIP | Zone\n06001 | North\n06002 | South")
    )
    ages = manual.tables["age_factors_a_b"].filter(section="AREA B", column=1000)
    assert ages.select("age_low", "age_high", "value").rows() == [
        (None, 30, 0.9),
        (30, 39, 1.1),
        (40, None, 1.4),
    ]
    assert manual.tables["territories"].select("zip", "value").rows() == [
        ("06001", "North"),
        ("06002", "South"),
    ]
    assert not findings(manual)


def test_a_table_that_cannot_be_drafted_is_left_as_a_comment(tmp_path):
    assert not drafted(tmp_path, filing("Muddle\n#A | B\n1 | 2\n1 | 3\n1 | 4")).tables
    assert "# muddle:" in (tmp_path / "tables.yaml").read_text()


def test_the_drafted_worksheet_compiles_once_its_comment_marks_are_off(tmp_path):
    folder = tmp_path / "medical"
    assert ratemill("draft", RAW / "manuals/group-medical-2000/filing.pdf", folder).exit_code == 0
    head, mark, rest = (folder / "manual.yaml").read_text().partition("# inputs:")
    (folder / "manual.yaml").write_text(head + re.sub(r"(?m)^# ?", "", mark + rest))
    result = ratemill("check", folder)
    assert (result.exit_code, "1 worksheet" in result.stdout) == (0, True), result.output
    assert isinstance(ratemill("draft", folder / "filing.pdf", folder).exception, ManualError)


def test_the_life_tables_misprinted_age_is_found_unaided_and_an_erratum_corrects_it(tmp_path):
    folder = tmp_path / "irs"
    result = ratemill("draft", shared("filings/real/irs_life_table_90cm.pdf"), folder)
    assert result.exit_code == 0, result.exception
    manual = read_manual(folder)
    (found,) = errors(manual)
    assert (found.page, found.printed, found.suggested) == (1, "68", 58)
    (key,) = manual.spec.tables[found.table_name].keys
    erratum = f"table: {found.table_name}, keys: {{{key}: 68}}, printed: '87397', rekey: {{{key}: 58}}"
    assert not findings(
        read_manual(write(folder, errata=f"errata: [{{{erratum}, reason: Between 57 and 59}}]"))
    )


def test_the_homeowners_examples_hold_the_premiums_computed_from_the_page_images():
    examples = read_yaml(HOMEOWNERS / "examples.yaml")["examples"]
    assert {each["name"]: each["printed"]["final_peril_premium"] for each in examples} == {
        name: premium(name) for name in RISKS
    }


def test_the_homeowners_policies_are_the_risks_of_its_examples():
    examples = read_yaml(HOMEOWNERS / "examples.yaml")["examples"]
    policies = csv.DictReader((HOMEOWNERS / "groups.csv").read_text().splitlines())
    for example, policy in zip(examples, policies, strict=True):
        stated = {name: str(value) for name, value in example["row"].items() if value is not None}
        assert {name: text for name, text in policy.items() if text and name != "group_id"} == stated


@pytest.mark.long
def test_the_homeowners_manual_rates_five_risks_to_the_cent(pdf_cache):
    manual = read(HOMEOWNERS, pdf.read(shared("filings/real/mapfre_ho_rate_pages.pdf"), cache=pdf_cache))
    assert not errors(manual)
    assert (
        check_examples(manual, HOMEOWNERS).scan("audit.examples").collect()["passed"].to_list() == [True] * 5
    )


def test_two_aetna_files_give_one_table_by_area_plan_and_age(tmp_path):
    files = [shared(f"filings/real/aetna_pa/para0{area}.pdf") for area in (1, 2)]
    result = ratemill("draft", *files, tmp_path / "aetna", "--pages", "1-2")
    assert "1 table: 1 ready, 0 to look at, 0 to finish by hand." in result.stdout, result.output
    (rates,) = read_manual(tmp_path / "aetna", user_cache()).tables.values()
    assert rates.height == 2 * 2 * 45
    assert rates.filter(rating_area="PARA01", plan_id="14034282", age="64+")["value"].item() == 1137.34


def test_a_workbooks_like_sheets_are_folded_and_its_stacked_tables_stay_apart(tmp_path):
    rates = "Age* | Rate*\nUnder 40 | {0}.10\n40+ | {0}.20"
    factors = "Size Factors*\nLives* | Factor*\n1-9 | 1.10\n10+ | 1.00\n\n"
    factors += "Term Factors*\nMonths* | Factor*\n6 | 0.55\n12 | 1.00"
    book = workbook(
        tmp_path / "rates.xlsx", {"North": rates.format(1), "South": rates.format(2), "Factors": factors}
    )
    result = ratemill("draft", book, RAW / "manuals/group-medical-2000/filing.pdf", tmp_path / "both")
    assert "11 tables: 7 ready, 4 to look at" in result.stdout, result.output
    assert "'50 - 250'" in result.stdout  # the filing prints 250 in two bands of those four
    tables = read_manual(tmp_path / "both", user_cache()).tables
    assert tables["age_rate"].filter(sheet="South", age="40+")["value"].item() == 2.2
    assert tables["term_factors"].select("months", "value").rows() == [(6, 0.55), (12, 1)]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["a.pdf", "b.pdf"], "name a new folder last"),
        (["absent.pdf", "new"], "no such file"),
        (["notes.txt", "new"], "is not a filing"),
        (["a.pdf", "new", "--pages", "2-3"], "there is no page 3"),
    ],
)
def test_a_mistaken_command_says_why_and_writes_nothing(tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    shutil.copy(RAW / "manuals/group-medical-2000/filing.pdf", "a.pdf")
    (tmp_path / "notes.txt").write_text("Rates")
    assert message in str(ratemill("draft", *arguments).exception)
    assert not (tmp_path / arguments[1]).exists()


def test_a_draft_in_which_nothing_loads_is_a_failure(tmp_path):
    book = workbook(tmp_path / "rates.xlsx", {"Muddle": "Size* | Rate*\n1 | 2.5\n1 | 3.5\n1 | 4.5"})
    result = ratemill("draft", book, tmp_path / "new")
    assert "0 ready, 0 to look at, 1 to finish by hand" in result.stdout
    assert "no table loads" in str(result.exception)
