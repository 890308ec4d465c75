"""Made-up worksheets, each exported for one row and then changed to another, with the engine's answer."""

import re
from dataclasses import dataclass, field
from datetime import date, datetime
from itertools import accumulate
from random import Random

import openpyxl
import pytest
import yaml
from worksheet import generated, toy

from ratemill.explain import Explanation
from ratemill.export.live import add_worksheet
from ratemill.export.writer import WorkbookWriter
from ratemill.worksheet.trace import trace

BLANK_ROW = dict.fromkeys(name for name in toy.COLUMNS if name != "group_id")
TABLES = {
    "rates": ({"code": "text"}, [("A", 100.0), ("AB", 200.0), ("12", None)]),
    "curve": ({"at": "number"}, [(-300.0, 1.0), (0.0, 1.1), (75.0, 1.7), (1000.0, 2.35)]),
    "graded": ({"size": "band"}, [((0, 10, "[]"), 0.5), ((10, 30, "(]"), 0.25)]),
}
REJECTED = "rejected"


@dataclass
class Case:
    """A worksheet, the row that it is exported for, and the rows typed over that one."""

    steps: list[dict]
    rows: list[dict]
    others: dict = field(default_factory=dict)
    columns: dict = field(default_factory=dict)
    ages: tuple = (30.0, 45.5)
    sheets: list[str] = field(default_factory=list)

    def __post_init__(self):
        self.rows = [BLANK_ROW | row for row in self.rows]
        steps, others = yaml.safe_dump(self.steps), yaml.safe_dump(self.others)
        inputs = toy.INPUTS | {"groups": {"columns": toy.COLUMNS | self.columns}}
        text = yaml.safe_dump({"inputs": inputs})
        self.manual = toy.manual(
            steps, tables=TABLES, constants=generated.CONSTANTS, others=others, text=text
        )

    def engine(self):
        """For each row, its numbered lines, or `REJECTED`."""
        members = [(place, age) for place in range(len(self.rows)) for age in self.ages]
        rated = toy.Rated(self.manual, *self.rows, members=members)
        lines = {line.step.line: rated[line.column] for line in rated.evaluation.lines}
        return [
            REJECTED if reason else {line: values[place] for line, values in lines.items()}
            for place, reason in enumerate(rated.reasons)
        ]

    def export(self, writer, name):
        row = toy.rows_of(self.manual, "groups", [{"group_id": "0"} | self.rows[0]])
        members = toy.rows_of(self.manual, "members", [{"group_id": "0", "age": age} for age in self.ages])
        traced = trace(self.manual, "main", row, {"members": members})
        cells = {cell: {"table_name": "curve"} for cell in traced.row.cells()}
        explanation = Explanation(name, self.manual, "main", row.row(0, named=True), traced, {}, cells)
        self.sheets = [add_worksheet(writer, explanation) for _ in self.rows]

    def shown(self, book):
        """For each row, its numbered lines as the spreadsheet shows them, or `REJECTED` if all are errors."""
        found = []
        for name in self.sheets:
            lines = {row[0].value: row[3] for row in book[name].iter_rows(min_row=4) if row[0].value}
            errors = all(cell.data_type == "e" for cell in lines.values())
            found.append(REJECTED if errors else {line: cell.value for line, cell in lines.items()})
        return found


def same(shown, expected):
    """A spreadsheet shows a blank as the empty text, and may show a flag or a date as its number."""
    if isinstance(expected, dict) and isinstance(shown, dict):
        return shown.keys() == expected.keys() and all(same(shown[line], expected[line]) for line in shown)
    if isinstance(expected, int | float) and isinstance(shown, int | float):
        return float(shown) == pytest.approx(float(expected), rel=1e-11, abs=1e-9)
    if isinstance(shown, datetime) and type(expected) is date:
        return shown.date() == expected
    return shown in (None, "") if expected in (None, "") else shown == expected


def _step(random, number, earlier):
    kind = random.choice(["number", "number", "number", "flag", "text", "date"])

    def formula(kind, depth):
        text = generated.term(random, kind, depth).text
        return re.sub(r"\bz\b", lambda _: random.choice(["z", *earlier]), text)

    step = {"name": f"s{number}", "line": str(number), "optional": random.random() < 0.8}
    if kind == "number" and random.random() < 0.15:
        keys = random.choice([{"match": {"code": "code"}}, {"interpolate": {"at": formula(kind, 1)}}])
        step["lookup"] = {"table": "rates" if "match" in keys else "curve", **keys}
    else:
        step["formula"] = formula(kind, 3)
    if random.random() < 0.3:
        step["when"] = formula("flag", 1)
        step |= {"otherwise": formula(kind, 1)} if random.random() < 0.5 else {}
    if kind == "number":
        step |= {"round": 2} if random.random() < 0.2 else {}
        earlier.append(step["name"])
    return step


def generated_cases(seed, count, changes):
    """Worksheets of three steps, and sometimes a rule, each exported for a row that the engine rates."""
    random, cases = Random(seed), []
    while len(cases) < count:
        earlier = []
        steps = [_step(random, number, earlier) for number in (1, 2, 3)]
        if random.random() < 0.3:
            steps.append({"require": generated.term(random, "flag", 2).text, "message": "no"})
        case = Case(steps, generated.rows(random, 8))
        rated = [row for row, lines in zip(case.rows, case.engine(), strict=True) if lines != REJECTED]
        if rated:
            changed = [
                rated[0] | {name: row[name] for name in random.sample([*row], random.choice([1, 3, 6]))}
                for row in case.rows[-changes:]
            ]
            case.rows = [rated[0], *changed]
            cases.append(case)
    return cases


def changed_book(cases, path):
    """The cases' workbook, with each later row typed over the first."""
    writer = WorkbookWriter(path)
    for number, case in enumerate(cases):
        case.export(writer, str(number))
    writer.workbook.close()
    book = openpyxl.load_workbook(path)
    for case in cases:
        for name, row in zip(case.sheets, case.rows, strict=True):
            type_in(book[name], row)
    return book


def type_in(sheet, values):
    for row in sheet.iter_rows(min_row=4, max_col=4):
        if row[1].value in values:
            row[3].value = values[row[1].value]


def beyond_excel(book):
    """The formulas that are too long or too deep for Excel, or that quote too long a text."""
    for sheet in book:
        for formula in (each for row in sheet.values for each in row if str(each).startswith("=")):
            texts = re.findall(r'"((?:[^"]|"")*)"', formula)
            depths = accumulate((each == "(") - (each == ")") for each in re.sub(r'"[^"]*"', "", formula))
            if len(formula) > 8192 or max(depths) > 64 or max(map(len, texts), default=0) > 255:
                yield formula
