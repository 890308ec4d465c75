"""The settings of a run as a whole: `raw/settings.yaml`."""

from datetime import date
from pathlib import PurePosixPath
from typing import Annotated
from zoneinfo import ZoneInfo

from pydantic import AfterValidator, Field

from ratemill.schema import Model
from ratemill.shares import Share


def _time_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (KeyError, OSError):
        raise ValueError("not a time zone, such as America/Chicago") from None
    return name


class RunSettings(Model):
    reject_limit: Share = 0.10
    """A larger share of rejected rows in any one file fails the run."""
    reject_limits: dict[str, Share] = {}
    """Other limits for single files, such as `stop_loss/groups`."""
    premium_swing: Share = 0.10
    """A larger move in a total premium since the last run is a warning."""
    first_month: date = date(2010, 1, 1)
    """The first month that the Dagster UI offers."""
    schedule_day: int = Field(default=1, ge=1, le=31)
    """The day of each month on which the month just ended is rated."""
    schedule_time: str = Field(default="06:00", pattern=r"^([01]\d|2[0-3]):[0-5]\d$")
    """The time of day, in quotes."""
    timezone: Annotated[str, AfterValidator(_time_zone)] = "UTC"
    """The schedule's time zone, such as America/Chicago."""
    watch_seconds: int = Field(default=15, ge=1)
    """How often the sensor looks at the raw folder."""

    def limit(self, file: str) -> float:
        stem = PurePosixPath(file).with_suffix("").as_posix()
        return self.reject_limits.get(file, self.reject_limits.get(stem, self.reject_limit))
