"""The thresholds of the checks on a finished table. Each trades a missed fault against a false alarm."""

FIGURE_COLUMN_SHARE = 0.6  # of a column's filled cells: with so many figures it is a column of figures
HEADER_WORDS = 2  # a row with so many different words in columns of figures is like a header...
HEADER_WORDS_SHARE = 0.6  # ...if they are in this share of those columns
UNLIKE_ROWS = 3  # it takes so many figures to show that the first cell of their column is unlike them
CHANGED_RUN_CELLS = (
    4  # a column changes type if so many figures and so many different words follow each other
)

NOTE_MARK_EMS = 0.8  # a short number in smaller type, in ems of its column's, may be a note's mark
STAMP_EMS = 1.25  # words in larger type, in a column of figures, may be a stamp
TOUCHING_LABELS_EMS = 0.15  # labels that are nearer are pieces of one

TWO_LINES_HEIGHTS = 1.7  # a cell so many times as tall as the shorter cells has two lines
LABEL_WIDTH_HEIGHTS = 12  # a narrower line beside a table is a label, and not prose
LEVEL_POINTS = 1.0  # a line is level with a row if their feet are this close
LABELLED_ROWS = 3  # labels are a lost column if so many rows have one...
LABELLED_ROWS_SHARE = 0.7  # ...and this share of the rows
LOW_ON_PAGE_SHARE = 0.75  # a table that ends below this share of the page may run on to the next

RANGE_ROWS_SHARE = 0.7  # a dash between like figures in this share of the rows makes ranges, and is no minus

RULING_PAST_TEXT_EMS = 1  # a line that runs further past the text above it is no underline
UNRULED_SHARE = 0.4  # nearly every row is ruled off if no more than this share are not
UNRULED_COLUMNS_SHARE = 0.34  # the same, for columns
HEADER_TAIL_ROWS = 2  # a first ruling under so few rows of the body may be the foot of the header

HEADER_GAP_EMS = 3  # a longer step down within an unboxed header may follow a title
HEADER_GAP_SPACINGS = 1.3  # ...if it is also longer than this
NAMED_COLUMNS = 3  # a plain first row is a header if it is ruled off, and names so many columns...
LABEL_WORDS = 6  # ...each in no more words than this
FIELD_COLUMNS = 2  # a list of fields has a name and a value
WORD_GAP_EMS = 0.8  # labels that are nearer may be words of one
UNEVEN_LINES_EMS = 0.5  # the lines of one label are aligned to within this
FLUSH_POINTS = 0.1  # a word this near a column's edge was set there
COLUMN_GAP_EMS = 1  # a wider gap within a cell could part two columns...
PARAGRAPH_PHRASES = 5  # ...unless the cell has so many phrases
WIDE_GAP_EMS = 3  # one gap as wide as this is enough
STRAY_SHARE = 0.25  # cells with no header, or no row label, may be astray if they are in fewer of the rows
GAPPED_ROWS = 3  # it likely does if so many rows have it in one place...
GAPPED_ROWS_SHARE = 0.3  # ...and this share of the rows
CAPITALS_SHARE = 0.7  # where this share of a column starts with a capital, one that does not reads on
WRAP_EMS = 1.6  # the lines of one cell are no further apart
ROW_DRAWN_WORDS = 60  # in a table drawn row by row, a row's cells start fewer words apart
LONE_COLUMN_WORDS = 2  # a page with more words than this for each row of a table is no column spilt from it
CENTRED_LABEL_EMS = 0.2  # two lines of a label whose centres are this close stand over one column
TITLE_SIZE_EMS = 1.1  # a line in larger type than this, in ems of the header's, is a title

NEXT_LINE_EMS = 2.2  # a line this near a table could be more of its header, or of a row...
TIGHT_WRAP_EMS = 1.5  # ...and more of one cell, if this near to it
NEXT_ROW_EMS = 3  # a line of figures this near could be its next row
ROWS_BELOW_EMS = 7  # several lines this near, in line with a column, could be more rows
EDGE_ROWS = 3  # such lines are compared with this many of the table's nearest rows
ROW_FIGURES = 2  # a line is likely a row if it has figures in so many columns of figures
OFF_CENTRE_EMS = 1.5  # a line that is further from a table's middle is no title centred on it

NEXT_ROW_PITCHES = 1.0  # a mark that starts this near under the last row could be another row...
ROW_MARK_PITCHES = 2.5  # ...unless it is taller than this
GRID_RULINGS = 3  # a grid that gives no table is doubted if it has so many level rulings...
MISSED_FIGURES = 4  # ...and holds so many figures; so are so many that are struck out
MISSED_ROWS = 3  # so many lines in turn with figures in line, and in no table, are doubted too
LETTER_POINTS = 3  # a taller mark in a grid may be a letter...
LETTERING_SHARE = 0.6  # ...and they are letters if this share of them stand on common baselines
