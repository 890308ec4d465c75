"""A made-up project that runs in a moment, with premiums that are easy to work by hand.

premium = lives x base x plan factor x (1 + 1% for each month after January)
"""

import os
import signal
import sys
import uuid
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from unittest.mock import patch

import duckdb

from ratemill.engine.runner import Runner
from ratemill.warehouse.layout import OutputFolder
from ratemill.warehouse.loading import Request

MANUAL = """\
name: Made-up dental manual
line: {line}
constants: {{base: {base}}}
inputs:
  groups:
    description: The groups.
    date: effective_date
    columns:
      group_id: {{type: text, description: The group's id.}}
      effective_date: {{type: date, description: First day of the contract.}}
      plan_factor: {{type: number, description: The plan's relative value.}}
  census:
    description: The lives.
    parent: groups
    columns:
      group_id: {{type: text, description: The group's id.}}
      count: {{type: integer, description: Lives.}}
worksheets:
  dental:
    description: Dental premiums.
    input: groups
    steps:
      - {{require: plan_factor <= {top_plan}, message: no such plan}}
      - {{over: census, sum: {{lives: count}}}}
      - {{line: 1, name: trend, formula: 1 + 0.01 * (MONTH(effective_date) - 1)}}
      - {{line: 2, name: premium, formula: lives * base * plan_factor * trend, round: 2}}
    output:
      table: rates
      premium: annual_premium
      columns:
        annual_premium: {{value: premium, description: Annual premium.}}
        {extra}
"""
JANUARY, FEBRUARY, MARCH = date(2024, 1, 31), date(2024, 2, 29), date(2024, 3, 31)


def plain_report(db, folder, filings, sections):
    (folder / "index.html").write_text(db.sql("SELECT summary FROM audit.current_run").fetchall()[0][0])


@dataclass(frozen=True)
class Tiny:
    raw: Path
    out: Path

    @classmethod
    def create(cls, folder: Path) -> "Tiny":
        """Ten groups of ten lives each, at 1,000 a group."""
        project = cls(folder / "raw", folder / "out")
        project.manual()
        project.block()
        return project

    @property
    def warehouse(self) -> Path:
        return self.out / "warehouse.duckdb"

    @property
    def page(self) -> Path:
        return self.out / "report" / "index.html"

    @property
    def options(self) -> list:
        return ["--raw", self.raw, "--out", self.out]

    def write(self, name: str, text: str) -> None:
        (self.raw / name).parent.mkdir(parents=True, exist_ok=True)
        (self.raw / name).write_text(text)

    def manual(self, line="dental", base=100, top_plan=9, extra="") -> None:
        text = MANUAL.format(line=line, base=base, top_plan=top_plan, extra=extra)
        self.write(f"manuals/{line}-2024/manual.yaml", text)

    def block(self, line="dental", **changes) -> None:
        """Groups G0 to G9. A change is a group's (lives, plan factor, month), or None to remove it."""
        groups = {f"G{number}": (10, 1, 1) for number in range(10)} | changes
        kept = [(name, *group) for name, group in groups.items() if group]
        rows = [f"{name},2024-{month:02}-01,{plan}" for name, _, plan, month in kept]
        self.write(f"{line}/groups.csv", "\n".join(["group_id,effective_date,plan_factor", *rows]))
        self.write(f"{line}/census.csv", "\n".join(["group_id,count", *(f"{g[0]},{g[1]}" for g in kept)]))

    def publish(self, as_of=JANUARY, **request) -> Runner:
        """Run and publish in this process, without Dagster's bookkeeping or the report's charts."""
        runner = Runner(self.raw, OutputFolder(self.out), Request(as_of, **request))
        with patch("ratemill.report.page.write_report", plain_report):
            runner.publish(str(uuid.uuid4()))
        return runner

    def query(self, sql: str) -> list[tuple]:
        with duckdb.connect(self.warehouse, read_only=True) as db:
            return db.sql(sql).fetchall()

    def total(self) -> float:
        return self.query("SELECT sum(annual_premium) FROM dental.rates")[0][0]


def publish_until_killed(project: Tiny, renames: int) -> None:
    """For a process of its own, which is killed just before it renames a file for the given time."""
    left = [renames]

    def count(event, arguments):
        if event == "os.rename" and str(project.out) in str(arguments[0]):
            left[0] -= 1
            if not left[0]:
                os.kill(os.getpid(), signal.SIGKILL)

    sys.addaudithook(count)
    project.publish()
