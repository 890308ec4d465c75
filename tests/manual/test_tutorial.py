"""The tutorial in docs/writing-a-manual.md, run from the page's own blocks."""

import re
import shlex
from pathlib import Path

import duckdb
import pytest
from support import ROOT
from typer.testing import CliRunner

from ratemill.pipelines.cli import app

BLOCK = re.compile(r"(?:`(raw/\S+)`:\n\n)?^```(\w+)\n(.*?)^```", re.DOTALL | re.MULTILINE)
"""A fenced block, with the file that the sentence before it ends by naming."""


def test_the_tutorial_prints_what_the_page_shows_and_reaches_a_premium(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    page = (ROOT / "docs" / "writing-a-manual.md").read_text(encoding="utf-8")
    printed = ""
    for file, language, text in BLOCK.findall(page.partition("## A real filing")[0]):
        if file:
            Path(file).parent.mkdir(parents=True, exist_ok=True)
            Path(file).write_text(text, encoding="utf-8")
        elif language == "sh":
            for program, *arguments in map(shlex.split, text.splitlines()):
                result = CliRunner().invoke(app, arguments)
                assert (program, result.exit_code) == ("ratemill", 0), (result.output, result.exception)
                printed = result.stdout
        else:
            assert text in printed
    with duckdb.connect("out/warehouse.duckdb", read_only=True) as db:
        premiums = dict(db.sql("SELECT group_id, annual_premium FROM medical.rates").fetchall())
    assert premiums == pytest.approx({"BAKERY": 12 * 120 * 314.46, "GARAGE": 12 * 30 * 263 * 0.9 / (1 - 0.1)})
