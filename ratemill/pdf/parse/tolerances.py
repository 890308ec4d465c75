"""Every limit and threshold of the parser. Each name ends in its unit, as in `layout/tolerances.py`."""

# --- Limits on a file (source.py) ---

MEGABYTE = 2**20
MAX_FILE_PAGES = 5_000  # a longer file is refused
MAX_FILE_BYTES = 500 * MEGABYTE  # a larger file is refused
MAX_CONTENT_BYTES = 32 * MEGABYTE  # of one page's drawing instructions; a dense table takes a hundredth
INSTRUCTIONS_AFTER_IMAGE = 4  # an inline image ends at an EI that so many known instructions follow
MOST_IMAGE_ENDS = 100  # so many are tried; its own data holds about one in each megabyte

START_MARKER_BYTES = 1024  # a file is no PDF unless %PDF- is this near its start
END_MARKER_BYTES = 2**16  # it is cut short unless %%EOF is this near its end

PARSER_ERROR_LETTERS = 200  # a message quotes this much of the start of pdfminer's error

CACHED_FONTS = 200  # with more in memory, pdfminer's fonts are dropped after a page

# --- Worker processes (workers.py) ---

MAX_WORKERS = 4  # more would wait on the caller, which lays out every page
WORKER_PAGES = 20  # fewer pages do not repay the start of a worker

READ_AHEAD_PAGES = 8  # a worker waits when this many of its pages are not yet collected

# --- Glyphs (device.py) ---

WORD_GAP_EMS = 0.15  # letters that are further apart are in different words
ASCENT_EMS = 0.8  # a word's box above its baseline; fonts state their own, but too often wrongly
DESCENT_EMS = 0.2  # and below it

MONOSPACED_VARIATION_EMS = 0.01  # the glyphs of a monospaced font differ in width by less
MONOSPACED_WIDTH_EMS = 0.58  # and are wider than this, which a font of nothing but digits is not
MONOSPACED_SPACE_EMS = 0.62  # a space in a monospaced font is one glyph wide, but no more than this
PROPORTIONAL_SPACE_EMS = 0.28  # the width of a space in any other font

SLANT_SHARE = 0.06  # of a right angle: text this far from level or vertical is slanted

UPRIGHT_SIDE_POINTS = 1  # a straight side that drifts by less is level or vertical
ROUNDED_BOX_SIDES = 4  # a shape with this many such sides may be a box with rounded corners
ROUNDED_CORNER_POINTS = 15  # if each corner is smaller than this
THIN_SHAPE_POINTS = 3  # a thinner filled shape is a line, whatever its outline

TYPICAL_GLYPH_EMS = 0.5  # the width of a median glyph, by which a Type 3 font's size is put right
NARROWEST_GLYPH_EMS = 0.25  # its stated size is believed if its median glyph is wider than this
WIDEST_GLYPH_EMS = 1.1  # and narrower than this

# --- Words (page.py, upright.py) ---

SMALLEST_TYPE_POINTS = 0.5  # smaller text cannot be seen, and is left out
WATERMARK_TYPE_POINTS = 20  # larger slanted text is a watermark, and is left out

LETTER_SPACING_EMS = 0.4  # the letters of a word that is spaced out are nearer than this
SPACED_LETTERS = 4  # it takes this many letters to show that a word is spaced out
WORD_LEVEL_POINTS = 0.5  # letters that differ more in height are in different words
DOUBLE_PRINT_HEIGHT_POINTS = 1  # text is printed twice if its height, in whole points, differs by no more
DOUBLE_PRINT_SHIFT_SHARE = 0.3  # and it is moved sideways by less than this share of its width or size

SAME_SIZE_SHARE = 0.03  # digits whose sizes differ by more are in different words

LEADER_LETTER_SPACES = 1.7  # a letter beside a dot leader is taken to be no wider

# --- Annotations and form fields (annotations.py) ---

FIELD_TYPE_POINTS = 10  # the size of a field's text, where it states none
FIELD_MARGIN_POINTS = 2  # and its distance from the field's left edge
FIELD_PARENTS = 20  # a field's value is looked for in so many of its parents

# --- The second reading (ink/). Levels are of 255 ---

INK_PIXELS_PER_POINT = 2  # the resolution at which a page is rendered
INK_PIXELS = 16_000_000  # a larger page is rendered at a lower one
INK_LEVELS = 10  # a letter that changes no pixel by so much cannot be seen
OUTLINE_LEVELS = 48  # other ink has an outline where it changes by so much
OUTLINE_PIXELS = 2  # over this distance
BLACKED_OUT_LEVEL = 24  # a hidden figure whose place is all darker is blacked out

CORE_HEIGHT_EMS = 0.55  # a word's ink is looked for from its baseline up to this height
LETTER_MARGIN_SHARE = 0.2  # of a letter's width: ink this near its sides may be its neighbour's
OVERLAP_SHARE = 0.3  # runs overlap if they share more of the narrower one's width
OVERLAP_POINTS = 2  # or more than this
MOST_LAYERS = 6  # runs that are piled deeper are rendered together
OVERPRINT_LEVEL_EMS = 0.4  # overlapping figures whose baselines are nearer are printed over each other

WRAPPED_LINE_EMS = 1.35  # the lines of a wrapped label are nearer than this
WRAPPED_APART_EMS = 2  # and the last word of one is nearer than this, sideways, to the first of the next

PALE_LEVELS = 115  # text that is nearer to its background is pale
FAINT_LEVELS = 80  # large upright text that crosses no other is a watermark only if it is this near
WATERMARK_SIZE_EMS = 2  # text this much larger than the text that it lies across is a watermark
SLANTED_WATERMARK_SIZE_EMS = 1.3  # or this much, if it is slanted

STRIKE_LOWEST_EMS = 0.15  # a strike, or a minus, is higher than this above the baseline
STRIKE_HIGHEST_EMS = 0.55  # and lower than this
STRIKE_THICKNESS_EMS = 0.25  # and thinner than this
STRIKE_OVERHANG_EMS = 0.8  # a line that runs further past its words may be a rule
STRUCK_GAP_SPACES = 1.45  # a word that is nearer to struck text closes the gap that it leaves
LINE_MARGIN_POINTS = 1.5  # a line is seen against the background this far from it

SHORTEST_DASH_EMS = 0.15  # a drawn dash is longer than this
LONGEST_DASH_EMS = 1.2  # and shorter than this
DASH_CLEARANCE_EMS = 0.6  # with other ink nearer to an end, it is part of a rule
UNDERLINE_DEPTH_EMS = 0.4  # with text nearer above, it is an underline
MINUS_GAP_EMS = 0.6  # it is the minus of a figure that starts nearer than this

RUN_MARGINS_EMS = (-0.04, -0.2, 0.04, 0.15)  # a run's ink may pass its box's left, top, right and bottom
LETTER_OVERHANG_MARGINS = 5  # a letter, such as f, may pass the sides by so many times as much
LOST_GLYPH_LEVELS = 80  # text ink that is this strong, outside every run, is a glyph that was not read
LOST_GLYPH_PIXELS = 2  # if it has so many pixels
SCRAP_EMS = 0.5  # a wavy or dotted line is made of pieces shorter than this
SHAPE_HEIGHT_EMS = 2.5  # a taller shape is no letter or sign
SHAPE_THICKNESS_EMS = 0.12  # nor is a thinner shape or picture

# --- Pictures of tables (ink/pictures.py) ---

PICTURE_WIDTH_POINTS = 90  # a narrower picture holds no table
PICTURE_INK_LEVELS = 50  # of 255: a pixel that differs so much from the next is the edge of a letter
PICTURE_RULING_SHARE = 0.8  # a column of pixels with more ink than this is a ruling
PICTURE_STRAY_SHARE = 0.012  # a row of pixels with no more ink than this is blank
PICTURE_LINE_POINTS = (3, 18)  # the least and greatest height of a line of type
PICTURE_ROWS = 3  # a table has at least this many lines
PICTURE_LINES_SHARE = 0.7  # which take up this share of the height that has ink
PICTURE_COLUMN_SHARE = 0.65  # a column has ink in so many of the lines, and a gutter none

# --- Scans and garbled pages (legibility.py) ---

SCAN_PICTURE_SHARE = 0.4  # of the page's area: pictures that cover more may be a scan
HIDDEN_LETTERS_SHARE = 0.5  # a text layer cannot be trusted if more of its letters are hidden
SCAN_STAMP_LETTERS = 300  # a scan shows less real text: a stamp, a running head, a tracking number
BLANK_PAGE_PICTURE_SHARE = 0.02  # of the page's area: with no text, a larger picture is a scan
OUTLINED_TEXT_CURVES = 400  # more curves on a page are letters drawn as shapes
TEXTLESS_PAGE_CURVES = 40  # and so many are, on a page with no text at all
OUTLINED_TEXT_LETTERS = 100  # if it has less real text than this
UNMAPPED_LETTERS_SHARE = 0.15  # a text layer is garbled if more of its glyphs map to no letter
GARBLED_LETTERS_SHARE = 0.3  # or if more of them are in words that have stray symbols

# --- OCR (ocr.py) ---

OCR_DPI = 300  # the resolution at which a page is read
OCR_PIXELS = 50_000_000  # a larger page is read at a lower resolution
OCR_PAGE_SECONDS = 600  # OCR that takes longer on one page has failed
OCR_ERROR_LETTERS = 300  # a message quotes this much of the end of its error

SKEW_SAMPLE_PIXELS = 2  # skew is measured on squares of this size
SKEW_DARK_LEVEL = 128  # of 255: darker squares are text

SKEW_DEGREES = 2  # the largest skew that is put right
SKEW_STEPS_PER_DEGREE = 20  # how finely it is measured

RULING_DARK_LEVEL = 170  # of 255: darker pixels may be part of a ruling
SCANNED_RULING_POINTS = 20  # a straight stroke this long is a ruling, not part of a letter
SCANNED_RULING_THICKNESS_POINTS = 3  # if it is thinner than this
SCANNED_RULING_EDGE_PIXELS = 1  # its blurred edge is whitened this far out

OCR_SMALLEST_USUAL_EMS = 0.7  # a word is given the page's median size if it is larger than this
OCR_LARGEST_USUAL_EMS = 1.35  # and smaller than this
OCR_SPACE_EMS = 0.45  # the width of a space between OCR's tight boxes
