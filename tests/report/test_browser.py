"""The pages in Chromium. `visit` fails a test on any console message or request."""

import io

import pypdfium2
import pytest
from typer.testing import CliRunner

from ratemill.pipelines.cli import app

NAMES = {"group_id", "name", "industry", "area", "triangle", "method", "origin", "scenario", "basis", "plan"}
NAMES |= {"carrier", "statement", "prospect_id", "message", "id", "example", "cause", "file"}
MARKUP = """<img src=x onerror=alert(1)><blink>'"{{7*7}}"""
SMALLEST_TEXT = """Math.min(...[...document.querySelectorAll('body *')]
    .filter(each => each.checkVisibility() && [...each.childNodes].some(node => node.data?.trim()))
    .map(each => parseFloat(getComputedStyle(each).fontSize)))"""
CUT_TABLES = """[...document.querySelectorAll('.scroll')]
    .filter(each => each.scrollWidth > each.clientWidth + 1).map(each => each.innerText.slice(0, 40))"""
CROWDED_AXES = """[...document.querySelectorAll('.plot')].filter(plot => {
    const boxes = [...plot.querySelectorAll('.x')].map(each => each.getBoundingClientRect())
    return boxes.some((box, at) => at && box.left < boxes[at - 1].right)
}).map(plot => plot.querySelector('svg').ariaLabel)"""


@pytest.mark.parametrize("width", [1280, 390])
def test_the_report_is_legible_and_its_first_screen_has_the_news(visit, sample_page, width):
    page = visit(sample_page.path, width)
    assert page.evaluate("document.documentElement.scrollWidth") == width
    assert page.evaluate(SMALLEST_TEXT) >= 11
    assert page.evaluate(CROWDED_AXES) == []
    assert page.evaluate(CUT_TABLES) == []
    assert "above current rates" in page.inner_text("h1")
    for selector in ("h1", "#attention li", ".tile strong"):
        box = page.locator(selector).first.bounding_box()
        assert box["y"] + box["height"] < 800
    assert page.evaluate("document.images.length && [...document.images].every(each => each.naturalWidth)")


def test_a_figures_sql_opens(visit, sample_page):
    disclosure = visit(sample_page.path).locator(".sql").first
    assert not disclosure.locator("pre").is_visible()
    disclosure.locator("summary").click()
    assert "FROM stop_loss.specific_rates" in disclosure.locator("pre").inner_text()


def test_every_printed_page_marks_a_run_published_despite_errors(visit, tiny, report_of):
    tiny.block(G0=(10, 99, 1), G1=(10, 99, 1))
    tiny.publish(allow_findings=True)
    with pypdfium2.PdfDocument(io.BytesIO(visit(report_of(tiny).path).pdf())) as printed:
        pages = [page.get_textpage().get_text_range() for page in printed]
    for number, text in enumerate(pages, 1):
        assert "PUBLISHED DESPITE FAILED CHECKS" in text
        assert f"{number} of {len(pages)}" in text
        assert "SELECT" not in text


def test_the_dictionary_opens_a_table_on_a_phone(visit, sample_out):
    page = visit(sample_out / "report" / "dictionary.html", 390)
    entry = page.locator("[id='reserving.ultimates']")
    entry.locator("summary").click()
    assert "Ultimate less paid." in entry.inner_text()
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_an_explanation_shows_its_pictures_at_both_widths(visit, sample_out, tmp_path):
    path = tmp_path / "jones.html"
    options = ["--out", str(sample_out), "--worksheet", "specific", "--html", str(path)]
    result = CliRunner().invoke(app, ["explain", "JONES-MGU", *options])
    assert result.exit_code == 0, result.output
    for width in (1280, 390):
        page = visit(path, width)
        assert "160.84" in page.inner_text("body")
        assert page.evaluate(
            "document.images.length && [...document.images].every(each => each.naturalWidth)"
        )
        assert page.evaluate("document.documentElement.scrollWidth") == width


def test_markup_in_any_name_shows_as_text_and_a_long_name_is_cut(scratch, report_of, visit):
    literal = MARKUP.replace("'", "''")
    scratch.overwrite("VARCHAR", f"'{literal}' || # || repeat('W', 300)", NAMES)
    written = report_of(scratch.db)
    assert not {"img", "blink", "script"} & set(written.tags)
    page = visit(written.path, width=390)
    assert MARKUP in page.locator("#rates td").all_inner_texts()[-4]
    assert "W" * 100 not in page.inner_text("#rates")
    assert page.evaluate("document.documentElement.scrollWidth") == 390
