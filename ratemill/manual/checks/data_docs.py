"""Great Expectations' Data Docs for one manual, as a single page that needs no network."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from great_expectations import RunIdentifier
from great_expectations.render.renderer import ValidationResultsPageRenderer
from great_expectations.render.view import DefaultJinjaPageView

from ratemill.findings import Finding
from ratemill.manual.model import Manual


def write_data_docs(result: Any, manual: Manual, findings: Sequence[Finding], folder: Path) -> None:
    """The library renders the sections. Its page loads scripts and styles from the web, so ours stands in."""
    result.meta["run_id"] = RunIdentifier(run_name="ratemill")
    document = ValidationResultsPageRenderer().render(result)
    outcomes = [(each.expectation_config.kwargs["column"], each.success) for each in result.results]
    tables, failed = {name for name, _ in outcomes}, {name for name, success in outcomes if not success}
    document.sections = [section for section in document.sections if section.section_name in tables]
    view = DefaultJinjaPageView(custom_views_directory=str(Path(__file__).parent))
    page = view.render(
        document,
        "data_docs.jinja",
        manual=manual,
        findings=findings,
        failed=failed,
        statistics=result.statistics,
    )
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "index.html").write_text(" ".join(page.split()), encoding="utf-8")
