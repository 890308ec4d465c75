"""Great Expectations' Data Docs, as a single page that needs no network."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from itertools import groupby
from pathlib import Path
from typing import Any

from great_expectations import __version__
from great_expectations.core import ExpectationValidationResult
from great_expectations.expectations.expectation import BatchExpectation
from great_expectations.expectations.expectation_configuration import ExpectationConfiguration
from great_expectations.render.renderer.content_block import ValidationResultsTableContentBlockRenderer
from great_expectations.render.view import DefaultJinjaComponentView

from ratemill.findings import Finding
from ratemill.templates import render_template


@dataclass(frozen=True)
class Entry:
    """One expectation's result, in plain text that holds no private value."""

    section: str
    statement: str
    success: bool
    observed: str
    expectation: str = ""
    """Its name in the library, where the statement does not give it."""


class ExpectAsDescribed(BatchExpectation):  # type: ignore[misc]
    """Stands for any expectation on the page, and validates nothing.

    The library's renderers of particular expectations write cells and arguments into the page unescaped, and
    some draw charts with scripts. Its general ones print a description and an observed value.
    """

    def _validate(self, metrics: Any, runtime_configuration: Any = None, execution_engine: Any = None) -> Any:
        raise NotImplementedError("this expectation is only for display")


def write_data_docs(title: str, entries: Sequence[Entry], findings: Sequence[Finding], folder: Path) -> None:
    """The library renders the tables of results. The page is ours, since its own loads web scripts."""
    sections = [(name, list(own)) for name, own in groupby(entries, lambda each: each.section)]
    view = DefaultJinjaComponentView()
    page = render_template(
        Path(__file__).with_name("data_docs.jinja"),
        title=title,
        findings=findings,
        sections=[(name, _table(own, view, number)) for number, (name, own) in enumerate(sections, 1)],
        failed={each.section for each in entries if not each.success},
        met=sum(each.success for each in entries),
        total=len(entries),
        version=__version__,
    )
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "index.html").write_text(" ".join(page.split()), encoding="utf-8")


def _table(entries: Sequence[Entry], view: Any, number: int) -> str:
    results = [
        ExpectationValidationResult(
            success=each.success,
            result={"observed_value": _inert(each.observed)},
            expectation_config=ExpectationConfiguration(
                ExpectAsDescribed.expectation_type,
                {},
                description=f"{_inert(each.statement)} <code>{_inert(each.expectation)}</code>",
            ),
        )
        for each in entries
    ]
    block = ValidationResultsTableContentBlockRenderer.render(results).to_json_dict()
    loop = {"index": number}  # the library numbers its elements' ids by this
    return str(view.render({"content_block": block, "section_loop": loop, "content_block_loop": loop}))


def _inert(text: str) -> str:
    """The library writes text into its page as it is, and reads `$` as the start of a parameter."""
    return escape(text).replace("$", "&#36;")
