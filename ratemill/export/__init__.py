"""The published results as a workbook, or as CSV or Parquet files."""

from ratemill.export.files import export_files
from ratemill.export.tables import chosen_tables
from ratemill.export.workbook import export_workbook

__all__ = ["chosen_tables", "export_files", "export_workbook"]
