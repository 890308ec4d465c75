"""A table's keys and values as they read in a message."""

from collections.abc import Mapping

from ratemill.manual.check_spec import Label


def shown(label: Label | None) -> str:
    """A key or value as it reads in a message."""
    return f"{label:,.10g}" if isinstance(label, float | int) else label or "(blank)"


def shown_keys(keys: Mapping[str, Label | None]) -> str:
    return ", ".join(f"{name} {shown(label)}" for name, label in keys.items()) or "the value"
