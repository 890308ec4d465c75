"""What a manual declares must hold of a table."""

from typing import Literal

from ratemill.schema import Model


class Check(Model):
    between: tuple[float | None, float | None]
    """The lowest and highest value allowed."""
    severity: Literal["error", "warning"] = "error"
