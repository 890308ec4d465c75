"""The report and the data dictionary: offline pages, written from the warehouse."""

from ratemill.report.dictionary import dictionary_markdown
from ratemill.report.page import write_report

__all__ = ["dictionary_markdown", "write_report"]
