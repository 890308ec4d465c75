"""What `statements/settings.yaml` may say."""

from typing import Annotated

from pydantic import Field

from ratemill.inputs import Settings
from ratemill.shares import Share


class StatementSettings(Settings):
    footing_tolerance: Annotated[float, Field(ge=0, allow_inf_nan=False)] = 0
    """How far a total may be from its sum, in the statements' unit."""
    ratio_tolerance: Share = 0.0005
    """How far a stated ratio may be from the true one. The default is the rounding of 12.3%."""
