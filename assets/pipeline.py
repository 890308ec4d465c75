"""A project's assets, from its filings to its warehouse."""

import dagster as dg

from ratemill.assets.checks import FINDINGS, ROWS
from ratemill.assets.steps import step_asset
from ratemill.assets.warehouse import warehouse_asset
from ratemill.engine.graph import Graph


def project_assets(graph: Graph, months: dg.PartitionsDefinition) -> list[dg.AssetsDefinition]:
    # Each filing's PDF becomes a manual's tables, which must pass their checks and the filing's examples.
    manuals = {
        key: step_asset(graph, key, months, checks=[FINDINGS])
        for key in graph.steps
        if key.startswith("manuals/")
    }
    # Manuals and users' files become rates, studies, reserves and projections, with every row accounted for.
    results = [
        step_asset(graph, key, months, checks=[FINDINGS, ROWS]) for key in graph.steps if key not in manuals
    ]
    # All of them are published together, or none is.
    return [*manuals.values(), *results, warehouse_asset(graph, months)]
