"""Workbooks to tables, in the model that a PDF gives. This package knows nothing of insurance."""

from ratemill.sheets.block import is_total
from ratemill.sheets.book import Book, NotInBookError, is_workbook, read, read_book
from ratemill.sheets.ranges import reference

__all__ = ["Book", "NotInBookError", "is_total", "is_workbook", "read", "read_book", "reference"]
