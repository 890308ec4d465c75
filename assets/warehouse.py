"""The last asset: every step's tables in one DuckDB file, with its report."""

from collections.abc import Iterator
from typing import Any

import dagster as dg
import polars as pl

from ratemill import audit
from ratemill.assets.checks import PREMIUM_SWING
from ratemill.assets.metadata import column_schema, markdown
from ratemill.assets.steps import asset_key, reported
from ratemill.engine.graph import Graph
from ratemill.engine.release import CLOSING
from ratemill.engine.runner import Runner


def warehouse_asset(graph: Graph, months: dg.PartitionsDefinition) -> dg.AssetsDefinition:
    key = asset_key(CLOSING)

    @dg.asset(
        key=key,
        deps=[*map(asset_key, graph.steps)],
        group_name=key.path[0],
        description="Every result in one DuckDB file, with its report. Each is replaced in one step.",
        kinds={"duckdb", "html"},
        partitions_def=months,
        check_specs=[PREMIUM_SWING.spec(key)],
    )
    def warehouse(
        context: dg.AssetExecutionContext, ratemill: dg.ResourceParam[Runner]
    ) -> Iterator[dg.MaterializeResult[Any]]:
        with reported(ratemill, CLOSING):
            published = ratemill.publish(context.run.run_id)
        check = PREMIUM_SWING.result(published.closing, ratemill)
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
