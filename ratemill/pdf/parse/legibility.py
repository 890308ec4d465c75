"""Tell pages whose text cannot be trusted: scans, and text layers that are garbled."""

import re

from ratemill.pdf.model import Box
from ratemill.pdf.parse.device import Recorder

_UNMAPPED = re.compile("[\x00-\x1f\x7f-\x9f\ue000-\uf8ff\ufffd]")
_SOUP = re.compile(r"[^\W\d][!#$%^@\\|~`{}<>?;\"]+\w|\w[!#^\\|~`{}?\"]+\w|[!#$%&^@\\|~`{}<>?\"]{3}")
STAMP_LETTERS = 300
"""A scan may carry this much real text: a stamp, a running head, a tracking number."""
OUTLINES = 400
"""This many curves with next to no text are letters drawn as shapes."""


def fault(page: Recorder, width: float, height: float) -> str | None:
    """Why the page cannot be read without OCR, if it cannot."""
    letters = sum(len(run.text) for run in page.runs)
    pictured = sum(_area(box) for box, _ in page.images) / (width * height)
    if pictured > 0.4:
        covered = max((before for box, before in page.images if _area(box) > 0.4 * width * height), default=0)
        shown = sum(len(run.text) for run in page.runs[covered:] if not run.invisible)
        if letters > 2 * shown:
            return "it is a scan, and its hidden text layer cannot be trusted"
        if shown < STAMP_LETTERS:
            return "it is a scan"
    if not letters and pictured > 0.02:
        return "it is a scan"
    if sum(len(run.text) for run in page.runs if run.invisible) > letters / 2:
        return "its text layer is hidden, and cannot be trusted"
    if letters < STAMP_LETTERS / 3 and len(page.drawings) > OUTLINES:
        return "its text is drawn as shapes"
    unmapped = sum(len(_UNMAPPED.findall(run.text)) for run in page.runs)
    soup = sum(len(run.text) for run in page.runs if _SOUP.search(run.text) and len(set(run.text)) > 1)
    if unmapped > 0.15 * letters or soup > 0.3 * letters:
        return "its text layer is garbled"
    return None


def _area(box: Box) -> float:
    return (box.x1 - box.x0) * (box.bottom - box.top)
