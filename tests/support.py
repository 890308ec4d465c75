"""Places and helpers that many tests use."""

import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
RAW = ROOT / "raw"
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md")), *sorted(RAW.glob("**/*.md"))]
COMMAND = Path(sys.executable).with_name("ratemill")
AS_OF = "2013-12-31"


def shared(relative: str) -> Path:
    """Reference material that is not part of the project. The test is skipped where it is absent."""
    path = ROOT.parent / "shared" / relative
    if not path.exists():
        pytest.skip(f"the reference file ../shared/{relative} is absent")
    return path


def ratemill(*arguments, **options) -> subprocess.CompletedProcess:
    """Run the command in a process of its own."""
    command = [COMMAND, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, **options)
