"""Manuals as data: their YAML, and the typed tables that it finds in a filing."""

from ratemill.manual.definition import load_spec
from ratemill.manual.folder import manual_folders, read_manual, readable_specs
from ratemill.manual.model import Manual
from ratemill.manual.spec import ManualSpec

__all__ = ["Manual", "ManualSpec", "load_spec", "manual_folders", "read_manual", "readable_specs"]
