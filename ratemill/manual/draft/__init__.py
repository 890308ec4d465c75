"""Draft a manual's folder from a PDF."""

from ratemill.manual.draft.folder import write_draft
from ratemill.manual.draft.tables import Drafted, draft_tables

__all__ = ["Drafted", "draft_tables", "write_draft"]
