"""Prove a manual's tables against the checks that it declares."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from ratemill.findings import Finding
from ratemill.manual.checks.examine import distinct_findings, examine
from ratemill.manual.model import Manual

__all__ = ["check"]


def check(manual: Manual, docs: Path | None = None) -> list[Finding]:
    """Run the manual's checks with Great Expectations.

    With `docs`, the Data Docs are written to that folder.
    """
    verdicts = examine(manual)
    if not verdicts:
        return _of_manual(manual, manual.findings)
    from ratemill.manual.checks.expectations import validate

    result = validate(manual, verdicts)
    failed = sorted(each.expectation_config.meta["number"] for each in result.results if not each.success)
    findings = [*manual.findings, *distinct_findings([verdicts[at] for at in failed])]
    if docs:
        from ratemill.manual.checks.data_docs import write_data_docs

        write_data_docs(result, manual, findings, docs)
    return _of_manual(manual, findings)


def _of_manual(manual: Manual, findings: Iterable[Finding]) -> list[Finding]:
    return [replace(each, manual=manual.id) for each in findings]
