"""YAML files, read within limits into declared models. Every mistake is named with its line."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from ratemill import formatting as fmt
from ratemill.errors import InputError, RatemillError, suggestion
from ratemill.inputs import limits
from ratemill.inputs.formats.encoding import encoding_of
from ratemill.inputs.unknown_keys import unknown_key

M = TypeVar("M", bound=BaseModel)
_TAG = "tag:yaml.org,2002:"
_BASE: Any = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_REMEDIES = {
    "scanning an alias": "Put text that starts with * in quotes",
    "unknown escape": "Put text that holds a backslash in single quotes",
    "parsing a flow": "Close each { and [, and put text that holds : , [ ] { or } in quotes",
    "mapping values are not allowed": "Line up the indents, and put text that holds a colon in quotes",
    "parsing a block": "Line up the indents of the entries at each level",
    "cannot start any token": "Indent with spaces, not tabs, and put text that starts with a sign in quotes",
}
"""By the parser's own words."""
_PLAIN = {
    "tuple_type": "give a list, in [ ] or as lines that start with a dash",
    "list_type": "give a list, in [ ] or as lines that start with a dash",
    "dict_type": "give keys with their values, as {key: value}",
    "model_type": "give keys with their values, as {key: value}",
    "invalid_key": "this is no key: inside { }, put a value that holds a comma in quotes",
}
"""By the type of pydantic's error, where its own words are a programmer's."""
_NAME = "^[a-z][a-z0-9_]*$"


class _Loader(_BASE):  # type: ignore[misc]
    """Safe YAML without its traps: a repeated key is an error, and 0811 or 12:15 stays text."""

    def construct_document(self, node: yaml.Node) -> Any:
        _refuse_repeats(node, set())
        return super().construct_document(node)

    def construct_yaml_int(self, node: yaml.ScalarNode) -> Any:
        return node.value if re.match(r"[-+]?0\d|.*:", node.value) else super().construct_yaml_int(node)

    def construct_yaml_timestamp(self, node: yaml.ScalarNode) -> Any:
        try:
            return super().construct_yaml_timestamp(node)
        except ValueError:
            raise _fault(f"{node.value} is not a date", node.start_mark) from None


_Loader.add_constructor(_TAG + "int", _Loader.construct_yaml_int)
_Loader.add_constructor(_TAG + "timestamp", _Loader.construct_yaml_timestamp)


def _fault(problem: str, mark: Any) -> yaml.MarkedYAMLError:
    return yaml.MarkedYAMLError(problem=problem, problem_mark=mark)


def _refuse_repeats(node: yaml.Node, seen: set[int]) -> None:
    if id(node) in seen or isinstance(node, yaml.ScalarNode):
        return
    seen.add(id(node))
    keys = set()
    for item in node.value:
        key, value = item if isinstance(node, yaml.MappingNode) else (None, item)
        if isinstance(key, yaml.ScalarNode) and key.value != "<<":
            if key.value in keys:
                raise _fault(f"the key '{key.value}' is given twice", key.start_mark)
            keys.add(key.value)
        _refuse_repeats(value, seen)


def _check_limits(text: str) -> None:
    """Count depth and values from the parser's events, so that nothing is built or expanded first."""
    anchors: dict[str | None, tuple[int, int]] = {}
    opened: list[list[Any]] = []  # anchor, values before it, and the greatest depth inside it
    count = 0
    for event in yaml.parse(text, _Loader):
        size, depth = 1, len(opened)
        if isinstance(event, yaml.CollectionStartEvent):
            opened.append([event.anchor, count, depth])
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, before, deepest = opened.pop()
            anchors[anchor], size, depth = (count - before, deepest - len(opened)), 0, deepest
        elif isinstance(event, yaml.AliasEvent):
            if any(event.anchor == each[0] for each in opened):
                raise _fault(f"the alias *{event.anchor} stands inside itself", event.start_mark)
            size, height = anchors.get(event.anchor, (1, 0))
            depth += height
        count += size
        if opened:
            opened[-1][2] = max(opened[-1][2], depth)
        if depth > limits.YAML_DEPTH:
            raise _fault(f"nesting is past the limit of {limits.YAML_DEPTH} levels", event.start_mark)
        if count > limits.YAML_NODES:
            problem = f"past the limit of {fmt.number(limits.YAML_NODES)} values, with aliases expanded"
            raise _fault(problem, event.start_mark)


def _text(path: Path) -> str:
    return path.read_bytes().decode(encoding_of(path)).removeprefix("\ufeff")


def read_yaml(path: Path, error: type[RatemillError] = InputError) -> Any:
    try:
        limits.check_size(path, str(path), ".yaml", error)
        text = _text(path)
        _check_limits(text)
        return yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as cause:
        line = f" line {cause.problem_mark.line + 1}" if cause.problem_mark else ""
        began = f" ({cause.context} from line {cause.context_mark.line + 1})" if cause.context_mark else ""
        said = f"{cause.problem}{began}"
        remedy = next((f". {remedy}" for words, remedy in _REMEDIES.items() if words in said), "")
        raise error(f"{path}{line}: {said}{remedy}") from cause
    except OSError as cause:
        raise error(f"{path}: {cause.strerror}") from cause
    except (ValueError, yaml.YAMLError) as cause:
        raise error(f"{path}: not YAML text: {cause}") from cause


def line_of(path: Path, location: Sequence[str | int]) -> int:
    """The line of a file, already read once, on which a path of keys and list positions ends."""
    return _locate(path, location)[0]


def _locate(path: Path, location: Sequence[str | int]) -> tuple[int, list[str]]:
    """The line, and those parts of the location that the file holds. Others name a model's variants."""
    node, line, found = yaml.compose(_text(path), _Loader) if path.is_file() else None, 0, []
    parts = [*map(str, location)]
    for at, part in enumerate(parts):
        # A variant may be named after a key of its own, as a roll-up is after `over`.
        following = parts[at + 1 : at + 2]
        if at and parts[at - 1].isdigit() and any([name] == following for name, _, _ in _children(node)):
            continue
        for name, holder, child in _children(node):
            if name == part:
                node, line = child, holder.start_mark.line
                found.append(part)
                break
    return line + 1, found


def _children(node: Any) -> Iterator[tuple[str, yaml.Node, yaml.Node]]:
    if isinstance(node, yaml.SequenceNode):
        yield from ((str(place), child, child) for place, child in enumerate(node.value))
    elif isinstance(node, yaml.MappingNode):
        yield from ((key.value, key, child) for key, child in node.value)
        for key, merged in node.value:
            if key.value == "<<":
                yield from _children(merged)


def validate(data: Any, model: type[M], path: Path, error: type[RatemillError] = InputError) -> M:
    try:
        return model.model_validate({} if data is None else data)
    except ValidationError as cause:
        faults = dict.fromkeys(_worded(fault, model, data, path) for fault in cause.errors()[:20])
        raise error("\n".join(faults)) from cause


def _worded(fault: ErrorDetails, model: type[BaseModel], data: Any, path: Path) -> str:
    line, keys = _locate(path, fault["loc"])
    last = str(fault["loc"][-1]) if fault["loc"] else ""
    message = _PLAIN.get(fault["type"]) or fault["msg"].removeprefix("Value error, ")
    if fault["type"] == "extra_forbidden":
        message = unknown_key(model.model_json_schema(), data, keys if keys[-1:] == [last] else [last])
    elif fault.get("ctx", {}).get("pattern") == _NAME:
        message = "a name has lower-case letters, digits and _, and starts with a letter"
    elif fault["type"] == "missing":
        message = f"'{last}' is missing"
    elif fault["type"] == "literal_error":
        message += suggestion(str(fault["input"]), re.findall(r"'([^']+)'", message))
    return f"{path} line {line}: {'.'.join(keys) + ': ' if keys else ''}{message}"


def load_yaml(path: Path, model: type[M], error: type[RatemillError] = InputError) -> M:
    return validate(read_yaml(path, error), model, path, error)
