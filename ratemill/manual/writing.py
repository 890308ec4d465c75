"""Write YAML as a person would: one short entry a line."""

from collections.abc import Iterator, Sequence
from typing import Any

import yaml

_NO_WRAP = 1_000_000  # a line width that no entry reaches


def inline(value: Any) -> str:
    """A value on one line."""
    text = yaml.safe_dump(
        [value], default_flow_style=True, sort_keys=False, width=_NO_WRAP, allow_unicode=True
    )
    return text.strip()[1:-1]


def checks_lines(checks: Sequence[dict[str, Any]]) -> Iterator[str]:
    """A table's `checks`, indented to stand under `tables`."""
    if checks:
        yield "    checks:"
    for check in checks:
        text = inline(check)
        yield f"      - {text[1:-1] if len(check) == 1 else text}"
