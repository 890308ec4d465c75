"""What is found wrong with a manual's tables."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass

import polars as pl

from ratemill.audit import FINDINGS
from ratemill.manual.check_spec import Label


@dataclass(frozen=True)
class Finding:
    """A row of `audit.findings`."""

    severity: str
    table_name: str | None
    check_name: str
    message: str
    page: int | None = None
    printed: str | None = None
    cell: int | None = None
    suggested: float | None = None


def findings_frame(manual_id: str, findings: Iterable[Finding]) -> pl.DataFrame:
    records = [asdict(each) | {"manual": manual_id} for each in findings]
    return pl.DataFrame(records, schema=FINDINGS.dtypes)


def shown(label: Label | None) -> str:
    """A key or value as it reads in a message."""
    return f"{label:,.10g}" if isinstance(label, float | int) else label or "(blank)"


def shown_keys(keys: Mapping[str, Label | None]) -> str:
    return ", ".join(f"{name} {shown(label)}" for name, label in keys.items()) or "the value"
