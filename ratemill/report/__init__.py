"""The report: one offline page, written from the warehouse."""

from ratemill.report.page import write_report

__all__ = ["write_report"]
