"""Options that several commands take."""

from pathlib import Path
from typing import Annotated

import typer

from ratemill.errors import RatemillError

Raw = Annotated[Path, typer.Option(help="Folder of manuals and inputs.")]
Out = Annotated[Path, typer.Option(help="Folder for the warehouse and report.", file_okay=False)]


def require_project(raw: Path) -> None:
    if not raw.is_dir():
        raise RatemillError(f"{raw} is not a folder: start a project with `ratemill init DIR`")
