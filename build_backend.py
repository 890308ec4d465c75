"""setuptools, run on a clean copy that holds the code and the sample's unchanged files.

Nothing else can enter a wheel or an sdist: not a user's data in raw/, nor what an earlier build left behind.
"""

import shutil
import sys
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from setuptools import build_meta

from pipelines.sample import read_sample

ROOT = Path(__file__).resolve().parent
FILES = ("pyproject.toml", "README.md", "build_backend.py")
LINKED_FOLDERS = ("assets", "pipelines", "sql")
"""Top-level folders that install inside the package, where the checkout has a link to each."""

# An editable install copies no file.
build_editable = build_meta.build_editable
prepare_metadata_for_build_editable = build_meta.prepare_metadata_for_build_editable


def build_wheel(
    wheel_directory: str, config_settings: dict[str, Any] | None = None, metadata_directory: str | None = None
) -> str:
    target = Path(wheel_directory).resolve()
    with _in_clean_copy():
        return str(build_meta.build_wheel(str(target), config_settings))


def build_sdist(sdist_directory: str, config_settings: dict[str, Any] | None = None) -> str:
    target = Path(sdist_directory).resolve()
    with _in_clean_copy():
        return str(build_meta.build_sdist(str(target), config_settings))


@contextmanager
def _in_clean_copy() -> Iterator[None]:
    with TemporaryDirectory() as folder, chdir(folder):
        for name in FILES:
            shutil.copyfile(ROOT / name, name)
        Path("MANIFEST.in").write_text(f"include {' '.join(FILES)}\n", encoding="utf-8")
        for name in ("ratemill", *LINKED_FOLDERS):
            shutil.copytree(ROOT / name, name, ignore=_links)
        _copy_sample(Path("raw"))
        yield


def _links(folder: str, names: list[str]) -> tuple[str, ...]:
    return LINKED_FOLDERS if Path(folder) == ROOT / "ratemill" else ()


def _copy_sample(target: Path) -> None:
    target.mkdir()
    (target / "__init__.py").touch()
    sample = read_sample(ROOT / "raw")
    sample.write(target)
    for name in sample.left_out:
        print(f"warning: raw/{name} is changed or missing, so the package leaves it out", file=sys.stderr)
