"""`ratemill init`"""

import shlex
import sys
from importlib.resources import files
from pathlib import Path
from typing import Annotated

import typer

from ratemill.errors import RatemillError
from ratemill.pipelines.sample import read_sample


def init(folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to start the project.")]) -> None:
    """Copy the sample project to DIR/raw."""
    raw = folder / "raw"
    if raw.exists() and any(raw.iterdir()):
        raise RatemillError(f"{raw} already holds files: choose another folder")
    sample = read_sample(Path(str(files("ratemill.raw"))))
    if not sample.files:
        raise RatemillError("this installation holds none of the sample: install from an unchanged checkout")
    sample.write(raw)
    if sample.left_out:
        print(
            "warning: these files of the sample were left out, because they are changed or missing in the "
            "checkout that ratemill was installed from:",
            *(f"  raw/{name}" for name in sample.left_out),
            "The sample may not run without them. To get them, install from an unchanged checkout.",
            sep="\n",
            file=sys.stderr,
        )
    print(f"Copied the sample project to {raw}. Next: cd {shlex.quote(str(folder))} && ratemill run")
