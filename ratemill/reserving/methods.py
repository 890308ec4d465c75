"""Which triangles get which method, and one way to fit any of them."""

import re
from collections.abc import Collection, Iterator

from ratemill.reserving import development, health, open_claims
from ratemill.reserving.model import Estimate, Triangles
from ratemill.reserving.settings import (
    AnyMethod,
    BornhuetterFerguson,
    CapeCod,
    Completion,
    Development,
    Method,
    OpenClaims,
)


def fit(triangles: Triangles, method: AnyMethod) -> Estimate:
    match method:
        case Development():
            return development.chain_ladder(triangles, method)
        case BornhuetterFerguson():
            return development.bornhuetter_ferguson(triangles, method)
        case CapeCod():
            return development.cape_cod(triangles, method)
        case Completion():
            return health.from_lags(triangles, method)
        case OpenClaims():
            return open_claims.project(triangles, method)


def matching(pattern: str, names: Collection[str]) -> set[str]:
    """The names that a name or pattern stands for. Only `*` is special."""
    if "*" not in pattern:
        return {pattern} if pattern in names else set()
    shape = re.compile(".*".join(map(re.escape, re.split(r"\*+", pattern))))
    return set(filter(shape.fullmatch, names))


def scope(method: Method, names: Collection[str]) -> set[str]:
    if method.triangles is None:
        return set(names)
    return {name for pattern in method.triangles for name in matching(pattern, names)}


def assigned(
    methods: dict[str, AnyMethod], names: Collection[str], default_name: str, default: AnyMethod
) -> Iterator[tuple[str, AnyMethod, set[str]]]:
    """Each method with its triangles. The default goes to all for which its name is not defined anew."""
    redefined = scope(methods[default_name], names) if default_name in methods else set()
    for name, method, chosen in (
        (default_name, default, set(names) - redefined),
        *((name, method, scope(method, names)) for name, method in methods.items()),
    ):
        if chosen:
            yield name, method, chosen
