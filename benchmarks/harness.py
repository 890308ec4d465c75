"""Measure commands side by side, and print the figures as a Markdown table."""

import subprocess
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared"
"""Reference files that are not part of the project. A benchmark that lacks them says so and stops."""
SCRATCH = ROOT / "out" / "benchmarks"


@dataclass(frozen=True)
class Measured:
    seconds: float
    cpu_seconds: float
    peak_mb: float
    """Peak resident memory of the largest process."""
    stdout: str


# A process starts with the peak memory of the one that forked it, so a small one stands between.
_METER = """
import resource, subprocess, sys, time
start = time.perf_counter()
status = subprocess.call(sys.argv[1:])
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(f"\\n{time.perf_counter() - start} {usage.ru_utime + usage.ru_stime} {usage.ru_maxrss / 1024}", end="")
sys.exit(status)
"""


def measure(*command: object) -> Measured:
    """Run a command in a process of its own, from the project's root."""
    words = [*map(str, command)]
    done = subprocess.run(
        [sys.executable, "-S", "-c", _METER, *words], stdout=subprocess.PIPE, text=True, cwd=ROOT
    )
    stdout, _, figures = done.stdout.rpartition("\n")
    if done.returncode:
        raise RuntimeError(f"{' '.join(words)} failed:\n{stdout}")
    return Measured(*map(float, figures.split()), stdout)


def peer_python(name: str, *requirements: str) -> Path:
    """The interpreter of an environment that holds another tool, apart from ratemill's own."""
    folder, uv = Path(sys.prefix, "peers", name), Path(sys.executable).with_name("uv")
    python = folder / "bin" / "python"
    if not (folder / "ready").exists():
        subprocess.run([uv, "venv", "--quiet", "--clear", "--python", sys.executable, folder], check=True)
        subprocess.run([uv, "pip", "install", "--quiet", "--python", python, *requirements], check=True)
        (folder / "ready").touch()
    return python


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    for row in (header, ["---"] * len(header), *rows):
        print("|", " | ".join(map(str, row)), "|")
    print(flush=True)
