"""One group's worksheet as live formulas, each of which gives the engine's figure or an error.

Inputs and constants are plain cells, and every step is a formula on them, in the column Working. Whatever
would make the engine reject the row is an error there. The column Value shows the working only while none of
it is an error. A lookup holds the printed values and weights that it used, and a rank its place, so a change
to what either reads is an error too.
"""

from ratemill.explain import Explanation
from ratemill.export.live_cells import LiveCell, LiveSheet
from ratemill.export.live_inputs import add_constants, add_inputs
from ratemill.export.live_rollups import add_steps, no_errors
from ratemill.export.live_row import WORKING_COLUMN, LiveBook, LiveRow, new_sheet, sound_cell
from ratemill.export.writer import WorkbookWriter
from ratemill.worksheet.formula import names

_COLUMNS = {"Line": 6, "Step": 44, "Tier": 12, "Value": 24, "Source": 100, "Working": 24}
_HEALTHY = "Blue cells are inputs. Change one, and the values follow."
_BROKEN = "No values: an input is not allowed, a key or a rank has changed, or a rule is broken. See Working."


def add_worksheet(writer: WorkbookWriter, explanation: Explanation) -> str:
    """Add the worksheet's sheet, and one for each roll-up. Returns the first one's name."""
    sheet, trace = new_sheet(writer, explanation, explanation.worksheet), explanation.trace
    for column, width in enumerate(_COLUMNS.values()):
        sheet.set_column(column, column, width)
    main = LiveSheet(writer, sheet, 2, len(_COLUMNS))
    LiveCell(main, 0, 0).plain(explanation.title, bold=True, font_size=14)
    main.waiting[2].append(lambda: writer.header(sheet, 2, [*_COLUMNS]))
    output = explanation.manual.spec.worksheets[explanation.worksheet].output
    results = {name: each.value for name, each in output.columns.items()} if output else {}

    live = LiveRow(LiveBook(writer, explanation, main), main, trace.row, {})
    add_inputs(live)
    add_constants(live, trace.row.names() | {name for each in results.values() for name in names(each)})
    add_steps(live)
    for name, formula in results.items():
        cell = live.place(f"Result: {name}", note=formula)
        term, value = live.translator(trace.uses[name], None).translate(formula), trace.outputs[name]
        live.show(cell, live.or_as_exported(term, value), value)
    live.add_rules()

    sound_cell(main).formula(
        no_errors(LiveCell(main, 3, WORKING_COLUMN).through(main.cell(WORKING_COLUMN), main)), True
    )
    status = f'IF({sound_cell(main).address(main)},"{_HEALTHY}","{_BROKEN}")'
    LiveCell(main, 1, 0).formula(status, _HEALTHY, align="left")
    for each in (main, *live.book.rollups.values()):
        each.flush()
    return main.name
