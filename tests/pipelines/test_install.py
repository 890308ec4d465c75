import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT

UV = Path(sys.executable).with_name("uv")
FOLDERS = {"ratemill": "", "assets": "assets", "pipelines": "pipelines", "sql": "sql", "raw": "raw"}


def files(folder):
    found = (path for path in folder.rglob("*") if path.is_file() and "__pycache__" not in path.parts)
    return {path.relative_to(folder) for path in found}


@pytest.mark.skipif(not UV.exists(), reason="uv is not installed")
def test_a_wheel_holds_every_file_under_one_name_and_runs_outside_the_checkout(tiny, tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    for folder in FOLDERS:
        shutil.copytree(ROOT / folder, source / folder)
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    install = [UV, "pip", "install", "--quiet", "--python", sys.executable, "--no-deps", "--target", site]
    subprocess.run([*install, source], check=True)
    wanted = {place / path for folder, place in FOLDERS.items() for path in files(ROOT / folder)}
    assert files(site / "ratemill") == wanted

    def installed(*arguments):
        command = [sys.executable, site / "bin" / "ratemill", *arguments]
        subprocess.run(command, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(site)}, check=True)

    (site / "ratemill" / "raw" / "installed.txt").touch()
    installed("init", "project")
    assert (tmp_path / "project" / "raw" / "installed.txt").exists()
    installed("run")
    assert tiny.total() == 10_000
