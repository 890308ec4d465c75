"""Draft a manual's folder from its filings."""

from ratemill.manual.draft.folder import write_draft
from ratemill.manual.draft.report import report
from ratemill.manual.draft.sources import names_in_folder, read_sources
from ratemill.manual.draft.tables import DraftedTable, Status, draft_tables

__all__ = [
    "DraftedTable",
    "Status",
    "draft_tables",
    "names_in_folder",
    "read_sources",
    "report",
    "write_draft",
]
