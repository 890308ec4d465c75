"""What the features declare is true."""

from datetime import date
from pathlib import Path

import pytest
from support import RAW

from ratemill import audit, features
from ratemill.engine.graph import project_graph
from ratemill.errors import InputError
from ratemill.feature import Step
from ratemill.inputs import load_settings
from ratemill.outcome import Outcome
from ratemill.schema import Table, column, quoted
from ratemill.shares import as_fraction
from ratemill.warehouse.settings import RunSettings
from ratemill.warehouse.staging import Stage

NUMBERS = Table(name="made_up.numbers", description="Numbers.", columns={"n": column("number", "A number.")})


def test_every_folder_of_features_is_registered_once():
    folders = [path.parent.name for path in Path(features.__file__).parent.glob("*/__init__.py")]
    assert sorted(features.FEATURES) == sorted(folders)


def test_a_step_follows_the_steps_whose_tables_it_uses():
    ltd, medical, stop_loss = manuals = [
        f"manuals/{name}" for name in ("group_life_ltd_2002", "group_medical_2000", "stop_loss_2013")
    ]
    assert project_graph(RAW).shape == {
        **{key: [] for key in manuals},
        "claims/experience": [],
        "claims/excess": [stop_loss, "claims/experience"],
        "rating/medical": [medical, "claims/experience"],
        "rating/stop_loss": [stop_loss, "claims/experience"],
        **{f"studies/{name}": [ltd] for name in ("disability", "ltd_grouped", "life", "experience")},
        "reserving/ultimates": [],
        "projections/renewals": ["rating/medical", "rating/stop_loss"],
        "projections/refunds": manuals,
        "projections/quotes": manuals,
        "projections/plans": [],
        "projections/statements": [],
    }


def test_a_step_may_read_and_make_only_what_it_declares(tmp_path):
    def compute(context):
        outcome = Outcome()
        outcome.add(NUMBERS, context.folder.read(NUMBERS).frame)
        return outcome

    def run(**declared):
        step = Step(key="made_up/step", description="", compute=compute, folder="made_up", **declared)
        return step.run_alone(tmp_path, date(2024, 1, 31))

    (tmp_path / "numbers.csv").write_text("n\n1\n")
    assert run(inputs=(NUMBERS,), outputs=("made_up.*",)).row_counts[0].used == 1
    with pytest.raises(TypeError, match=r"made_up\.numbers among its inputs"):
        run(outputs=(NUMBERS,))
    with pytest.raises(TypeError, match=r"made_up\.numbers among its outputs"):
        run(inputs=(NUMBERS,), outputs=("other.*",))


def test_every_result_of_the_sample_has_a_key_that_is_unique(sample_out, warehouse):
    manifests = [Stage(path.parent).manifest for path in sample_out.glob(".work/stages/*/*/manifest.json")]
    tables = {each.name: each for made in manifests for each in (*made.tables.values(), *made.views)}
    assert len(tables) > 190
    assert {name for name, table in tables.items() if not table.key} == {
        each.name for each in (audit.FINDINGS, audit.REJECTS, audit.EXAMPLES)
    }
    query = "SELECT {0} FROM {1} GROUP BY ALL HAVING count(*) > 1 LIMIT 1"
    repeats = {
        name: warehouse.sql(query.format(", ".join(map(quoted, table.key)), quoted(name))).fetchall()
        for name, table in tables.items()
        if table.key
    }
    assert {name: rows for name, rows in repeats.items() if rows} == {}


def test_every_input_file_of_the_sample_is_counted(warehouse):
    files = {path.relative_to(RAW).as_posix() for path in RAW.glob("*/*.csv")}
    assert {file for (file,) in warehouse.sql("SELECT file FROM audit.files").fetchall()} == files


def test_a_file_that_one_of_a_folders_steps_reads_is_not_called_unread(tiny):
    tiny.manual(line="experience")
    tiny.block(line="experience")
    tiny.write("experience/settings.yaml", "studies: {lapses: {file: policies}}")
    tiny.write("experience/policies.csv", "id,entry_date,exit_date,status\nP1,2021-01-01,,Active\n")
    tiny.write("experience/policies old.csv", "")
    tiny.publish()
    [(table, message)] = tiny.query("SELECT table_name, message FROM audit.findings")
    assert table == "experience/" and message.startswith("nothing reads experience/policies old.csv:")


def plain_floats(schema, field=None):
    """The names of the settings in a Pydantic core schema that take a float, and not as a `Rate`."""
    if isinstance(schema, list | tuple):
        for each in schema:
            yield from plain_floats(each, field)
    elif isinstance(schema, dict):
        if schema.get("type") == "function-before" and schema["function"]["function"] is as_fraction:
            return
        if schema.get("type") == "float":
            yield field
        for name, inner in schema.items():
            yield from plain_floats(
                inner, name if isinstance(inner, dict) and inner.get("type") == "model-field" else field
            )


def test_every_setting_that_is_not_an_amount_takes_a_percentage():
    models = {RunSettings, *(step.settings for step in project_graph(RAW).steps.values() if step.settings)}
    assert {name for model in models for name in plain_floats(model.__pydantic_core_schema__)} == {
        *("retention", "maximum_retained", "limit", "next_payments", "dividend_applied", "footing_tolerance"),
        *("smallest_benefit", "smallest_amount", "pooling_point", "listed_from"),
        "leverage",  # a power, by deductible
    }


def test_true_is_no_limit(tmp_path):
    (tmp_path / "settings.yaml").write_text("reject_limit: true")
    with pytest.raises(InputError, match="line 1: reject_limit: give a fraction"):
        load_settings(tmp_path, RunSettings)
