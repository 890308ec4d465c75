"""An explanation as one offline page, with a picture of each cell that it reads."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import Any

from ratemill import formatting as fmt
from ratemill.explain.published import Explanation
from ratemill.explain.wording import ExplainedLine, Explainer, inputs, value_text
from ratemill.manual.model import Manual, filing_path
from ratemill.pdf.crop import crop
from ratemill.pdf.model import Box
from ratemill.templates import render_template


def as_html(
    explanations: Sequence[Explanation], as_of: date, filings: Mapping[str, Path], *, everything: bool = False
) -> str:
    """`filings` holds the PDFs that were published, by `MANUAL/NAME`."""
    worksheets = [
        {
            "title": each.title,
            "disagreements": each.disagreements,
            "doubts": each.doubts,
            "claims": each.claims,
            "results": [(name, value_text(each.published[name])) for name in each.trace.outputs],
            "inputs": inputs(each),
            "lines": [*_with_pictures(each, filings, everything)],
        }
        for each in explanations
    ]
    return render_template(
        Path(__file__).with_name("page.html.jinja"), id=explanations[0].id, as_of=as_of, worksheets=worksheets
    )


def _with_pictures(
    explanation: Explanation, filings: Mapping[str, Path], everything: bool
) -> Iterator[tuple[ExplainedLine, list[tuple[str, str]]]]:
    """Each line with its pictures. A roll-up's rows share theirs, which follow the last of them."""
    lines, waiting = [*Explainer(explanation, everything).lines()], []
    for line, following in zip(lines, [*lines[1:], None], strict=True):
        waiting += [explanation.cells[cell] for cell in line.cells]
        if line.depth and following and following.depth:
            yield line, []
        else:
            yield line, [*_pictures(waiting, explanation.manual, filings)]
            waiting = []


def _pictures(
    cells: Iterable[dict[str, Any]], manual: Manual, filings: Mapping[str, Path]
) -> Iterator[tuple[str, str]]:
    boxes = defaultdict(set)
    for cell in cells:
        if cell["x0"] is not None:
            filing = cell["filing"] if manual.names_filings else None
            boxes[cell["table_name"], filing, cell["page"]].add(Box(*(cell[edge] for edge in Box._fields)))
    for (table, filing, page), marked in boxes.items():
        if path := filings.get(filing_path(manual.id, filing)):
            yield f"{table}, {fmt.page(page, filing)}", crop(path, page, sorted(marked))
