"""Kinds of text that several layout rules look for."""

import re

FIGURE = re.compile(
    r"(Rs\.?|[x×÷] )?[-+−–△▲<>≤≥±=~(\[$€£₹¥#*\s]*"
    r"\.?\d[-+−–\d.,/:%$€£()\[\]*†‡§¶⁰-⁹¹²³⁽⁾\s]*([A-Za-z]|(?<=/)[a-z]{2,5})?"
)
"""A number, amount, percentage, date or range, with any footnote mark."""
PLACEHOLDER = re.compile(r"[-–—−_.*†‡#x×+=✓✔√✗✘]+|n\.?/?a\.?|none|nil|\(\w{1,2}\)", re.IGNORECASE)
"""What is printed in place of a figure."""
RANGE_DASH = re.compile(r"[-–—]+|to|thru|through", re.IGNORECASE)
"""What stands between the two ends of a band."""
AMOUNT = re.compile(r"[.,]\d|\d%|[$€£]")
"""What tells an amount or a rate from a count, a code or a year."""
BULLET = re.compile("[•●○◦▪■□❖➢►‣∙·\ue000-\uf8ff\ufffd]")
LIST_MARKER = re.compile(rf"{BULLET.pattern}|[-–—*†‡§¶o]+|\(?(\d{{1,2}}|[A-Za-z]|[ivxIVX]+)[.)]|\d(\.\d+)+\.")
"""What opens an item of a list, or a footnote."""
CAPTION = re.compile(
    r"(table|exhibit|figure|chart|schedule|appendix):?\s+[A-Z]{0,4}[-.]?[\dA-Z]", re.IGNORECASE
)
"""What opens a numbered title, such as "Table 4"."""
NOTE = re.compile(r"(sources?|notes?)\s*[:.]", re.IGNORECASE)
"""What opens a note under a table."""


FOOTNOTE = re.compile(r"[*†‡§¶]+")
"""What opens a footnote, with or without a space after it."""


CONNECTING_WORDS = ("and", "or", "of", "the", "to", "for", "in", "by", "with", "&")
"""Words that neither end a cell nor are one."""


COLUMN_NUMBER = re.compile(r"\((\d{1,2})\)")
"""What numbers a column in an exhibit."""


SECTION_END = re.compile(r":\s?[\d*†‡⁰-⁹¹²³]?$")
"""What ends a label that heads the rows under it: a colon, with any footnote mark."""


UNIT = re.compile(
    r"[(\[](in )?([$€£%#]|[$€£]? ?[’']?000[’']?s?|[$€£]? ?[^\W\d][^()\d]{1,14})[)\]]|[$€£%]|[$€£][’']?000s?"
)
"""The unit of a column, such as "(%)", "($000)" or "(years)"."""


UNIT_NOTE = re.compile(r"\(.*\b(in|omitted|000s?)\b.*\)", re.IGNORECASE)
"""A note of the units beside a title, such as "(in thousands)"."""


PAGE_WORD = re.compile(r"^p ?a ?g ?e\b[\s|]*(\d|$)", re.IGNORECASE)
"""What numbers a page."""


TOTAL = re.compile(r"(grand |sub-?)?totals?\b", re.IGNORECASE)
"""What opens a row that sums those above."""
