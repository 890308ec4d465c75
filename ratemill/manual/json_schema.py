"""JSON Schemas of a manual's files, for editors. Run this module to write them again."""

import json
from pathlib import Path
from typing import Any

from pydantic.json_schema import GenerateJsonSchema

from ratemill.manual.errata import Errata
from ratemill.manual.spec import ManualSpec, Sections
from ratemill.shares import as_fraction

FOLDER = Path(__file__).with_name("schemas")
MODELS = {"manual": ManualSpec, "included": Sections, "errata": Errata}
_PERCENTAGE = r"^[-+]?[0-9.]+ ?%$"


class _ForYaml(GenerateJsonSchema):
    """As the loader reads YAML: a number may be text, `5%` a rate, and the first variant that fits wins."""

    def str_schema(self, schema: Any) -> dict[str, Any]:
        found = super().str_schema(schema)
        return found if "pattern" in found else found | {"type": ["string", "number", "boolean"]}

    def function_before_schema(self, schema: Any) -> dict[str, Any]:
        found = super().function_before_schema(schema)
        if schema["function"]["function"] is as_fraction:
            return found | {"type": ["number", "string"], "pattern": _PERCENTAGE}
        return found

    def tagged_union_schema(self, schema: Any) -> dict[str, Any]:
        return {"anyOf": super().tagged_union_schema(schema)["oneOf"]}

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def schema_text(name: str) -> str:
    schema = MODELS[name].model_json_schema(schema_generator=_ForYaml)  # type: ignore[attr-defined]
    if name == "manual":  # an amendment inherits the fields that are required
        schema["anyOf"] = [{"required": schema.pop("required")}, {"required": ["amends"]}]
    return json.dumps({"$schema": _ForYaml.schema_dialect, **schema}, separators=(",", ":")) + "\n"


def schema_path(name: str) -> Path:
    return FOLDER / f"{name}.schema.json"


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for each in MODELS:
        schema_path(each).write_text(schema_text(each), encoding="utf-8")
