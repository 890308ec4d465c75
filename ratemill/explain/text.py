"""An explanation for the terminal."""

import re
import textwrap
from collections.abc import Iterator

from ratemill.explain.published import Explanation
from ratemill.explain.wording import Wording, inputs, shown

WIDTH = 100
_GLUE = "\ue000"
"""Holds words together while lines are wrapped."""


def as_text(explanation: Explanation, *, everything: bool = False) -> str:
    lines = "\n".join(_lines(explanation, everything))
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", "?", lines)  # a name never moves the cursor


def _lines(explanation: Explanation, everything: bool) -> Iterator[str]:
    yield from (explanation.title, "=" * min(WIDTH, len(explanation.title)))
    given = (f"{name} {value};".replace(" ", _GLUE) for name, value in inputs(explanation))
    yield _wrapped(" ".join(given).removesuffix(";"), 0)
    yield ""
    for entry in Wording(explanation, everything).entries():
        start = f"{entry.line:<6}{'  ' * entry.depth}{entry.title} "
        yield f"{start}{' ' + entry.value:.>{max(0, WIDTH - len(start))}}" if entry.value else start.rstrip()
        for note in filter(None, entry.notes):
            yield _wrapped(note.replace("page ", f"page{_GLUE}"), 8 + 2 * entry.depth)
    yield from ("", "Published")
    for name in explanation.trace.outputs:
        yield f"      {name:<28} {shown(explanation.published[name])}"


def _wrapped(text: str, indent: int) -> str:
    lines = textwrap.wrap(
        text,
        WIDTH,
        initial_indent=" " * indent,
        subsequent_indent=" " * (indent and indent + 2),
        break_on_hyphens=False,
    )
    return "\n".join(lines).replace(_GLUE, " ")
