"""Fixtures for a small made-up dental line, whose premiums can be computed by hand."""

import pytest

from ratemill.manual import read_manual

MANUAL = """
name: A made-up manual
line: dental
effective: {effective}
constants: {{fee: {fee}}}
inputs:
  groups:
    date: start
    columns: {{group_id: {{type: text}}, name: {{type: text, optional: true}}, start: {{type: date}},
              area: {{type: code}}, deductible: {{type: number}}}}
  census:
    parent: groups
    columns: {{group_id: {{type: text}}, lives: {{type: integer, minimum: 0}}}}
tables:
  areas: {{file: areas.csv, keys: {{area: {{}}}}}}
  base: {{file: base.csv, keys: {{deductible: {{type: number}}}}}}
worksheets:
  dental:
    input: groups
    steps:
      - {{line: 1, name: base_rate, lookup: {{table: base, interpolate: {{deductible: deductible}}}}}}
      - {{line: 2, name: area_factor, lookup: {{table: areas, match: {{area: area}}}}}}
      - {{over: census, steps: [{{line: 3, name: months, formula: 12 * lives}}], sum: {{exposure: months}}}}
      - {{line: 4, name: premium, formula: exposure * (base_rate * area_factor + fee), round: 2}}
    output:
      premium: annual_premium
      columns: {{annual_premium: {{value: premium}}}}
"""


@pytest.fixture
def raw(tmp_path):
    """Three groups of 10 lives, whose base rates are 30, 25 and 20."""
    folder = tmp_path / "raw" / "dental"
    folder.mkdir(parents=True)
    groups = "group_id,start,area,deductible\nA,2020-01-01,N,0\nB,2020-12-31,S,50\nC,2021-01-01,S,100\n"
    (folder / "groups.csv").write_text(groups)
    (folder / "census.csv").write_text("group_id,lives\nA,4\nB,10\nC,10\nA,6\n")
    return folder.parent


@pytest.fixture
def edition(raw):
    """Writes an edition of a small manual, and reads it."""

    def write(name, effective="{}", areas="N,1.0\nS,1.2", base="0,30\n100,20", fee=0, under="manuals"):
        folder = raw / under / name
        folder.mkdir(parents=True)
        (folder / "manual.yaml").write_text(MANUAL.format(effective=effective, fee=fee))
        (folder / "areas.csv").write_text(f"Area,Factor\n{areas}\n")
        (folder / "base.csv").write_text(f"Deductible,Rate\n{base}\n")
        return read_manual(folder)

    return write
