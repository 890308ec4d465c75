"""What a check found: a row of `audit.findings`."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Literal

import polars as pl

from ratemill.audit import FINDINGS

Severity = Literal["error", "warning"]
"""An error blocks publishing; a warning does not."""


@dataclass(frozen=True)
class Finding:
    """`audit.FINDINGS` describes the fields. None of them may hold a value of a private column."""

    severity: Severity
    table_name: str | None
    check_name: str
    message: str
    page: int | None = None
    printed: str | None = None
    cell: int | None = None
    suggested: float | None = None
    manual: str | None = None
    id: str | None = None
    filing: str | None = None
    address: str | None = None


def findings_frame(findings: Iterable[Finding]) -> pl.DataFrame:
    return pl.DataFrame(map(asdict, findings), schema=FINDINGS.dtypes)
