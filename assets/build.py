"""Turn steps into Dagster assets."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import dagster as dg
import polars as pl

from ratemill import audit
from ratemill.assets.checks import check_results, check_specs
from ratemill.assets.metadata import column_schema, describe, markdown
from ratemill.engine.graph import Graph
from ratemill.engine.release import CLOSING
from ratemill.engine.runner import Runner
from ratemill.errors import RatemillError
from ratemill.feature import Step

_key = dg.AssetKey.from_user_string


def project_assets(graph: Graph, months: dg.PartitionsDefinition) -> list[dg.AssetsDefinition]:
    assets = [_asset(step, graph.needs(key), months) for key, step in graph.steps.items()]
    return [*assets, _warehouse(list(graph.steps), months)]


@contextmanager
def _reported(runner: Runner, key: str) -> Iterator[None]:
    """Show a user's mistake as its message."""
    try:
        with runner.recording(key):
            yield
    except RatemillError as error:
        raise dg.Failure(str(error), allow_retries=False) from None


def _asset(step: Step, needs: list[str], months: dg.PartitionsDefinition) -> dg.AssetsDefinition:
    key = _key(step.key)

    @dg.asset(
        key=key,
        deps=[*map(_key, needs)],
        group_name=key.path[0],
        description=step.description,
        kinds=set(step.kinds),
        partitions_def=months,
        check_specs=check_specs(key),
        metadata={"reads": ", ".join(step.reads)} if step.reads else None,
    )
    def asset(ratemill: dg.ResourceParam[Runner]) -> Iterator[dg.MaterializeResult[Any]]:
        with _reported(ratemill, step.key):
            stage = ratemill.run_step(step.key)
            checks = [*check_results(key, stage, ratemill)]
            effort = {
                "reused": step.key not in ratemill.seconds,
                "seconds": round(ratemill.seconds.get(step.key, 0.0), 2),
            }
            metadata = describe(stage) | effort | {"as of": str(ratemill.request.as_of)}
        yield dg.MaterializeResult(metadata=metadata, check_results=checks)

    return asset


def _warehouse(needs: list[str], months: dg.PartitionsDefinition) -> dg.AssetsDefinition:
    key = _key(CLOSING)
    swing = "No total premium has moved by more than the limit since the last run."

    @dg.asset(
        key=key,
        deps=[*map(_key, needs)],
        group_name=key.path[0],
        description="Every result in one DuckDB file, with its report. Each is replaced in one step.",
        kinds={"duckdb", "html"},
        partitions_def=months,
        check_specs=[dg.AssetCheckSpec("premium_swing", asset=key, description=swing)],
    )
    def warehouse(
        context: dg.AssetExecutionContext, ratemill: dg.ResourceParam[Runner]
    ) -> Iterator[dg.MaterializeResult[Any]]:
        with _reported(ratemill, CLOSING):
            published = ratemill.publish(context.run.run_id)
        swings = published.closing.fetch(audit.FINDINGS.name).filter(check_name="premium_swing")
        check = dg.AssetCheckResult(
            passed=swings.is_empty(),
            severity=dg.AssetCheckSeverity.WARN,
            metadata={"swings": markdown(swings.select("message"))},
        )
        metadata: dict[str, Any] = {
            "as of": str(ratemill.request.as_of),
            "is current": published.is_current,
            "warehouse": dg.MetadataValue.path(ratemill.output.warehouse.resolve()),
            "report": dg.MetadataValue.path(ratemill.output.report.resolve() / "index.html"),
            "summary": dg.MetadataValue.md("    " + published.summary.replace("\n", "\n    ")),
            "errors": published.errors,
            "warnings": published.warnings,
            "megabytes": round(ratemill.output.warehouse.stat().st_size / 1e6, 1),
            "dagster/row_count": sum(published.rows.values()),
            "dagster/table_name": audit.METRICS.name,
            "dagster/column_schema": column_schema(audit.METRICS),
            "preview": markdown(published.closing.fetch(audit.METRICS.name)),
            "tables": markdown(pl.DataFrame([*published.rows.items()], ["table", "rows"], orient="row")),
        }
        yield dg.MaterializeResult(metadata=metadata, check_results=[check])

    return warehouse
