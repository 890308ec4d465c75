"""Price a proposed edition of a manual against the editions in force."""

from ratemill.rating.impact.figures import Impact, Limits
from ratemill.rating.impact.repricing import editions_in_force, measure_impact, priced_result

__all__ = ["Impact", "Limits", "editions_in_force", "measure_impact", "priced_result"]
