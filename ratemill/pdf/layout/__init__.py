"""From the marks on each page to its headings, prose and tables.

Start at `page.py`, which applies the rules in order. Every threshold is in `tolerances.py`.

- A ruling is a visible horizontal or vertical line.
- A phrase is neighbouring words: one line of one cell, or of prose. A lone phrase is alone on its line.
- A figure is a printed number, amount, percentage or date. A data row has one after its first phrase.
- A label is a header's cell, and a row label is a row's first cell.
- A section row is a lone phrase, such as "AREA E", that heads the rows under it within a table.
- A step is the distance down from the middle of one line to the middle of the next.
"""
