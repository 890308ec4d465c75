"""Draft a manual's folder from a PDF."""

from ratemill.manual.draft.folder import write_draft
from ratemill.manual.draft.tables import DraftedTable, draft_tables

__all__ = ["DraftedTable", "draft_tables", "write_draft"]
