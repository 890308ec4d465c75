"""What the package declares, what enters a wheel or an sdist, and what `ratemill init` copies."""

import ast
import os
import re
import shutil
import subprocess
import sys
import tarfile
import tomllib
import zipfile
from importlib.metadata import packages_distributions
from pathlib import Path
from types import SimpleNamespace

import pytest
from support import RAW, ROOT
from typer.testing import CliRunner

from ratemill.pipelines.cli import app
from ratemill.pipelines.commands import init
from ratemill.pipelines.sample import listed, read_sample, staged

UV = Path(sys.executable).with_name("uv")
USERS_ENVIRONMENT = dict(os.environ)  # before the tests move the cache folder, where uv keeps setuptools
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = PROJECT["optional-dependencies"]
RUNTIME = [*PROJECT["dependencies"], *EXTRAS["ocr"], *EXTRAS["cluster"]]
RUN_AS_PROGRAMS = {"dagster-webserver", "ocrmypdf"}
CODE = {"ratemill": "", "assets": "assets/", "pipelines": "pipelines/", "sql": "sql/"}
"""Each folder of code, and its place in the package."""

PRIVATE = b"# claimant " + b"M123"
NEW_FILES = [
    "claims/lines/2024-01.csv",
    "mine.py",
    "life/mine.yaml",
    "claims/__init__.py",
    "mine",
    "life/mine.json",
]
SAVED_OVER = ["disability/README.md", "disability/claims.csv"]
LEFT_BY_A_BUILD = ["build/lib/ratemill/raw/old_claims.csv", "build/lib/ratemill/deleted_module.py"]
REWRITE = (
    "If you meant to change the sample, `git add` the change and run `make sample-list`. "
    "Keep your own data out of Git."
)
needs_git = pytest.mark.skipif(
    not (shutil.which("git") and (ROOT / ".git").exists()), reason="this is not a Git checkout"
)


def files(folder):
    found = (path for path in folder.rglob("*") if path.is_file() and "__pycache__" not in path.parts)
    return {path.relative_to(folder).as_posix() for path in found}


def plant(folder, names):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(PRIVATE)


def distribution(requirement):
    return re.sub(r"[_.]", "-", re.match(r"[\w.-]+", requirement)[0]).lower()


def imported(*folders):
    """The distributions that the code in these folders imports, at any depth of a file."""
    modules = set()
    for path in (path for folder in folders for path in (ROOT / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                modules |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                modules.add(node.module)
    outside = {name.partition(".")[0] for name in modules} - sys.stdlib_module_names - {"ratemill"}
    providers = packages_distributions()
    return {distribution(providers.get(name, [name])[0]) for name in outside}


def test_the_package_declares_what_it_imports_and_nothing_else():
    assert imported(*CODE) | RUN_AS_PROGRAMS == set(map(distribution, RUNTIME))


def test_every_requirement_has_a_lower_and_an_upper_bound():
    assert [each for each in [*RUNTIME, *EXTRAS["dev"]] if not re.search(r">=[\d.]+,<[\d.]+$", each)] == []


def test_every_listed_file_of_the_sample_is_unchanged():
    assert read_sample(RAW).left_out == [], REWRITE


@needs_git
def test_every_file_that_git_has_in_raw_is_listed():
    assert listed() == staged(RAW), REWRITE


@needs_git
def test_rewriting_the_list_takes_in_no_data_that_was_not_added_to_git(tmp_path):
    (tmp_path / "claims.csv").write_bytes(b"abc")
    for command in (["init", "--quiet"], ["add", "claims.csv"]):
        subprocess.run(["git", *command], cwd=tmp_path, check=True)
    plant(tmp_path, ["claims.csv", "lives.csv"])
    sha256_of_abc = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"  # FIPS 180-2
    assert staged(tmp_path) == {"claims.csv": sha256_of_abc}


def test_a_checkout_with_windows_line_endings_still_holds_the_whole_sample(tmp_path):
    raw = shutil.copytree(RAW, tmp_path / "raw")
    for path in (raw / name for name in listed() if not name.endswith(".pdf")):
        path.write_bytes(re.sub(rb"\r?\n", b"\r\n", path.read_bytes()))
    assert read_sample(raw).left_out == []


def run_init(folder):
    return CliRunner().invoke(app, ["init", str(folder)])


def test_init_copies_the_sample_and_never_overwrites(tmp_path):
    result = run_init(tmp_path)
    assert (result.exit_code, result.stderr) == (0, "")
    assert files(tmp_path / "raw") == set(listed())
    assert all((tmp_path / "raw" / name).read_bytes() == (RAW / name).read_bytes() for name in listed())
    assert not [*tmp_path.rglob("*.py")]
    assert "already holds files" in str(run_init(tmp_path).exception)


def test_init_from_a_checkout_copies_no_users_data_and_names_what_it_left_out(tmp_path, monkeypatch):
    raw = shutil.copytree(RAW, tmp_path / "checkout")
    plant(raw, [*NEW_FILES, *SAVED_OVER])
    (raw / "life/lives.csv").unlink()
    monkeypatch.setattr(init, "files", lambda package: raw)
    result = run_init(tmp_path)
    assert result.exit_code == 0
    assert re.findall(r"^  raw/(.+)", result.stderr, re.M) == [*SAVED_OVER, "life/lives.csv"]
    assert files(tmp_path / "raw") == set(listed()) - {*SAVED_OVER, "life/lives.csv"}


def test_init_without_any_of_the_sample_is_an_error(tmp_path, monkeypatch):
    monkeypatch.setattr(init, "files", lambda package: tmp_path)
    assert "none of the sample" in str(run_init(tmp_path / "project").exception)


def uv(*arguments):
    command = [UV, *arguments, "--python", sys.executable]
    result = subprocess.run(command, env=USERS_ENVIRONMENT, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return result.stderr


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """A wheel and an sdist of a checkout that holds a user's data, and what an earlier build left."""
    source, dist = tmp_path_factory.mktemp("source"), tmp_path_factory.mktemp("dist")
    for folder in [*CODE, "raw"]:
        shutil.copytree(ROOT / folder, source / folder, symlinks=True)
    for name in ("pyproject.toml", "README.md", "build_backend.py"):
        shutil.copy(ROOT / name, source)
    plant(source / "raw", [*NEW_FILES, *SAVED_OVER, "__init__.py"])
    plant(source, [*LEFT_BY_A_BUILD, "ratemill.egg-info/claims.csv"])
    (source / "ratemill.egg-info/SOURCES.txt").write_text("\n".join(f"raw/{name}" for name in NEW_FILES))
    log = uv("build", "--sdist", "--wheel", "--out-dir", dist, source)
    [wheel], [sdist] = dist.glob("*.whl"), dist.glob("*.tar.gz")
    return SimpleNamespace(source=source, wheel=wheel, sdist=sdist, log=log)


def package_files():
    """The code, and the sample less the files that were saved over."""
    code = {place + name for folder, place in CODE.items() for name in files(ROOT / folder)} - set(CODE)
    return code | {f"raw/{name}" for name in ["__init__.py", *listed()] if name not in SAVED_OVER}


def test_a_wheel_holds_the_code_and_the_unchanged_sample_under_one_name(built):
    with zipfile.ZipFile(built.wheel) as wheel:
        assert [name for name in wheel.namelist() if PRIVATE in wheel.read(name)] == []
        held = {name for name in wheel.namelist() if ".dist-info/" not in name}
    assert held == {f"ratemill/{name}" for name in package_files()}


def test_an_sdist_holds_neither_a_users_data_nor_the_names_of_their_files(built):
    with tarfile.open(built.sdist) as sdist:
        held = {each.name: sdist.extractfile(each).read() for each in sdist if each.isfile()}
    assert [name for name, content in held.items() if PRIVATE in content or b"raw/mine" in content] == []


def test_the_build_warns_of_each_file_that_it_leaves_out(built):
    assert set(re.findall(r"warning: raw/(\S+) is changed", built.log)) == set(SAVED_OVER)


def test_a_checkout_with_a_users_data_can_be_installed_as_editable(built, tmp_path):
    uv("pip", "install", "--no-deps", "--target", tmp_path, "--editable", built.source)
    assert (tmp_path / "bin" / "ratemill").exists()


@pytest.mark.long
def test_an_sdist_installs_whole_and_runs_outside_the_checkout(built, tiny, tmp_path):
    site = tmp_path / "site"
    uv("pip", "install", "--no-deps", "--target", site, built.sdist)
    assert files(site / "ratemill") == package_files()

    def installed(*arguments):
        command = [sys.executable, site / "bin" / "ratemill", *arguments]
        environment = os.environ | {"PYTHONPATH": str(site)}
        return subprocess.run(command, cwd=tmp_path, env=environment, check=True, capture_output=True)

    assert b"raw/disability/claims.csv" in installed("init", "project").stderr
    assert files(tmp_path / "project" / "raw") == set(listed()) - set(SAVED_OVER)
    installed("run")
    assert tiny.total() == 10_000
