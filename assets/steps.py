"""A feature's step as an asset."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import dagster as dg

from ratemill.assets.checks import Check
from ratemill.assets.metadata import declared, describe
from ratemill.engine.graph import Graph
from ratemill.engine.runner import Runner
from ratemill.errors import RatemillError

asset_key = dg.AssetKey.from_user_string


def step_asset(
    graph: Graph, name: str, months: dg.PartitionsDefinition, checks: Sequence[Check]
) -> dg.AssetsDefinition:
    step, key = graph.steps[name], asset_key(name)

    @dg.asset(
        key=key,
        deps=[*map(asset_key, graph.needs(name))],
        group_name=key.path[0],
        description=step.description,
        kinds=set(step.kinds),
        partitions_def=months,
        check_specs=[check.spec(key) for check in checks],
        metadata=declared(step),
    )
    def asset(ratemill: dg.ResourceParam[Runner]) -> Iterator[dg.MaterializeResult[Any]]:
        with reported(ratemill, name):
            stage = ratemill.run_step(name)
            results = [check.result(stage, ratemill) for check in checks]
            metadata: dict[str, Any] = {
                **describe(stage),
                "reused": name not in ratemill.seconds,
                "seconds": round(ratemill.seconds.get(name, 0.0), 2),
                "as of": str(ratemill.request.as_of),
            }
        yield dg.MaterializeResult(metadata=metadata, check_results=results)

    return asset


@contextmanager
def reported(runner: Runner, key: str) -> Iterator[None]:
    """Show a user's mistake as its message."""
    try:
        with runner.recording(key):
            yield
    except RatemillError as error:
        raise dg.Failure(str(error), allow_retries=False) from None
