import json
import shutil

import pytest
from polars.testing import assert_frame_equal
from support import RAW, shared

from benchmarks.samples.typeset import LOOKS, content, typeset
from benchmarks.suites.typesettings import premiums, rates
from ratemill import pdf
from ratemill.manual import read_manual

FILINGS = ["stop-loss-2013", "group-medical-2000", "group-life-ltd-2002"]
REAL = [
    "irs_life_table_90cm",
    "mapfre_ho_expense_exhibit",
    "mapfre_ho_modeled_vs_selected",
    "mapfre_ho_rate_pages",
    "serff_liberty_wc",
]


def squeezed(rows):
    return [["".join(text.split()) for text in row] for row in rows]


def printed_rows(document):
    return squeezed([cell.text for cell in row] for table in document.tables for row in table.rows)


def body(document):
    tables = [block for block in content(document) if not isinstance(block, str)]
    return squeezed(row for table in tables for row in table.rows[table.header_rows :])


@pytest.mark.parametrize("name", REAL)
def test_every_row_of_a_real_page_is_right(name):
    (truth,) = json.loads(shared(f"filings/real/{name}.truth.json").read_text())
    found = printed_rows(pdf.read(shared(f"filings/real/{name}.pdf"), pages=[truth["page"]]))
    assert [row for row in squeezed(truth["rows"]) if row not in found] == []


def test_a_real_scan_with_a_faulty_text_layer_is_not_read():
    (page,) = pdf.read(shared("filings/real/miccolis_ilf_scan.pdf"), pages=[8]).pages
    assert "scan" in page.unreadable and not page.blocks


@pytest.mark.parametrize("name", FILINGS[1:])
def test_the_report_has_every_row_of_the_sample(name):
    report = body(pdf.read(shared(f"filings/report/{name}.pdf")))
    sample = body(pdf.read(RAW / "manuals" / name / "filing.pdf"))
    assert len(sample) > 30 and [row for row in sample if row not in report] == []


@pytest.mark.long
def test_the_stop_loss_report_gives_the_same_tables_and_premiums(sample_manual, pdf_cache, tmp_path):
    sample = sample_manual(FILINGS[0])
    folder = shutil.copytree(RAW / "manuals" / sample.id, tmp_path / sample.id, copy_function=shutil.copyfile)
    shutil.copyfile(shared(f"filings/report/{sample.id}.pdf"), folder / "filing.pdf")
    report = read_manual(folder, pdf_cache)
    for results in (rates, premiums):
        expected, found = results(sample), results(report)
        assert found.keys() == expected.keys() and any(frame.height for frame in expected.values())
        for name, frame in expected.items():
            assert_frame_equal(found[name], frame, check_exact=True)


@pytest.fixture(scope="module", params=FILINGS)
def excerpt(request):
    pages = [12, 16, 101, 102] if request.param == "stop-loss-2013" else None
    return pdf.read(RAW / "manuals" / request.param / "filing.pdf", pages=pages)


@pytest.mark.parametrize("look", LOOKS)
def test_a_sample_filing_gives_the_same_rows_in_each_look(excerpt, look, tmp_path):
    assert body(pdf.read(typeset(content(excerpt), LOOKS[look], tmp_path / "look.pdf"))) == body(excerpt)
