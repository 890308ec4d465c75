import json

import jsonschema
import pytest
from manual.made_up import write
from support import RAW

from ratemill.errors import ManualError
from ratemill.inputs import read_yaml
from ratemill.manual import load_spec, manual_folders
from ratemill.manual.json_schema import MODELS, schema_path, schema_text


def test_a_newer_format_is_refused_by_name_before_its_keys_are_read(tmp_path):
    with pytest.raises(ManualError, match=r"line 3: this manual is in format 2.*up to format 1"):
        load_spec(write(tmp_path, manual="format: 2\nnovelty: true"))


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("sparce: true", "did you mean 'sparse'"),
        ("value: {type: procent}", "did you mean 'percent'"),
        ("value: {column: '('}", "not a regular expression"),
        ("checks: [decreasing: agee]", "did you mean 'age'"),
        ("checks: [decreesing: age]", "did you mean 'decreasing'"),
        ("checks: [agrees: rate]", "did you mean 'rates'"),
        ("checks: [bands: age]", "not a band"),
        ("checks: [between: [2, 1]]", "lowest value, then the highest"),
    ],
)
def test_a_mistake_in_an_included_file_is_named_with_file_line_and_suggestion(tmp_path, line, words):
    more = f"tables:\n  rates:\n    find: {{title: Rates}}\n    keys: {{age: {{type: number}}}}\n    {line}"
    with pytest.raises(ManualError, match=f"more.yaml line 5: .*{words}"):
        load_spec(write(tmp_path, manual="include: ['*.yaml']", more=more))


def test_a_name_defined_twice_is_named_in_both_files(tmp_path):
    with pytest.raises(ManualError, match=r"more.yaml line 1.*manual.yaml line 4"):
        load_spec(write(tmp_path, manual="include: [more.yaml]\nconstants: {a: 1}", more="constants: {a: 2}"))


@pytest.mark.parametrize("pattern", ["../other.yaml", "link.yaml"])
def test_an_include_cannot_leave_the_folder(tmp_path, pattern):
    folder = write(write(tmp_path, other="constants: {a: 1}") / "manual", manual=f"include: [{pattern}]")
    (folder / "link.yaml").symlink_to(tmp_path / "other.yaml")
    with pytest.raises(ManualError, match="outside the manual's folder"):
        load_spec(folder)


RATES = """
    constants: {{loading: {0}}}
    tables:
      loads:
        file: loads.csv
        keys: {{share: {{type: band}}}}
        checks:
          - {{smooth: share, within: {0}, where: {{share: {{from: {0}}}}}}}
          - {{sums: share, to: {0}, within: {0}}}
          - {{bands: share, step: {0}}}
          - has: {{share: {{from: 0, to: {0}, step: {0}}}}}
          - between: [{0}, null]
          - multiple_of: {0}
"""


def test_a_rate_written_as_a_percentage_is_stored_as_its_fraction_and_fits_the_schema(tmp_path):
    fraction, percentage = (
        load_spec(write(tmp_path, manual=RATES.format(each))) for each in ("0.011", "1.1%")
    )
    assert percentage.model_dump_json() == fraction.model_dump_json()
    schema = jsonschema.Draft202012Validator(json.loads(schema_path("manual").read_text()))
    schema.validate(read_yaml(tmp_path / "manual.yaml"))
    assert not schema.is_valid({"name": "x", "line": "x", "constants": {"loading": "high"}})


def test_a_constant_may_be_a_switch_or_have_no_limit(tmp_path):
    spec = load_spec(write(tmp_path, manual="constants: {loaded: true, most: .inf}"))
    assert spec.constants == {"loaded": 1, "most": float("inf")}


@pytest.mark.parametrize("name", MODELS)
def test_the_shipped_schema_is_current(name):
    assert schema_path(name).read_text() == schema_text(name), "run python -m ratemill.manual.json_schema"


def test_the_schemas_accept_the_sample_and_refuse_a_misspelt_key():
    def valid(name, path):
        data = json.loads(json.dumps(read_yaml(path), default=str)) if not isinstance(path, dict) else path
        return jsonschema.Draft202012Validator(json.loads(schema_path(name).read_text())).is_valid(data)

    stop_loss = RAW / "manuals" / "stop-loss-2013"
    assert all(valid("manual", folder / "manual.yaml") for folder in manual_folders(RAW))
    assert all(valid("included", path) for path in stop_loss.glob("methods/specific/*.yaml"))
    assert valid("errata", stop_loss / "errata.yaml")
    assert not valid("included", {"tables": {"rates": {"fnid": {}}}})


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("tables: {a: {pages: 2}}", "'pages' here: it belongs under `find`"),
        ("tables: {a: {keys: {age: {sparse: true}}}}", "it belongs further out, beside `keys`"),
        ("tables: {a: {find: {headr: [Age]}}}", "did you mean 'header'"),
        (r"tables: {a: {find: {formats: 1}}}", r"unknown key 'formats'\. The keys here are [^\n]*title"),
        (
            "worksheets: {a: {steps: [{over: b, steps: [\n{name: c, fromula: d}]}]}}",
            "line 4: .* did you mean 'formula'",
        ),
        ("tables: {a: {find: {header: Age}}}", "header: give a list"),
        ("tables: {Net Rates: {}}", "a name has lower-case letters"),
        ("filings: *.pdf", r"line 3: .* Put text that starts with \* in quotes"),
        (r'tables: {a: {find: {title: "\d"}}}', "in single quotes"),
    ],
)
def test_a_newcomers_slip_gets_its_remedy(tmp_path, text, says):
    with pytest.raises(ManualError, match=says):
        load_spec(write(tmp_path, manual=text))
