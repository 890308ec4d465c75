"""Pictures of a filing's cells."""

from ratemill.manual.model import filing_path
from ratemill.report.queries import ReportQueries, Row

PICTURES = 6
"""The most that one figure shows."""


def picture(warehouse: ReportQueries, row: Row) -> str:
    """The row's `boxes` on its `page` of its `manual`'s `filing`; nothing if that is not at hand."""
    from ratemill.pdf.crop import crop
    from ratemill.pdf.model import Box

    filing = warehouse.filings.get(filing_path(row.manual, row.filing))
    return crop(filing, row.page, [Box(*box) for box in row.boxes]) if filing else ""
