"""The `settings.yaml` that any input folder may hold."""

from datetime import date
from pathlib import Path
from typing import TypeVar

from ratemill.inputs.documents import load_yaml
from ratemill.schema import Model


class Settings(Model):
    """What every folder's settings may say. A folder with more to say subclasses this."""

    valuation_date: date | None = None
    """Defaults to the run's as-of date."""


S = TypeVar("S", bound=Settings)


def load_settings(folder: Path, model: type[S]) -> S:
    path = folder / "settings.yaml"
    return load_yaml(path, model) if path.exists() else model()
