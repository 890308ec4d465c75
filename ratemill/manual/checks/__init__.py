"""Test a manual's tables against the checks that it declares."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from ratemill import formatting as fmt
from ratemill.findings import Finding
from ratemill.manual.check_spec import Expect
from ratemill.manual.checks import wording
from ratemill.manual.checks.result import CheckResult
from ratemill.manual.checks.run import distinct_findings, run_checks
from ratemill.manual.doubts import OCR
from ratemill.manual.model import Manual

__all__ = ["check"]


def check(manual: Manual, docs: Path | None = None) -> list[Finding]:
    """The findings of reading the manual, and of each expectation that its tables do not meet.

    With `docs`, the Data Docs are written to that folder.
    """
    results = run_checks(manual)
    findings = [*_from_reading(manual, results), *distinct_findings(results)]
    if docs and results:
        _write_docs(manual, results, findings, docs)
    return [replace(each, manual=manual.id) for each in findings]


def _from_reading(manual: Manual, results: Iterable[CheckResult]) -> list[Finding]:
    """The manual's own findings, without the doubts of OCR that its checks have cleared."""
    borne_out = {cell for result in results for cell in result.borne_out}
    others = [each for each in manual.findings if each.check_name != OCR]
    return [*others, *(finding for table in manual.doubted for finding in table.scanned(borne_out))]


def _write_docs(
    manual: Manual, results: Sequence[CheckResult], findings: list[Finding], folder: Path
) -> None:
    from ratemill.expectations.data_docs import Entry, write_data_docs

    entries = []
    for each in results:
        stated, is_users = wording.statement(each.check), isinstance(each.check, Expect)
        observed = wording.observed(each.check, each.verdict.result if each.verdict else {}, each.span)
        met = bool(each.verdict and each.verdict.success and not each.findings)
        kind = "" if is_users or not each.expectation else each.expectation.expectation_type
        entries.append(Entry(each.table, stated if is_users else fmt.capital(stated), met, observed, kind))
    write_data_docs(f"{manual.spec.name} ({manual.id})", entries, findings, folder)
