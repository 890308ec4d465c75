"""`ratemill ui`"""

from pathlib import Path
from typing import Annotated

import typer

from ratemill.pipelines.options import Cluster, Out, Raw, require_project


def ui(
    raw: Raw = Path("raw"),
    out: Out = Path("out"),
    port: Annotated[int, typer.Option(min=1, max=65535, help="Port on 127.0.0.1.")] = 3000,
    cluster: Cluster = None,
) -> None:
    """Start the Dagster UI on loopback, with the monthly schedule and the sensor."""
    require_project(raw)
    from ratemill.pipelines.server import serve
    from ratemill.warehouse.layout import OutputFolder

    serve(raw, OutputFolder(out), port, cluster)
