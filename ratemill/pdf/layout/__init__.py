"""From the marks on each page to its headings, prose and tables. Distances are in ems unless named."""
