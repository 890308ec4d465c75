"""The steps of a project, and which needs which."""

import importlib
import pkgutil
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import partial
from pathlib import Path
from typing import NoReturn

from ratemill.assets import steps as step_modules
from ratemill.assets.step import Run, Step
from ratemill.errors import RatemillError


@dataclass(frozen=True)
class Graph:
    steps: dict[str, Step]

    def needs(self, key: str) -> list[str]:
        patterns = self.steps[key].needs
        return [each for each in self.steps if each != key and any(fnmatchcase(each, p) for p in patterns)]

    @property
    def shape(self) -> dict[str, list[str]]:
        return {key: self.needs(key) for key in self.steps}


def project_graph(raw: Path) -> Graph:
    """The steps of every module in `steps/`. Manuals and lines of business come from the raw folder.

    This never fails. A fault in the raw folder becomes a step that fails with it, so the rest still load.
    """
    found = [
        step for module in pkgutil.iter_modules(step_modules.__path__) for step in _steps(module.name, raw)
    ]
    steps = {step.key: step for step in found}
    for key, count in Counter(step.key for step in found).items():
        if count > 1:
            fault = RatemillError(f"{count} folders in {raw} take the name {key}: rename all but one")
            steps[key] = _failing(key, fault)
    return Graph(steps)


def _steps(module: str, raw: Path) -> Iterator[Step]:
    steps = importlib.import_module(f"{step_modules.__name__}.{module}").steps
    try:
        yield from steps(raw)
    except Exception as error:
        yield _failing(f"{module}/unreadable", error)


def _failing(key: str, error: Exception) -> Step:
    return Step(key=key, description=f"Cannot be set up: {error}", compute=partial(_fail, error))


def _fail(error: Exception, run: Run) -> NoReturn:
    raise error
