"""`ratemill init`"""

import shlex
import shutil
from importlib.resources import files
from pathlib import Path
from typing import Annotated

import typer

from ratemill.errors import RatemillError


def init(folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to start the project.")]) -> None:
    """Copy the sample project to DIR/raw."""
    raw = folder / "raw"
    if raw.exists() and any(raw.iterdir()):
        raise RatemillError(f"{raw} already holds files: choose another folder")
    ignored = shutil.ignore_patterns("__init__.py", "__pycache__")
    shutil.copytree(
        str(files("ratemill.raw")), raw, ignore=ignored, dirs_exist_ok=True, copy_function=shutil.copyfile
    )
    print(f"Copied the sample project to {raw}. Next: cd {shlex.quote(str(folder))} && ratemill run")
