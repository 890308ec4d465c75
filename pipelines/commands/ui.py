"""`ratemill ui`"""

import os
import subprocess
import sys
from pathlib import Path
from typing import Annotated

import typer


def ui(
    raw: Annotated[Path, typer.Option(help="Folder of manuals and inputs.")] = Path("raw"),
    out: Annotated[Path, typer.Option(help="Folder for the warehouse and report.")] = Path("out"),
    port: Annotated[int, typer.Option(help="Port on 127.0.0.1.")] = 3000,
) -> None:
    """Open the Dagster UI on loopback."""
    home = out.resolve() / ".work" / "dagster"
    home.mkdir(parents=True, exist_ok=True)
    (home / "dagster.yaml").write_text("telemetry: {enabled: false}\n")
    places = {
        "RATEMILL_RAW": str(raw.resolve()),
        "RATEMILL_OUT": str(out.resolve()),
        "DAGSTER_HOME": str(home),
    }
    command = [
        sys.executable,
        "-m",
        "dagster",
        "dev",
        "-m",
        "ratemill.pipelines.definitions",
        "-p",
        str(port),
    ]
    raise typer.Exit(subprocess.call(command, env=os.environ | places))
