"""What to say of a key that a YAML file may not have where it stands."""

from collections.abc import Iterator, Sequence
from typing import Any

from ratemill import formatting as fmt
from ratemill.errors import suggestion

Schema = dict[str, Any]
_MOST_LISTED = 16


def unknown_key(root: Schema, data: Any, path: Sequence[str]) -> str:
    """Offers the level where the key belongs, or else the keys of its own level, the closest first.

    `root` is the file's JSON schema, and `path` leads through its `data` to the key.
    """
    *parents, key = path
    levels = [_objects(root, root)]
    for part in parents:
        data = (
            data[int(part)]
            if isinstance(data, list)
            else {str(name): each for name, each in data.items()}.get(part, {})
        )
        levels.append([inner for each in levels[-1] for inner in _inside(each, part, root)])
    # Of the kinds of entry that may stand here, those that know most of its other keys.
    fits = [len(each.get("properties", {}).keys() & data) for each in levels[-1]]
    own = [each for each, fit in zip(levels[-1], fits, strict=True) if fit == max(fits)]
    known, start = [name for name in _keys(own) if name != key], f"unknown key '{key}'"
    if below := [
        name for name in known if key in _keys([inner for each in own for inner in _inside(each, name, root)])
    ]:
        return f"{start} here: it belongs under " + " or ".join(f"`{name}`" for name in below)
    for depth in reversed(range(len(parents))):
        if key in _keys(levels[depth]):
            return f"{start} here: it belongs further out, beside `{parents[depth]}`"
    return f"{start}{suggestion(key, known) or '.'} The keys here are {fmt.first_few(known, _MOST_LISTED)}"


def _keys(schemas: Sequence[Schema]) -> list[str]:
    return [*dict.fromkeys(name for each in schemas for name in each.get("properties", ()))]


def _inside(schema: Schema, part: str, root: Schema) -> Iterator[Schema]:
    """What may stand under one key of a mapping, or at one place of a list."""
    options = [schema.get("properties", {}).get(part)]
    if options == [None]:
        options = [*schema.get("patternProperties", {}).values(), schema.get("additionalProperties")]
        options += [schema.get("items")] * part.isdigit()
    return (inner for each in options if isinstance(each, dict) for inner in _objects(each, root))


def _objects(schema: Schema, root: Schema) -> list[Schema]:
    """A schema's alternatives, with references followed."""
    if "$ref" in schema:
        return _objects(root["$defs"][schema["$ref"].rpartition("/")[2]], root)
    options = [*schema.get("anyOf", ()), *schema.get("oneOf", ())]
    return [inner for each in options for inner in _objects(each, root)] or [schema]
