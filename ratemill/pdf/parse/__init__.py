"""From a PDF file to the marks on each page."""
