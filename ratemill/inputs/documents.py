"""YAML files, read safely into declared models."""

from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import BaseModel, ValidationError

from ratemill.errors import InputError, RatemillError

M = TypeVar("M", bound=BaseModel)


def read_yaml(path: Path, error: type[RatemillError] = InputError) -> Any:
    try:
        return yaml.safe_load(path.read_bytes())
    except (OSError, yaml.YAMLError) as cause:
        raise error(f"{path}: {cause}") from cause


def validate(data: Any, model: type[M], path: Path, error: type[RatemillError] = InputError) -> M:
    try:
        return model.model_validate({} if data is None else data)
    except ValidationError as cause:
        faults = (f"{path}: {'.'.join(map(str, fault['loc']))}: {fault['msg']}" for fault in cause.errors())
        raise error("\n".join(faults)) from cause


def load_yaml(path: Path, model: type[M], error: type[RatemillError] = InputError) -> M:
    return validate(read_yaml(path, error), model, path, error)
