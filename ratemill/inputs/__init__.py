"""Users' files to typed frames."""

from ratemill.inputs.documents import line_of, load_yaml, read_yaml, validate
from ratemill.inputs.grid import ROW
from ratemill.inputs.reader import Cells, Reader, Source, open_frame, open_input, read, read_cells, typed
from ratemill.inputs.rows import Rows
from ratemill.inputs.settings import Settings, load_settings

__all__ = [
    "ROW",
    "Cells",
    "Reader",
    "Rows",
    "Settings",
    "Source",
    "line_of",
    "load_settings",
    "load_yaml",
    "open_frame",
    "open_input",
    "read",
    "read_cells",
    "read_yaml",
    "typed",
    "validate",
]
