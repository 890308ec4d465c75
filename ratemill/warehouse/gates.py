"""The checks on a run as a whole: where its rows went, and how far its premiums moved."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from pathlib import Path, PurePosixPath
from typing import Annotated
from zoneinfo import ZoneInfo

import polars as pl
from pydantic import AfterValidator, Field

from ratemill import audit
from ratemill.inputs import load_yaml
from ratemill.outcome import Outcome, Tally
from ratemill.schema import Model
from ratemill.shares import Share
from ratemill.warehouse.staging import Stage


def _time_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (KeyError, OSError):
        raise ValueError("not a time zone, such as America/Chicago") from None
    return name


class RunSettings(Model):
    """`raw/settings.yaml`."""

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


def run_settings(raw: Path) -> RunSettings:
    path = raw / "settings.yaml"
    return load_yaml(path, RunSettings) if path.exists() else RunSettings()


def row_faults(tallies: Iterable[Tally], settings: RunSettings) -> Iterator[dict[str, str]]:
    """An error finding for each file whose rows do not add up, or that has too many rejects."""
    for tally in tallies:
        where = {"severity": "error", "table_name": tally.file}
        if not tally.balances:
            message = f"{tally.rows_in:,} rows read, but {tally.used:,} used and {tally.rejected:,} rejected"
            yield where | {"check_name": "rows_add_up", "message": message}
        counted, limit = tally.rejected - tally.contained, settings.limit(tally.file)
        if tally.rows_in and (share := counted / tally.rows_in) > limit:
            message = (
                f"{counted:,} of {tally.rows_in:,} rows rejected ({share:.1%}), above the limit of "
                f"{limit * 100:g}%: correct the rows, or raise reject_limit in the raw folder's settings.yaml"
            )
            yield where | {"check_name": "reject_limit", "message": message}


def swings(
    before: Mapping[tuple[str, str], float], now: Mapping[tuple[str, str], float], settings: RunSettings
) -> Iterator[dict[str, str]]:
    """A warning for each total premium that has moved too far, or gone, since the last run."""
    for (step, name), old in before.items():
        new = now.get((step, name), 0.0)
        if name.endswith("premium") and old and abs(move := new / old - 1) > settings.premium_swing:
            message = f"{name} moved {move:+.1%} since the last run, from ${old:,.0f} to ${new:,.0f}"
            yield {
                "severity": "warning",
                "table_name": step,
                "check_name": "premium_swing",
                "message": message,
            }


def closing(
    stages: Mapping[str, Stage], settings: RunSettings, before: Mapping[tuple[str, str], float]
) -> Outcome:
    """The audit rows of the run itself. `before` holds the last run's metrics, by step and name."""
    outcome = Outcome()
    for table in (audit.FINDINGS, audit.REJECTS, audit.EXAMPLES):
        outcome.add(table, table.empty())
    tallies = [(key, tally) for key, stage in stages.items() for tally in stage.manifest.tallies]
    counts = [{"step": key, **tally.model_dump(exclude={"contained"})} for key, tally in tallies]
    outcome.add(audit.FILES, pl.DataFrame(counts, schema=audit.FILES.dtypes))
    now = {
        (key, name): value for key, stage in stages.items() for name, value in stage.manifest.metrics.items()
    }
    metrics: Sequence[tuple[object, ...]] = [(*key, value) for key, value in now.items()]
    outcome.add(audit.METRICS, pl.DataFrame(metrics, schema=audit.METRICS.dtypes, orient="row"))
    faults = [
        *row_faults(dict.fromkeys(tally for _, tally in tallies), settings),
        *swings(before, now, settings),
    ]
    outcome.add(audit.FINDINGS, pl.DataFrame(faults, schema=audit.FINDINGS.dtypes))
    return outcome
