"""Users' files to typed frames."""

from ratemill.inputs.documents import load_yaml, read_yaml, validate
from ratemill.inputs.rows import ROW, Rows, read, typed
from ratemill.inputs.settings import Settings, load_settings

__all__ = ["ROW", "Rows", "Settings", "load_settings", "load_yaml", "read", "read_yaml", "typed", "validate"]
