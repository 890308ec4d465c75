"""Claim reserves from Python."""

from datetime import date
from pathlib import Path

from ratemill.features.reserving import STEP
from ratemill.features.reserving.settings import ReservingSettings
from ratemill.outcome import Outcome

__all__ = ["ReservingSettings", "reserve"]


def reserve(folder: Path, as_of: date, settings: ReservingSettings | None = None) -> Outcome:
    """Reserve everything in a `reserving` folder, by its settings.yaml unless `settings` are given."""
    return STEP.run_alone(folder, as_of, settings=settings)
