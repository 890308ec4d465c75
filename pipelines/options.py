"""Options that several commands take."""

from pathlib import Path
from typing import Annotated

import typer

from ratemill.errors import RatemillError

Raw = Annotated[Path, typer.Option(help="Folder of manuals and inputs.")]
Out = Annotated[Path, typer.Option(help="Folder for the warehouse and report.", file_okay=False)]
Cluster = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler to run on, or `local`.")
]


def require_project(raw: Path) -> None:
    """Refuse a mistaken `--raw`, which would otherwise publish an empty warehouse over a good one."""
    if not raw.is_dir() or not any(path.is_dir() for path in raw.iterdir()):
        raise RatemillError(f"{raw} holds no manuals or inputs: start a project with `ratemill init DIR`")
