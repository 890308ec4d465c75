"""Great Expectations' Data Docs for one manual, as a single page that needs no network."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from great_expectations import RunIdentifier, __version__
from great_expectations.render.renderer import ValidationResultsPageRenderer
from great_expectations.render.view import DefaultJinjaSectionView

from ratemill.findings import Finding
from ratemill.manual.model import Manual
from ratemill.templates import render_template


def write_data_docs(result: Any, manual: Manual, findings: Sequence[Finding], folder: Path) -> None:
    """The library renders the sections. The page is ours, since its own loads scripts from the web."""
    result.meta["run_id"] = RunIdentifier(run_name="ratemill")
    document = ValidationResultsPageRenderer().render(result)
    outcomes = [(each.expectation_config.kwargs["column"], each.success) for each in result.results]
    tables, failed = {name for name, _ in outcomes}, {name for name, success in outcomes if not success}
    document.sections = [section for section in document.sections if section.section_name in tables]
    view = DefaultJinjaSectionView()
    sections = [
        (section["section_name"], view.render({"section": section}, section_loop=loop, loop=loop))
        for number, section in enumerate(document.to_json_dict()["sections"], 1)
        for loop in [{"index": number}]  # the library numbers its elements' ids by this
    ]
    page = render_template(
        Path(__file__).with_name("data_docs.jinja"),
        manual=manual,
        findings=findings,
        sections=sections,
        failed=failed,
        statistics=result.statistics,
        version=__version__,
    )
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "index.html").write_text(" ".join(page.split()), encoding="utf-8")
