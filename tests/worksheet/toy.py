"""Small manuals written in the test that uses them, with tables given as rows in place of a filing."""

import polars as pl
import yaml

from ratemill import inputs
from ratemill.manual import Manual, ManualSpec
from ratemill.manual.model import tidy_columns
from ratemill.worksheet import evaluate

COLUMNS = {
    "group_id": {"type": "text"},
    **{name: {"type": "number", "optional": True} for name in "xyz"},
    "code": {"type": "text", "optional": True},
    "day": {"type": "date", "optional": True},
    "other_day": {"type": "date", "optional": True},
}
INPUTS = {
    "groups": {"columns": COLUMNS},
    "members": {
        "parent": "groups",
        "columns": {"group_id": {"type": "text"}, "age": {"type": "number", "optional": True}},
    },
}


def manual(steps, *, tables=None, tiers=(), others="{}", constants=None, text=None):
    """A manual whose worksheet `main` has these steps.

    A table is `({key: type}, rows)`. A row is its keys and then its value; a range is `(low, high, ends)`.
    """
    tables = tables or {}
    spec = {
        "name": "Toy",
        "line": "toy",
        "constants": constants or {},
        "inputs": INPUTS,
        "tables": {
            name: {"find": {}, "keys": {key: {"type": kind} for key, kind in keys.items()}}
            for name, (keys, _) in tables.items()
        },
        "worksheets": {"main": {"input": "groups", "tiers": tiers, "steps": yaml.safe_load(steps)}}
        | yaml.safe_load(others),
    }
    spec = ManualSpec.model_validate(spec | yaml.safe_load(text or "{}"))
    return Manual("toy", spec, {name: _tidy(spec.tables[name], rows) for name, (_, rows) in tables.items()})


def _tidy(spec, rows):
    records = []
    for cell, (*keys, value) in enumerate(rows):
        record = {"value": value, "cell": cell, "page": 7}
        for name, key in zip(spec.keys, keys, strict=True):
            if isinstance(key, tuple):
                record |= {
                    name: str(key),
                    f"{name}_low": key[0],
                    f"{name}_high": key[1],
                    f"{name}_ends": key[2],
                }
            else:
                record[name] = key
        records.append(record)
    return pl.DataFrame(records, schema={name: each.dtype for name, each in tidy_columns(spec).items()})


def rows_of(toy, name, records):
    dtypes = toy.spec.inputs[name].table(name).dtypes
    return pl.DataFrame(records, schema=dtypes).with_columns(pl.int_range(2, pl.len() + 2).alias(inputs.ROW))


class Rated:
    """The worksheet run on rows, which get the ids "0", "1" and so on."""

    def __init__(self, toy, *rows, members=()):
        groups = rows_of(toy, "groups", [{"group_id": str(place)} | row for place, row in enumerate(rows)])
        children = {
            "members": rows_of(toy, "members", [{"group_id": str(at), "age": age} for at, age in members])
        }
        self.evaluation = evaluate(toy, "main", groups, children, keep_all=True)
        self._rows = groups[inputs.ROW].to_list()

    def __getitem__(self, name):
        """A step's value for each row; None for a rejected row."""
        return self._by_row(self.evaluation.values, name)

    @property
    def reasons(self):
        return self._by_row(self.evaluation.faults, "reason")

    @property
    def warnings(self):
        return self.evaluation.warnings.select("id", "message").rows()

    def _by_row(self, frame, name):
        found = dict(frame.select(inputs.ROW, name).rows())
        return [found.get(row) for row in self._rows]


def interpolated(table, at):
    """Linear on each axis in turn, between the nearest keys printed under the outer ones."""
    if not at:
        return table[()]
    axis = {keys[0] for keys in table}
    low = max((key for key in axis if key <= at[0]), default=None)
    high = min((key for key in axis if key >= at[0]), default=None)
    if low is None or high is None:
        return None
    left, right = (
        interpolated({keys[1:]: value for keys, value in table.items() if keys[0] == side}, at[1:])
        for side in (low, high)
    )
    if left is None or right is None:
        return None
    return left if low == high else left + (right - left) * (at[0] - low) / (high - low)
