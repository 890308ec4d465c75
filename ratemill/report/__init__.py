"""The report and the data dictionary: offline pages, written from the warehouse."""
