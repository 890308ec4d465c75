"""`ratemill run`"""

from datetime import date, datetime
from pathlib import Path
from typing import Annotated

import typer

from ratemill.pipelines.options import Cluster, Out, Raw, require_project


def run(
    raw: Raw = Path("raw"),
    out: Out = Path("out"),
    as_of: Annotated[
        datetime | None,
        typer.Option(formats=["%Y-%m-%d"], metavar="DATE", help="As YYYY-MM-DD. Defaults to today."),
    ] = None,
    allow_findings: Annotated[
        bool, typer.Option("--allow-findings", help="Publish despite failed checks, and mark the run so.")
    ] = False,
    cluster: Cluster = None,
) -> None:
    """Read the manuals, run every step, and publish the warehouse and report."""
    if as_of and not 1900 <= as_of.year <= 2200:
        raise typer.BadParameter("the year must be from 1900 to 2200", param_hint="--as-of")
    require_project(raw)
    from ratemill.shards import connect

    with connect(cluster):
        from ratemill.engine.runner import Runner
        from ratemill.pipelines.execute import execute
        from ratemill.warehouse.layout import OutputFolder
        from ratemill.warehouse.loading import Request

        request = Request(as_of.date() if as_of else date.today(), allow_findings)
        execute(Runner(raw, OutputFolder(out), request, cluster))
