"""What docs/python-api.md promises keeps its names and parameters. A release may add to them."""

import inspect
from pkgutil import resolve_name

import pytest
import typer.main

from ratemill.pipelines.cli import app

CALLS = {
    "ratemill:Rating": "rates, lines, rejects, warnings",
    "ratemill:load_manual": "folder, *, allow_findings=False",
    "ratemill:rate": "manual, rows, *, worksheet=None, **others",
    "ratemill.pdf:Box": "x0, top, x1, bottom",
    "ratemill.pdf:Cell": "text='', box=None, span=1, ocr=False",
    "ratemill.pdf:Document": "pages",
    "ratemill.pdf:Page": "number, blocks, unreadable=None",
    "ratemill.pdf:Table": "page, rows, header_rows",
    "ratemill.pdf:Text": "text, box",
    "ratemill.pdf:read": "path, *, pages=None, cache=None, ocr=False",
    "ratemill.pdf:read_pages": "path, *, pages=None, ocr=False",
    "ratemill.studies:study_census": "census, study, end, bases=(), standard=None, shards=None",
    "ratemill.studies:study_disability": "folder, manuals, as_of, shards",
    "ratemill.studies:study_general": "folder, manuals, as_of, shards",
    "ratemill.studies:study_life": "folder, manuals, as_of, shards",
    "ratemill.studies:study_ltd_grouped": "folder, manuals, as_of, shards=None",
    "ratemill.reserving:reserve": "folder, as_of, settings=None",
    "ratemill.pipelines.deployment:definitions": "raw, out, *, cluster=None, webserver=None",
}
FIELDS = {
    "ratemill.studies:GeneralStudy": "file target calendar period by weight start end expected",
    "ratemill.reserving:ReservingSettings": "valuation_date grain development_grain fiscal_year_start "
    "incremental accept_rejects columns date_order two_digit_years_from decimal percent_columns encoding "
    "triangles methods backtest_diagonals speed",
}
OPTIONS = {
    "check": "--show --propose --docs",
    "dictionary": "--out --table",
    "draft": "--line --ocr --pages",
    "explain": "--out --html --worksheet --all",
    "export": "--out --format --output --table --group",
    "extract": "--pages --format --output --ocr",
    "impact": "--raw --allow-findings --format --cap --floor --worksheet",
    "init": "",
    "propose": "--out",
    "run": "--raw --out --as-of --allow-findings --cluster",
    "ui": "--raw --out --port --cluster",
}


@pytest.mark.parametrize("name", CALLS)
def test_a_call_written_for_the_release_still_fits(name):
    released = inspect.signature(eval(f"lambda {CALLS[name]}: None")).parameters
    now = inspect.signature(resolve_name(name)).parameters
    for each in released.values():
        assert (now[each.name].kind, now[each.name].default) == (each.kind, each.default)
    positional = [each.name for each in released.values() if each.kind == each.POSITIONAL_OR_KEYWORD]
    assert [*now][: len(positional)] == positional
    assert all(now[added].default is not inspect.Parameter.empty for added in now.keys() - released.keys())


@pytest.mark.parametrize("name", FIELDS)
def test_a_model_keeps_its_keys(name):
    assert set(FIELDS[name].split()) <= set(resolve_name(name).model_fields)


@pytest.mark.parametrize("name", OPTIONS)
def test_a_command_keeps_its_options(name):
    command = typer.main.get_command(app).commands[name]
    assert set(OPTIONS[name].split()) <= {option for each in command.params for option in each.opts}
