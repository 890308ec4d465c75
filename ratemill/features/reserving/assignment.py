"""Which triangles get which method."""

import re
from collections.abc import Collection, Iterator
from typing import TypeVar

from ratemill.features.reserving.settings import Method

M = TypeVar("M", bound=Method)


def matching(pattern: str, names: Collection[str]) -> set[str]:
    """The names that a name or pattern stands for. Only `*` is special."""
    if "*" not in pattern:
        return {pattern} if pattern in names else set()
    wanted = re.compile(".*".join(map(re.escape, re.split(r"\*+", pattern))))
    return set(filter(wanted.fullmatch, names))


def _scope(method: Method, names: Collection[str]) -> set[str]:
    if method.triangles is None:
        return set(names)
    return {name for pattern in method.triangles for name in matching(pattern, names)}


def assigned(
    methods: dict[str, M], names: Collection[str], default_name: str, default: M
) -> Iterator[tuple[str, M, set[str]]]:
    """Each method with its triangles. The default goes to all for which its name is not defined anew."""
    redefined = _scope(methods[default_name], names) if default_name in methods else set()
    for name, method, chosen in (
        (default_name, default, set(names) - redefined),
        *((name, method, _scope(method, names)) for name, method in methods.items()),
    ):
        if chosen:
            yield name, method, chosen
