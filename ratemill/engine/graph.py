"""The steps of a project, and which needs which."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

from ratemill import features
from ratemill.errors import RatemillError
from ratemill.feature import Feature, Step, StepContext
from ratemill.inputs import InputFolder, Settings, load_settings


@dataclass(frozen=True)
class Graph:
    steps: dict[str, Step]

    def needs(self, key: str) -> list[str]:
        return [each for each, other in self.steps.items() if each != key and self.steps[key].needs(other)]

    @property
    def shape(self) -> dict[str, list[str]]:
        return {key: self.needs(key) for key in self.steps}

    def settings_of(self, folder: str | None) -> list[type[Settings]]:
        """The settings of all the steps that read a folder. Its settings.yaml may hold the keys of any."""
        return [step.settings for step in self.steps.values() if step.folder == folder and step.settings]

    def input_folder(self, raw: Path, key: str) -> InputFolder[Settings]:
        step = self.steps[key]
        path = raw / (step.folder or "")
        if not (step.folder and step.settings):
            return InputFolder(path, Settings())
        return InputFolder(path, load_settings(path, step.settings, self.settings_of(step.folder)))


def project_graph(raw: Path) -> Graph:
    """The steps of every feature. Manuals and lines of business come from the raw folder.

    This never fails. A fault in the raw folder becomes a step that fails with it, so the rest still load.
    """
    found = [step for name, feature in features.registered().items() for step in _steps(name, feature, raw)]
    steps = {step.key: step for step in found}
    for key, count in Counter(step.key for step in found).items():
        if count > 1:
            fault = RatemillError(f"{count} folders in {raw} take the name {key}: rename all but one")
            steps[key] = replace(_failing(key, fault), outputs=steps[key].outputs)
    return Graph(steps)


def _steps(name: str, feature: Feature, raw: Path) -> Iterator[Step]:
    try:
        yield from feature.steps(raw) if callable(feature.steps) else feature.steps
    except Exception as error:
        yield _failing(f"{name}/unreadable", error)


def _failing(key: str, error: Exception) -> Step:
    return Step(key=key, description=f"Cannot be set up: {error}", compute=partial(_fail, error))


def _fail(error: Exception, context: StepContext[Any]) -> NoReturn:
    raise error
