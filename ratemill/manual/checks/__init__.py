"""Prove a manual's tables against the checks that it declares."""

from pathlib import Path

import polars as pl

from ratemill.manual.checks.examine import distinct_findings, examine
from ratemill.manual.findings import findings_frame
from ratemill.manual.model import Manual

__all__ = ["check"]


def check(manual: Manual, docs: Path | None = None) -> pl.DataFrame:
    """Run the manual's checks with Great Expectations, and return rows of `audit.findings`.

    With `docs`, the Data Docs are written to that folder.
    """
    verdicts = examine(manual)
    if not verdicts:
        return findings_frame(manual.id, manual.findings)
    from ratemill.manual.checks.expectations import validate

    result = validate(manual, verdicts)
    failed = sorted(each.expectation_config.meta["number"] for each in result.results if not each.success)
    findings = [*manual.findings, *distinct_findings([verdicts[at] for at in failed])]
    if docs:
        from ratemill.manual.checks.data_docs import write_data_docs

        write_data_docs(result, manual, findings, docs)
    return findings_frame(manual.id, findings)
