"""Every threshold of the layout rules, grouped by rule.

Each name ends in its unit:

- POINTS: 1/72 of an inch.
- EMS: multiples of the size of the type concerned, so that a rule holds in small print and large.
- SPACES: multiples of the width of a space in the font.
- SPACINGS: multiples of the table's usual distance from one line or row to the next.
- SHARE: a fraction, from 0 to 1. RATIO: one quantity over another.
- LINES, ROWS, WORDS and the like: counts.

A step is the distance down from one line to the next. Comments within a block read on from each other. The
values are tuned, not derived: after changing one, run the benchmarks `extraction` and `typesettings`.
"""

# --- Rulings (rulings.py) ---

RULING_THICKNESS_POINTS = 3.0  # a thicker rectangle is a shaded area, not a line

VISIBLE_CONTRAST_SHARE = 0.015  # colours differ if red, green or blue differs by more

RULING_SNAP_POINTS = 0.8 * RULING_THICKNESS_POINTS  # parallel lines this near are in line
RULING_JOIN_POINTS = 0.8 * RULING_THICKNESS_POINTS  # a wider gap along a line breaks it in two
DASH_POINTS = 8  # the dashes of a broken line are shorter than this
DASH_GAP_POINTS = 5  # and nearer to each other than this
DASHES = 4  # and there are at least this many
SHORTEST_RULING_POINTS = 4.5  # a line no longer than this is a dot or a corner

# --- Lines of text (lines.py) ---

SAME_LINE_EMS = 0.4  # phrases nearer in height are on one line

STAGGERED_LINE_EMS = 0.85  # nearer lines are half a line apart, as a cell centred by a wrapped one is
DEFAULT_LINE_SPACING_EMS = 1.5  # the line spacing where there is none to measure

# --- Words into phrases (phrases.py) ---

SAME_BASELINE_EMS = 0.22  # words whose baselines are nearer share one
SCRIPT_OFFSET_EMS = 0.6  # a superscript or subscript is nearer than this to its word's baseline

SCRIPT_SIZE_EMS = 0.9  # a superscript or subscript is in smaller type than this
SCRIPT_OVERLAP_EMS = 0.2  # it overlaps its word by less than this
SCRIPT_GAP_EMS = 0.4  # and stands less than this from it

RULING_INTO_WORD_EMS = 0.2  # a vertical ruling this far inside a word still parts it from the next
RULED_GAP_EMS = 0.1  # no ruling parts words that are this close

LEADER_GAP_EMS = 1  # dots nearer to each other are a dot leader

OVERPRINT_EMS = 0.5  # words that overlap by more are in different phrases
CURRENCY_GAP_EMS = 12  # a detached currency sign joins an amount that is nearer
BULLET_GAP_EMS = 3  # a bullet joins text that is nearer
PHRASE_GAP_SPACES = 1.45  # a wider gap between words starts a new phrase
NUMBER_GAP_SPACES = 0.3  # between two complete numbers, this gap is enough
UNLIKE_SPACE_SHARE = 0.12  # so is an untyped gap that differs this much from the typed spaces beside it
CLAUSE_WORDS = 3  # punctuation after this many words ends a clause
PUNCTUATION_GAP_SPACES = 2.3  # the gap that starts a new phrase after a clause, or before % or )
DOUBLE_SPACE_EMS = 0.65  # in a grid, words that are nearer are in one phrase
GRID_LINE_RULINGS = 4  # a line is in a grid if this many vertical rulings cross it

JUSTIFIED_GAP_EMS = 1.5  # no space of justified prose is wider
JUSTIFIED_VARIATION_EMS = 0.06  # the spaces of a justified line differ by less
JUSTIFIED_WORDS = 4  # justified prose has at least this many evenly spaced words
JUSTIFIED_LOWER_CASE_SHARE = 0.4  # and at least this share of them start in lower case

TOUCHING_WORDS_EMS = 0.12  # nearer words are written with no space between them
SMALL_MARK_RISE_EMS = 0.02  # a smaller digit that is raised by more is a footnote's number
FULL_SIZE_MARK_RISE_EMS = 0.07  # and so is one in full size that touches its figure
MAIN_WORD_SIZE_EMS = 1.1  # a word in larger type than this sets its phrase's size and height

# --- Text on its side (turned.py) ---

TURNED_ROW_EMS = 1  # labels whose feet are nearer in height are in one row
TURNED_LABEL_EMS = 12  # longer text, with no other on its side beside it, is no label
TURNED_LINE_POINTS = 1  # words on their side are in line if their left edges are nearer
TURNED_GAP_EMS = 1  # a wider gap between words on their side starts a new phrase

# --- Running heads, running feet and page numbers (margins.py) ---

NEIGHBOUR_PAGES = 2  # pages on each side that may repeat a running head; left and right pages may differ
REPEAT_MARGIN_SHARE = 0.1  # of the page's height: a repeated line nearer to the edge is left out
PAGE_NUMBER_MARGIN_SHARE = 1.6 * REPEAT_MARGIN_SHARE  # a page number may stand this far in

RUNNING_LINES = 4  # the most lines in a running head or foot
SMALL_PRINT_MARGIN_SHARE = 0.066  # of the page's height: small print nearer to the edge is left out
SMALL_PRINT_SIZE_EMS = 0.97  # small print is below this, in ems of the page's usual type
SMALL_PRINT_PHRASES = 3  # small print with more phrases is a table's row
RUNNING_LIKE_HEADER_PHRASES = 3  # a line with this many phrases, or in bold, may be a table's header
RUNNING_LIKE_HEADER_GAP_EMS = 2.4  # such a line is left out only if it is further from the page's text
RUNNING_GAP_EMS = 1.7  # the same, for any other line
BOLD_MARGIN_SHARE = 0.075  # of the page's height: a bold line further from the edge is a heading

REPEAT_HEIGHT_EMS = 0.5  # a repeat on another page is nearer than this to the same height
PAGE_NUMBER_DIGITS = 5  # a longer number does not count pages

# --- Fields (fields.py) ---

PAGE_HEAD_SHARE = 0.2  # of the page's height: fields that run further down do not head the page
PAGE_HEAD_STEP_EMS = 4.5  # the lines of such a head are nearer than this
PAGE_HEAD_FIGURES_SHARE = 0.5  # if more of them end in a figure, they are a table

# --- Titles that were read as header (captions.py) ---

CAPTION_PROSE_WORDS = 9  # a phrase of this many words, from the first column into others, is no label
CAPTION_SIZE_EMS = 1.2  # nor is a line in larger type than this, in ems of the labels under it
FRAME_RULINGS = 3  # so many rulings of one width frame a table: above, under the header and below
FRAME_REACH_EMS = 2  # the outer ones are no further from its text
FRAME_LINES = 2  # so many lines beyond each are tested for being no part of it
TOP_RULING_OVERHANG_EMS = 1  # nor is one above the top ruling that runs further past its end

# --- Ruled tables (ruled.py) ---

INNER_RULING_POINTS = 6.0  # a vertical ruling further than this from both sides divides columns
RULED_TABLE_RULINGS = 3  # with no such ruling, a table needs this many horizontal ones
BORDER_SLACK_POINTS = 1  # a horizontal ruling this far above or below a border is the table's too

TOUCHING_RULINGS_POINTS = 3.0  # a horizontal and a vertical ruling this near touch

SAME_WIDTH_POINTS = 3.0  # the sides of two parts of one border differ by less, together
SECTION_GAP_POINTS = 60  # borders further apart are never parts of one table
SECTION_ROW_HEIGHT_EMS = 2.2  # the gap between the parts is less than this for each line in it
ROW_GROUP_GAP_EMS = 2.5  # boxed groups of rows may be this much further apart
BLOCK_TITLE_EMS = 3  # text no further above a boxed block of columns makes it a table of its own

OPENING_SECTION_LINES = 2  # more lines across the top of a border are a title, not section rows
RUN_ON_GAP_EMS = 1  # phrases above a table that are nearer to each other are one title
RUN_ON_COLUMNS_SHARE = 0.4  # if there are no more of them than this to each column

SIDE_LABEL_LEVEL_EMS = 0.3  # text beside a border is level with a row if nearer in height
SIDE_LABELS_LEVEL_SHARE = 0.8  # it joins the table if this share of its lines are level with rows
SIDE_LABELLED_ROWS_SHARE = 0.6  # and this share of the table's lines of figures have a label
SIDE_LABEL_LINES = 2  # and there are at least this many
SIDE_LABEL_GAP_EMS = 9  # and some label is nearer than this to the border
SIDE_PROSE_WORDS = 5  # a line of this many words that starts in lower case is prose
SIDE_PROSE_SHARE = 1 / 3  # text beside a border stays out if this share of it is prose

OPENING_SECTION_SIZE_POINTS = 0.2  # a lone line over a border is a section row if nearer in size
OPENING_SECTION_GAP_EMS = 2  # and nearer than this to the first row
OUTSIDE_HEADER_LINES = 7  # the most lines in a header that stands above its border
CAPTION_LIKE_HEADER_PHRASES = 3  # a line of this many is a header, even if it opens with "Schedule"
OUTSIDE_HEADER_GAP_EMS = 3  # its last line is no further from the first row
OUTSIDE_HEADER_SPACING_EMS = 1.7  # its lines are no further apart
OUTSIDE_HEADER_OVERHANG_EMS = 1  # a label that runs further past a vertical ruling crosses it
OUTSIDE_TITLE_SIZE_EMS = 1.05  # a lone phrase in larger type than this is a title

# --- Paragraphs (prose.py) ---

OPEN_PARAGRAPHS = 12  # a line may continue any of this many latest paragraphs
PROSE_LINE_WORDS = 4  # a phrase with fewer words is no full line of prose
PROSE_WIDTH_SHARE = 0.17  # of the page's width: a paragraph's first line is wider
NARROW_PROSE_SHARE = 0.7  # of the page's width: a narrower paragraph is in a column of text

PROSE_MIN_SPACING_EMS = 0.8  # a paragraph's lines are further apart than this
PROSE_MAX_SPACING_EMS = 1.7  # and nearer than this
PROSE_SIZE_CHANGE_EMS = 0.1  # their type differs in size by less
PROSE_INDENT_EMS = 3  # their left edges differ by less
PROSE_RAGGED_EMS = 8  # and a line runs less than this past the right edge of those above

PROSE_FULL_WIDTH_SHARE = 0.75  # of the widest line: a wider line is full
PROSE_FULL_LINES = 3  # a paragraph has at least this many full lines
PROSE_FULL_LINES_SHARE = 0.6  # and they are at least this share of its lines
PROSE_LOWER_CASE_LINES = 2  # it has at least this many lines that start in lower case
PROSE_LOWER_CASE_SHARE = 0.4  # and they are at least this share of its lines

EXACTLY_LEVEL_EMS = 0.05  # text and a cell beside it that are nearer in height are in one row
ROW_LABELS_LEVEL_SHARE = 0.8  # text is row labels if this share of the cells beside it are level

# --- Columns of the page (page_columns.py) ---

GUTTER_EMS = 0.8  # the white strip beside a column of prose is at least this wide
TEXT_COLUMN_GAP_EMS = 6  # a longer step, with nothing on either side, ends the columns
BESIDE_PROSE_LINES = 2  # it takes so many lines beside a paragraph to show a second column
SHARED_ROWS = 2  # so many rows in turn, drawn across the gutter, are a table as wide as the page

# --- Unruled tables: kinds of line (line_kinds.py) ---

FOOTNOTE_MARK_SIZE_EMS = 0.85  # smaller type before text is a footnote's mark, not a column

NEXT_ROW_EMS = 2  # a line of aligned figures that is nearer to a data row is the next row

ALIGNED_CELLS_EMS = 0.4  # cells are aligned if their left edges, centres or right edges are nearer

LATEST_LINES = 9  # a table's type, spacing and columns are measured on this many latest lines

LATEST_DATA_LINES = 14  # its data rows are looked for among this many
BOLD_HEADER_LINES = 2  # where all lines of figures are bold, this many are taken for a header

COLUMN_CHECK_ROWS = 3  # a phrase keeps to one column if it does so in this many last rows

# --- Unruled tables: where one ends (unruled.py) ---

TABLE_END_GAP_EMS = 4.2  # a longer step down ends a table
TABLE_END_GAP_SPACINGS = 1.5  # if it is also longer than this, as all its rows may be far apart
TOTAL_GAP_EMS = 6.5  # a total whose figures are in line with those above may be this far down

RULED_ROW_MIDWAY_EMS = 1.5  # and so may any row, if a ruling is this near to midway between it and the last
CAPITALS_SIZE_RATIO = 1.2  # the body's type may be this much larger than a header's capitals

NOTE_SIZE_EMS = 0.8  # a lone phrase in type this small, above or below a table, is a note
HEADING_SIZE_EMS = 1.08  # and in type this large, a heading
PENDING_LINES = 12  # more lines without columns end a table
PENDING_WIDE_LINES = 3  # so do more than this many that run across its columns

EXTRA_SPACE_SPACINGS = 1.35  # a longer step down is extra space, after which a new table may start
EXTRA_SPACE_EMS = 1.9  # if it is also longer than this
FIRST_EXTRA_SPACE_EMS = 2.6  # the same under a table's first line, which has no spacing yet
PENDING_PROSE_WORDS = 8  # a plain line of this many words across the columns is prose
CLOSING_STEP_SPACINGS = 1.15  # rulings can part two tables only within a longer step down
SECTION_UNDER_HEADER_LINES = 2  # more lone phrases under a bold header part it from the rows below
KNOWN_COLUMN_LINES = 30  # after extra space, a phrase should line up with one in this many latest lines
UNMATCHED_CELLS_SHARE = 0.5  # a new table starts if more of a line's phrases do not
SPANNING_CELLS_SHARE = 0.5  # or if this share of cells span several of the row above or below
ROW_GROUP_FIGURES = 2  # a boxed line with this many figures, all in line with those above, is one more row

FIGURE_COLUMN_ROWS = 4  # this many last data rows show which columns hold figures
NARROW_TABLE_COLUMNS = 3  # in a table no wider, one plain label after extra space is a new header
NEW_HEADER_TEXT_SHARE = 0.5  # a new header has text in at least this share of the columns of figures
REPEATED_HEADER_LINES = 4  # a bold line that repeats one of this many first lines is a new header
COLUMN_NUMBER_STEP = 2  # numbers over columns rise by no more, as one may stand on a higher line

CLOSING_VERTICAL_EMS = 1  # a vertical ruling this far under a horizontal one shows that the table goes on
CLOSING_WIDTH_CHANGE_EMS = 2  # rulings whose ends differ by more, together, are of different tables
RULING_SHORTFALL_POINTS = 2  # a ruling that stops this short of a table's side still reaches it
TITLE_HEIGHT_EMS = 1.3  # the room that each line between a closing and an opening ruling takes up
RULED_ROWS_LINES = 3  # every row is taken to be ruled if rulings part this many last lines
CLOSING_TITLED_ROOM_EMS = 1.2  # more room than this to spare, round a title, parts two tables
CLOSING_ROOM_EMS = 0.6  # with no title between the rulings, this is enough

# --- Unruled tables: lone phrases after the last row (loose_lines.py) ---

LAST_SECTION_LINES = 2  # the most lines of section rows that may end a page
LONE_SUM_SPACINGS = 1.6  # a nearer amount, in line with those above, is a sum with no label
TRAILING_RULED_ROW_EMS = 1  # a phrase under a ruling is a row only if a second ruling is this near below
TRAILING_STEP_EMS = 1.3  # a phrase that is further under the last row is outside the table
TRAILING_TEXT_STEP_EMS = 2.2  # the same, where the table has no figures
TRAILING_STEP_SPACINGS = 1.15  # in either case, only if it is also further than this
TRAILING_SIZE_CHANGE_EMS = 0.06  # a phrase whose type differs more in size is outside the table
TRAILING_WRAP_SPACINGS = 0.92  # a nearer phrase is the wrapped end of a cell
TRAILING_INDENT_EMS = 0.5  # so is one that is indented by more
BOTTOM_RULING_EMS = 1.5  # a table's bottom ruling is no further under its last phrase
FIRST_COLUMN_INSET_POINTS = 1  # a ruling by the row labels is looked for this far inside their edge

# --- Unruled tables: lines above the first that has columns (loose_lines.py) ---

FIRST_LINES = 3  # a line above is compared with the type and columns of this many first lines

TOP_RULING_SHORTFALL_EMS = 1  # a top ruling may stop this short of each side
ABOVE_LINES = 7  # the most lines above that may join a table
ABOVE_OVERHANG_EMS = 6  # a line that sticks out further at either side is outside the table
CENTRED_TITLE_EMS = 0.8  # a lone phrase nearer to the table's centre is its title
TOP_RULING_OVER_VALUES_EMS = 2.6  # a top ruling is no further above a label over the values
TOP_RULING_EMS = 1.4  # or above any other line
ABOVE_RULED_STEP_EMS = 2.6  # a line under a top ruling is outside the table if it is further up
VALUES_LABEL_CENTRED_EMS = 1  # a line nearer to the middle of the values is their label
VALUES_LABEL_STEP_EMS = 3  # and may be this far up
ABOVE_STEP_SPACINGS = 1.2  # so is any other line that is further up than this
ABOVE_STEP_EMS = 1.5  # and than this
FIRST_SECTION_SPACINGS = 1.15  # a first section row is nearer than this to the data under it

WRAPPED_LABEL_LINES = 6  # the most lines in a wrapped label under a top ruling
WRAPPED_LABEL_SIZE_CHANGE_EMS = 0.02  # their type differs in size by no more

# --- Where the header ends (header_depth.py, data_rows.py) ---

LONE_HEADER_COLUMNS = 3  # bold text with no rows under it is a header if it has this many columns
ALL_BOLD_HEADER_LINES = 6  # and no more lines than this
FIGURES_IN_HEADER_LINES = 2  # the most lines of unlabelled figures over a ruling that name columns
HEADER_RULINGS = 3  # with more rulings across, they divide rows and do not show the header's end
STYLED_PAST_DATA_LINES = 1  # bold type or shading may take this many lines of figures into the header
ONE_RULING_HEADER_LINES = 2  # a table's only ruling ends the header if no more lines are above it
ONE_RULING_HEADER_SHARE = 0.5  # and they are no more than this share of the table
ONE_RULING_TABLE_LINES = 4  # and the table has at least this many
FULL_TEXT_LINES = 3  # this many plain lines of text that each fill every column are not all header

COMPARED_DIGITS = 15  # figures are put in order by this many first digits

DECIMAL_FORMAT_LINES = 3  # a line's decimal places are compared with those of this many others

LABEL_START_LINES = 3  # the start of a wrapped label is looked for this many lines up
LONE_LABEL_STEP_EMS = 0.9  # a phrase with none over it is in the header if nearer to the line above
LABEL_WRAP_EMS = 1.3  # the lines of one wrapped label are nearer than this
LABEL_END_ALIGNED_POINTS = 1  # a label's last line is aligned with the one above to within this

HEADER_EVIDENCE_LINES = 20  # rulings and shading are looked for among this many first lines
HEADER_RULING_SLACK_POINTS = 1  # a ruling that stops this short of a cell's centre runs under it
HEADER_RULING_SHARE = 0.85  # a ruling under this share of the columns runs across the table

SHADED_BRIGHTNESS_SHARE = 0.98  # a background with less red, green or blue than this is shaded
SHADE_REPEAT_LINES = 4  # a shade that comes back within this many lines is of banded rows
SHADED_TABLE_LINES = 3  # in a shorter table, shading shows no header

BOLD_LINE_SHARE = 2 / 3  # a line counts as bold if more of its phrases are

HEADER_LINES = 12  # the most lines above a table's first data row

BODY_SAMPLE_LINES = 12  # a line is compared with this many below it
FIGURES_TO_TEXT_RATIO = 0.5  # a column with more figures to each cell of text is a column of figures
MIXED_COLUMN_SHARE = 0.25  # text is no sign of a header over a column with more of it, such as one of bands
UNLABELLED_LIKE_RATIO = 2  # a data row with no label has this many like cells to each unlike one
UNLABELLED_LIKE_CELLS = 1  # and more than this many besides

NUMERIC_LABEL_ROWS = 3  # it takes this many rows to show that the row labels are figures

RISING_SERIES_CELLS = 3  # it takes this many rising numbers to make a series of column names
NUMBERED_COLUMNS = 3  # it takes this many numbers, counting from 1, to number the columns
HEADER_TAIL_LINES = 4  # such numbers, or the foot of its boxes, may add this many lines to a header

# --- Columns (columns.py) ---

BOUNDARY_RULING_POINTS = 2  # a vertical ruling this far into a column's text is still its boundary

CELL_OVERHANG_EMS = 0.5  # a phrase that runs further past a vertical ruling spans columns

CUT_TEXT_POINTS = 1  # a vertical ruling, if extended, cuts a phrase that it enters by more
CUT_TO_DIVIDED_RATIO = 2  # it is no boundary if it cuts more lines to each that it divides

RULED_SPLIT_RATIO = 2  # white space parts a ruled column with more figures to each line across it
RULED_SPLIT_SHARE = 0.25  # if they are in more than this share of its lines
FIGURE_WEIGHT_LINES = 2  # for keeping two columns apart, a figure counts as this many more lines
LABELS_WEIGHT_LINES = 2  # and a label over each counts as this many more
EMPTY_BLOCK_COLUMNS = 3  # this many labels between two rulings, with nothing under them, are as many columns

BAND_ROWS = 3  # it takes this many dashes between numbers to make a column of bands
BANDS_RISING_SHARE = 0.9  # and this share of their ends are no less than the one before
MARKED_CELLS_SHARE = 0.5  # footnote marks beside fewer of a column's cells are no column themselves
MARK_GAP_EMS = 1.5  # if they are nearer to it than this

# --- Cells between vertical rulings (cells.py) ---

OUTER_RULING_POINTS = 50  # a table's side ruling is no further from its text
OPEN_SIDE_POINTS = 1  # with no side ruling, an outer cell ends this far from the table's text

# --- The header's cells (header_cells.py) ---

SHARED_BOX_CENTRED_EMS = 0.3  # a phrase this well centred over the first or last label in a box is part of it
BOXED_LABEL_WRAP_EMS = (
    1.5  # so is one in line with any label that is nearer below, if off the middle of the box
)

LABEL_GRAZE_EMS = 1  # a label that runs no further over its neighbour's column does not span it
LABEL_ALIGNED_EMS = 0.5  # the lines of one label are aligned to within this
SPANNING_LABEL_CENTRED_EMS = 0.1  # a short line ends a spanning label if centred on it to within this
LABEL_WRAP_RATIO = 1.04  # a longer step, to the longest within other labels, starts a new label
NEIGHBOUR_LABEL_EMS = 0.7  # a label cannot span a column that has a phrase nearer in height
NEW_LABEL_SPACINGS = 0.95  # a longer step, with labels on both sides, starts a new label
NEW_LABEL_EMS = 1.25  # if it is also longer than this

SPANNED_LABEL_REACH_EMS = 2  # a wide label heads those below it that are no further to one side
TIER_OVERLAP_POINTS = 1  # labels whose heights overlap by more are in one tier
TIER_BLOCKED_POINTS = 1  # a label that ends less far above a tier keeps its columns from it

SPAN_UNDERLINE_EMS = 1  # a ruling no further under a label may show its span
SPAN_UNDERLINE_EXCESS_POINTS = 2  # if it is longer than the label by more than this
UNDERLINED_SPAN_COST_COLUMNS = -2  # the cost of a span that such a ruling shows
FLUSH_LABEL_POINTS = 0.3  # a label nearer to either edge of a span is flush with it
FLUSH_SPAN_COST_COLUMNS = 0.5  # the cost of a span that its label is flush with
OFF_CENTRE_COST_COLUMNS = 4  # the cost of any other, for each column's width that its label is off centre
REPEATED_SPAN_COST_COLUMNS = -1.5  # the cost of a span whose labels are repeated under each label of the tier
UNRULED_SPAN_COST_COLUMNS = 3  # added for each column that the ruling under a label stops short of
CENTRED_SPAN_POINTS = 1.5  # a label this near the middle of those below it was centred on them
OVER_ALL_CENTRED_EMS = 0.5  # and so was one this near the middle of all the values
CLEAR_SPAN_COST_COLUMNS = 1.25  # a span is a guess unless every other costs this much more
CLOSE_LABEL_SPACES = 1.2  # a wider gap parts the labels of two close columns (close_columns.py)

# --- Rows (body_lines.py, rows.py, wrapping.py) ---

ROW_SPACING_QUANTILE_SHARE = 1 / 3  # the row spacing is longer than this share of steps between figures

MERGED_CELL_CENTRED_EMS = 1  # a figure nearer to the middle of a box of several columns spans them

RULED_ROWS_BANDS = 3  # every row is taken to be ruled if there are this many bands
GRID_ROWS_BANDS = 2  # or this many, where vertical rulings part most columns
UNRULED_LINES_SHARE = 0.5  # and under this share of the lines are in bands of several rows
SHORT_BAND_LINES = 2  # in any table with a ruling, a band no taller may be one row
CELL_LINES = 12  # in a grid, so may one no taller than this that is drawn cell by cell
STACKED_COLUMNS_SHARE = (
    0.5  # a grid's band with one label is several rows if this share of columns stack figures
)

UNDERLINE_EMS = 0.7  # an underline is nearer than this to the middle of its text
UNDERLINE_OVERHANG_POINTS = 1.5  # and runs less than this past either end

ROW_START_LINES = 3  # a band of text is several rows if this many lines start as rows do
GROUPED_ROW_STARTS = 2  # rulings part only groups of rows if so many lines of one band are drawn as rows
ROW_START_SHARE = 0.5  # and they are more than this share of its lines

TEXT_ROW_STEP_EMS = 0.9  # in a table of text, only longer steps show the row spacing
TEXT_ROW_LONGER_SHARE = 0.2  # and this share of them are longer than the row spacing

NEW_ROW_EMS = 1.6  # a longer step down always starts a row
CELL_WRAP_SPACINGS = 0.91  # a shorter step down is wrapped text
TRUSTED_ROW_SPACING_EMS = 3.5  # unless the rows are this far apart
TEXT_CELL_WRAP_EMS = 1.3  # in a table of text, the step must also be shorter than this
PADDED_ROW_SPACING_EMS = 1.45  # rows further apart are set looser than wrapped text would be
PADDED_ROW_SPACINGS = 0.97  # among such rows, a longer step down starts a row

FULL_CELL_SHARE = 0.9  # of a column's width: a line is full if the next word would take it further
WRAPPED_CELL_WORDS = 3  # a full line of this many words wraps even if every column has text below
ROW_LABEL_INDENT_EMS = 0.3  # a row label that starts further right than the one above is indented

ROW_LABEL_GAP_EMS = 2  # text across columns that is nearer to a row label is more of it

TALL_CELL_WRAP_EMS = 1.35  # the lines of a cell that spans rows are nearer than this
BROKEN_CELL_WRAP_EMS = 2  # or than this, where one of them stops in the middle of a name
TALL_CELL_BANDS = 2  # text in more bands is one cell only if some band starts in lower case

# --- The order of drawing (drawing_order.py) ---

SWEEPS = 2  # it takes this many sweeps across a table to show that it is drawn row by row
COLUMN_ORDER_STEPS = 3  # a table is drawn by column if its last has so many figures under others...
COLUMN_ORDER_SHARE = 0.9  # ...and this share of them are drawn in turn
SIDE_CHANGES = 2  # two things that are drawn one after the other change places no more often

# --- Values that cover several columns (merged_cells.py) ---

ALIGNED_SAMPLE_CELLS = 12  # a value is compared with this many first cells of its column
OUTDENT_EMS = 0.5  # it is out of line if it starts further before their left edge
OUT_OF_LINE_EMS = 2  # or is further from the edge or middle that they share

# --- Cells that cover several rows (row_spans.py) ---

GROUP_LABEL_INSET_EMS = 0.3  # a group's label starts further below its first row, and ends above its last
GROUP_LABEL_CENTRED_EMS = 0.8  # the two distances differ by less
GROUP_LABEL_WRAP_EMS = 1.5  # and its lines are nearer than this
RULED_OFF_ROWS_SHARE = (
    0.8  # with no vertical rulings, cells cover rows only if this share of rows are ruled off
)

# --- One table (table.py) ---

RAISED_ROW_LABEL_EMS = 9  # a first row's label, up in the header, starts less far left of the others

LABEL_OVERFLOW_LINES = 3  # the most body lines that a tall label may print over

CONTINUED_OVERHANG_EMS = 4  # a continued table's cells are less far outside the columns before
CONTINUED_FITTING_SHARE = 0.8  # and this share of its rows have each phrase in a column of its own

# --- Tables, lists and charts (classify.py) ---

LIST_COLUMNS = 2  # text in this many columns, the first all bullets or numbering, is a list
NOTE_KEY_LETTERS = 3  # so are sentences that each follow a key no longer than this
PLAIN_TABLE_ROWS = 3  # a table with neither rulings nor a clear header needs this many rows
FIGURE_TABLE_SHARE = 0.5  # it is a table of figures if this share of its cells are values
FIGURE_TABLE_CELLS = 4  # then this many cells beside the row labels will do instead
TEXT_TABLE_ROWS_SHARE = 0.5  # a table of text has several cells in more than this share of its rows

CHART_CURVES = 10  # more curves among the rows are a sign of a chart
CHART_CURVE_EMS = 2  # so is one curve that is larger than this
LEGEND_WORDS = 3  # the names in a chart's legend have no more words
LEGEND_REACH_EMS = 4  # and it is no further from the curves
CHART_STACKED_FIGURES = 3  # with an axis, this many figures in one row label make a chart
CURVES_FILLED_SHARE = 0.7  # with curves, it is a chart if fewer of its cells are filled
AXIS_FILLED_SHARE = 0.55  # the same, with an axis

AXIS_STEP_DIGITS = 6  # an axis's steps are equal to this many decimal places
AXIS_STEPS = 4  # and there are at least this many in a row

# --- Tables side by side (side_by_side.py) ---

SPLIT_RULING_REACH_EMS = 1  # rulings this far above or below two tables may join or part them
SPLIT_GAP_EMS = 1.5  # a narrower gap between columns never parts two tables
SPLIT_LEVEL_EMS = 0.1  # lines on the two sides of a gap are level if nearer in height
SPLIT_LEVEL_SHARE = 0.7  # the two sides may be one table if more of the right's rows are level
GUTTER_LEVEL_EMS = 0.2  # lines on the two sides of a gutter may be one row if nearer in height
GUTTER_LEVEL_SHARE = 0.6  # two sides that are drawn apart are one table only if so many lines are level
SPLIT_WIDE_GAP_EMS = 3  # a wider gap parts even level tables, if each has row labels
SPLIT_WIDE_GAP_RATIO = 1.5  # and it is more than this many times any other gap

# --- Parts of one table (table_parts.py) ---

PARTS_GAP_EMS = 4  # rows that start further below a table are another

# --- Page breaks, and rows outside a border (page.py) ---

LAST_TABLE_BLOCKS = 3  # a table among this many last tables and lines of a page may continue on the next

PAGE_FOOT_SHARE = 0.8  # of the page's height: a header with no rows is a table only if it is lower

ROW_UNDER_BORDER_SPACINGS = 1.6  # a nearer line under a ruled table may be one more row
BODY_UNDER_HEADER_EMS = 2  # rows of figures that start nearer to a boxed header are its body

FOOT_HEADER_COLUMNS = 3  # a header with no rows, at the foot of a page, needs this many columns
PAGE_TOP_EMS = 0.5  # a line nearer in height to the page's first opens the page

# --- Reading order (order.py) ---

RIGHT_TITLE_OUTDENT_POINTS = 10  # the right table's title may start this far to the left of it
RIGHT_TITLE_HEIGHT_POINTS = 60  # and this far above it
