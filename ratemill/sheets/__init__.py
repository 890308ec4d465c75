"""Workbooks to tables, in the model that a PDF gives. This package knows nothing of insurance."""

from ratemill.sheets.book import Book, NotInBookError, is_workbook, read, read_book

__all__ = ["Book", "NotInBookError", "is_workbook", "read", "read_book"]
