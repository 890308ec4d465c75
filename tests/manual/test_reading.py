from dataclasses import replace

import pytest
import xlsxwriter
from manual.made_up import errors, filing, findings, read, write

from benchmarks.samples.typeset import LOOKS, PrintedTable, typeset
from ratemill import pdf
from ratemill.errors import ManualError
from ratemill.manual import Manual, read_manual
from ratemill.outcome import Outcome


def table(tmp_path, yaml, *pages):
    return read(write(tmp_path, manual=f"tables:\n  rates: {yaml}"), filing(*pages)).tables["rates"]


def test_keys_come_from_heading_section_header_and_row_across_pages(tmp_path):
    yaml = """{find: {header: [Age]}, keys: {plan: {from: heading, pattern: 'PLAN (\\w)'},
      area: {from: section, pattern: 'AREA (\\w)'}, sex: {from: header, labels: {M: ^Male, F: Female}},
      age: {type: number}}}"""
    first = "PLAN X\n#Age | Male | Female\nAREA A | |\n30 | 1.5 | 2"
    rows = table(tmp_path, yaml, first, "40 | 3 | 4\nAREA B | |\n30 | 5 | 6")
    assert rows.filter(sex="F").select("plan", "area", "age", "value", "page").rows() == [
        ("X", "A", 30, 2, 1),
        ("X", "A", 40, 4, 2),
        ("X", "B", 30, 6, 2),
    ]


def test_after_and_before_tell_like_tables_apart(tmp_path):
    page = "\n".join(f"{name}\n#Age | Rate\n30 | {rate}" for rate, name in enumerate(["One", "Two", "Three"]))
    yaml = "{find: {after: Two, before: Three}, keys: {age: {type: number}}}"
    assert table(tmp_path, yaml, page)["value"].to_list() == [1]


def test_blocks_side_by_side_take_the_key_on_their_left(tmp_path):
    yaml = "{find: {header: [Age]}, keys: {age: {column: Age, type: number}}}"
    rows = table(tmp_path, yaml, "#Age | Rate | Age | Rate\n1 | 10 | 3 | 30\n2 | 20 | |")
    assert dict(rows.select("age", "value").rows()) == {1: 10, 2: 20, 3: 30}


def test_headers_set_as_body_rows_are_found_and_carried_to_the_next_page(tmp_path):
    yaml = "{find: {header: [Age, Rate]}, keys: {age: {column: Age, type: number}}}"
    assert table(tmp_path, yaml, "# | Rate\nAge |\n1 | 10", "# | Rate\n2 | 20")["value"].to_list() == [10, 20]
    assert table(tmp_path, yaml, "#Costs | Monthly\nAge | Rate\n1 | 10")["value"].to_list() == [10]


def test_a_stub_carries_its_label_down_until_the_next(tmp_path):
    yaml = """{find: {header: [Rate]}, value: {column: Rate}, keys: {
      kind: {from: stub, carry: true, default: plain, labels: {cob: COB}},
      age: {from: stub, pattern: '\\d+', type: number}}}"""
    rows = table(tmp_path, yaml, "# | | Rate\n| 60 | 1\nCOB | 65 | 2\n| 70 | 3")
    assert rows.select("kind", "age").rows() == [("plain", 60), ("cob", 65), ("cob", 70)]


def test_a_band_may_be_printed_in_two_columns(tmp_path):
    yaml = "{find: {header: [Min]}, keys: {size: {column: Min, up_to: Max, type: band}}}"
    rows = table(tmp_path, yaml, "#Min | Max | Rate\n0 | 10 | 1\n11 | | 2")
    assert rows.select("size_low", "size_high", "value").rows() == [(0, 10, 1), (11, None, 2)]


def test_a_band_does_not_stretch_over_a_blank(tmp_path):
    yaml = """{find: {header: [Age]}, sparse: true,
      keys: {plan: {from: header}, age: {type: band, edges: lower}}}"""
    rows = table(tmp_path, yaml, "#Age | A | B\n0-9 | 1 | 1\n10-19 | 2 |\n20-29 | 3 | 3")
    assert rows.filter(plan="B")["age_high"].to_list() == [10, 29]


def test_values_may_be_words_or_stand_inside_text(tmp_path):
    yaml = "{find: {header: [Cost]}, keys: {item: {}}, value: {pattern: '^([\\d.]+) x', labels: {0: Free}}}"
    assert table(tmp_path, yaml, "#Item | Cost\na | 8.9 x copay\nb | Free")["value"].to_list() == [8.9, 0]


def test_a_table_not_found_names_its_line_the_closest_words_and_the_scanned_pages(tmp_path):
    folder = write(tmp_path, manual="tables:\n  rates: {find: {title: Base Rate Tabel}}")
    document = filing("Base Rate Table\n#Age | Rate\n1 | 2")
    scanned = pdf.Document((*document.pages, pdf.Page(2, (), "it is a scan")))
    with pytest.raises(ManualError) as raised:
        read(folder, scanned)
    for words in (
        "manual.yaml line 4",
        "filing.pdf",
        "did you mean 'Base Rate Table'",
        "Page 2",
        "it is a scan",
    ):
        assert words in str(raised.value)


def test_cells_from_ocr_are_flagged_with_a_warning(tmp_path):
    page = filing("#Age | Rate\n1 | 2").pages[0]
    rows = tuple(tuple(replace(cell, ocr=True) for cell in row) for row in page.blocks[0].rows)
    folder = write(tmp_path, manual="tables:\n  rates: {find: {header: [Age]}, keys: {age: {}}}")
    manual = read(folder, pdf.Document((pdf.Page(1, (pdf.Table(1, rows, 1),)),)))
    assert manual.cells["ocr"].all()
    assert [(each.severity, each.check_name, each.page) for each in findings(manual)] == [
        ("warning", "ocr", 1)
    ]


FROM_FILE = "tables:\n  rates: {file: %s, keys: {age: {type: band}, plan: {}}, checks: [between: [0, 50]]}"
ROWS = [["plan", "age", "rate"], ["A", "0-4", 10.5], ["A", "5+", 99]]


@pytest.mark.parametrize("file", ["rates.csv", "rates.xlsx"])
def test_a_table_comes_from_a_file_with_no_pdf_and_its_findings_name_the_row(tmp_path, file):
    if file.endswith("csv"):
        (tmp_path / file).write_text("\n".join(",".join(map(str, row)) for row in ROWS))
    else:
        with xlsxwriter.Workbook(tmp_path / file) as book:
            sheet = book.add_worksheet()
            for at, row in enumerate(ROWS):
                sheet.write_row(at, 0, row)
    manual = read_manual(write(tmp_path, manual=FROM_FILE % file))
    assert manual.tables["rates"].select("plan", "age_low", "value").rows() == [("A", 0, 10.5), ("A", 5, 99)]
    assert [each.message.split(",")[0] for each in errors(manual)] == [f"{file} row 3"]


def test_a_table_file_outside_the_folder_is_refused(tmp_path):
    (tmp_path / "rates.csv").write_text("plan,age,rate\nA,1,2")
    with pytest.raises(ManualError, match="outside the manual's folder"):
        read_manual(write(tmp_path / "manual", manual=FROM_FILE % "../rates.csv"))


def test_a_stored_manual_is_restored_with_its_checks(sample_manual):
    manual, outcome = sample_manual("stop-loss-2013"), Outcome()
    manual.store(outcome)
    restored = Manual.restore(manual.id, lambda name: outcome.scan(name).collect())
    assert restored.spec.tables == manual.spec.tables
    assert restored.tables["net_rates"].equals(manual.tables["net_rates"])


def test_a_piece_that_repeats_only_the_top_of_the_header_runs_on(tmp_path):
    yaml = "{find: {header: [Age, Rate]}, keys: {age: {column: Age, type: number}}}"
    pages = "#Costs | Monthly\nAge | Rate\n1 | 10", "#Costs | Monthly\n2 | 20"
    assert table(tmp_path, yaml, *pages)["value"].to_list() == [10, 20]


def test_a_column_that_is_first_filled_on_the_next_page_does_not_end_the_table(tmp_path):
    yaml = """tables: {rates: {find: {header: [Male]}, value: {column: ale}, keys: {sex: {from: header},
      kind: {from: stub, carry: true, default: plain, labels: {cob: COB}},
      age: {from: stub, pattern: '\\d+', type: number}}}}"""
    body = [["COB" * (age == 45), str(age), f"{age + 0.75}", f"{age + 0.25}"] for age in range(30, 50)]
    look = replace(LOOKS["banded"], page=(612, 300))
    path = typeset([PrintedTable([["", "", "Male", "Female"], *body])], look, tmp_path / "set.pdf")
    rows = read(write(tmp_path, manual=yaml), pdf.read(path)).tables["rates"].filter(sex="Male")
    expected = [("cob" if age >= 45 else "plain", age, age + 0.75) for age in range(30, 50)]
    assert rows.sort("age").select("kind", "age", "value").rows() == expected
