"""The sample stop loss filing, with changes made to its printed cells."""

import random
from dataclasses import replace

import pytest
from manual.made_up import errors, findings
from support import RAW

from benchmarks.suites import mutation
from ratemill import pdf
from ratemill.manual import load_spec, printed
from ratemill.manual.errata import Errata
from ratemill.manual.folder import load_errata, manual_from
from ratemill.manual.locate import Filing

FOLDER = RAW / "manuals" / "stop-loss-2013"
NET_RATES = ("net_rates", "net_rates_summary")


@pytest.fixture(scope="module")
def sample(sample_manual):
    return sample_manual("stop-loss-2013")


@pytest.fixture(scope="module")
def reread(sample, pdf_cache):
    """Reads some tables again, with new text in the given cells and without the given page."""
    document, spec = pdf.read(FOLDER / "filing.pdf", cache=pdf_cache), load_spec(FOLDER)

    def read(tables, texts=(), lost=None, errata=True):
        texts = dict(texts)

        def changed(block):
            if isinstance(block, pdf.Text) or block.page not in {page for page, _ in texts}:
                return block
            rows = [
                [replace(cell, text=texts.get((block.page, cell.box), cell.text)) for cell in row]
                for row in block.rows
            ]
            return replace(block, rows=rows)

        pages = [
            replace(page, blocks=[*map(changed, page.blocks)])
            for page in document.pages
            if page.number != lost
        ]
        part = spec.model_copy(update={"tables": {name: spec.tables[name] for name in tables}})
        corrections = Errata(errata=load_errata(FOLDER, spec).errata if errata else ())
        return manual_from(FOLDER, part, corrections, [Filing.of(pdf.Document(pages))])

    return read


def place(row):
    return row["page"], pdf.Box(row["x0"], row["top"], row["x1"], row["bottom"])


def test_with_its_errata_the_sample_has_no_findings(sample):
    assert findings(sample) == []


def test_the_real_misprint_is_found_unaided_and_the_appendix_is_suggested(reread):
    found = {each.printed: each.suggested for each in errors(reread(NET_RATES, errata=False))}
    assert found == {
        "13.86": 7.66,
        "45.61": 25.2,
        "15.79": 8.72,
        "51.97": 28.71,
        "16.70": 9.23,
        "54.95": 30.36,
    }


def test_a_misprint_in_a_net_rate_is_one_error_on_that_cell(sample):
    manual = mutation.with_compared_tables(sample, "net_rates")
    rates = manual.tables["net_rates"]
    some = replace(manual, tables={"net_rates": rates.sample(40, seed=1)})
    misprints = mutation.misprints(some, "net_rates", least=1)
    assert not mutation.undetected(manual, misprints)
    for misprint in random.Random(1).sample(misprints, 8):
        trial = mutation.trial(manual, misprint)
        assert (trial.errors, trial.named) == (1, True)
        assert trial.miss < 0.02


@pytest.mark.parametrize(
    ("table", "right", "wrong"),
    [
        ("trend", "0.961", "0.981"),
        ("age_gender", "1.85", "1.65"),
        ("industry_sic", "1.175", "1.165"),
        ("contract_year", "117%", "127%"),
        ("drug_exclusion", "(4.89)", "4.89"),
        ("run_out", "103", "130"),
    ],
)
def test_a_changed_factor_is_named_with_its_page(sample, reread, table, right, wrong):
    row = sample.tables[table].filter(printed=right).row(0, named=True)
    found = errors(reread([table], {place(row): wrong}))
    assert [(each.page, each.printed) for each in found] == [(row["page"], wrong)]


def test_a_lost_page_is_reported_as_missing_cells(sample, reread):
    found = errors(reread(["net_rates"], lost=110))
    assert 1 <= len(found) <= 12
    assert any("missing" in each.message for each in found)


def raised(rows):
    for row in rows.iter_rows(named=True):
        if row["erratum"] is None:
            places = len(row["printed"].partition(".")[2].rstrip(")%"))
            number = printed.number(row["printed"].replace("%", ""))
            yield place(row), f"{number * 1.05:.{places}f}" + "%" * ("%" in row["printed"])


def test_one_area_up_five_percent_raises_no_finding(sample, reread):
    texts = [each for name in NET_RATES for each in raised(sample.tables[name].filter(area="C"))]
    assert findings(reread(NET_RATES, texts)) == []


def test_an_area_revised_in_only_one_of_its_two_printings_is_one_error(sample, reread):
    (found,) = errors(reread(NET_RATES, raised(sample.tables["net_rates"].filter(area="C"))))
    assert "area C" in found.message and "factor near 0.952" in found.message


def test_factor_tables_up_five_percent_raise_no_error(sample, reread):
    tables = [
        "trend",
        "age_gender",
        "age_gender_medicare",
        "industry_sic",
        "contract_year",
        "family_deductible",
    ]
    tables += ["run_in", "dependent_participation", "infertility", "drug_exclusion", "transplant_exclusion"]
    assert errors(reread(tables, [each for name in tables for each in raised(sample.tables[name])])) == []
