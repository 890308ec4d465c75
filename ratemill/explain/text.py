"""An explanation for the terminal."""

import re
import textwrap
from collections.abc import Iterator

from ratemill.explain.published import Explanation
from ratemill.explain.wording import Explainer, inputs, value_text

WIDTH = 100  # characters
_NO_BREAK = "\ue000"
"""Holds words together while lines are wrapped."""


def as_text(explanation: Explanation, *, everything: bool = False) -> str:
    lines = "\n".join(_lines(explanation, everything))
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", "?", lines)  # a name never moves the cursor


def _lines(explanation: Explanation, everything: bool) -> Iterator[str]:
    yield from (explanation.title, "=" * min(WIDTH, len(explanation.title)))
    given = (f"{name} {value};".replace(" ", _NO_BREAK) for name, value in inputs(explanation))
    yield _wrapped(" ".join(given).removesuffix(";"), 0)
    yield ""
    for line in Explainer(explanation, everything).lines():
        start = f"{line.line:<6}{'  ' * line.depth}{line.title} "
        yield f"{start}{' ' + line.value:.>{max(0, WIDTH - len(start))}}" if line.value else start.rstrip()
        for note in filter(None, line.notes):
            yield _wrapped(note.replace("page ", f"page{_NO_BREAK}"), 8 + 2 * line.depth)
    for table in explanation.claims:
        yield from ("", table.title, *_aligned([table.headers, *table.rows]))
    if explanation.doubts:
        yield from ("", "In doubt: compare these cells with the filing")
        yield from (_wrapped(each, 6) for each in explanation.doubts)
    yield from ("", "Published")
    for name in explanation.trace.outputs:
        yield f"      {name:<28} {value_text(explanation.published[name])}"


def _aligned(rows: list[list[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for label, *cells in rows:
        figures = (cell.rjust(width + 3) for cell, width in zip(cells, widths[1:], strict=True))
        yield f"      {label:<{widths[0]}}{''.join(figures)}"


def _wrapped(text: str, indent: int) -> str:
    lines = textwrap.wrap(
        text,
        WIDTH,
        initial_indent=" " * indent,
        subsequent_indent=" " * (indent and indent + 2),
        break_on_hyphens=False,
    )
    return "\n".join(lines).replace(_NO_BREAK, " ")
