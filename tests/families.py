"""A made-up line that rates families, and the same rule in plain Python."""

from collections import defaultdict
from datetime import date
from itertools import count

import polars as pl

from ratemill.manual import read_manual

START = date(2020, 1, 1)
CAP = 900
MANUAL = f"""
name: A made-up manual
line: family
constants: {{most_children: 3, family_cap: {CAP}, tobacco_load: 1.5}}
inputs:
  groups:
    columns: {{group_id: {{type: text}}, start: {{type: date}}}}
  members:
    parent: groups
    unique: [group_id, member_id]
    columns:
      group_id: {{type: text}}
      family_id: {{type: text, blank: true}}
      member_id: {{type: text}}
      relationship: {{type: code, blank: true, values: {{employee: [], spouse: [], child: []}}}}
      birth_date: {{type: date, blank: true}}
      tobacco: {{type: flag, default: false}}
tables:
  rates: {{file: rates.csv, keys: {{age: {{type: number}}}}}}
worksheets:
  quote:
    input: groups
    steps:
      - over: members
        by: family_id
        steps:
          - over: members
            steps:
              - {{name: age, formula: "FLOOR(MONTHS_BETWEEN(start, birth_date) / 12)"}}
              - {{name: minor, formula: relationship = 'child' AND age < 21}}
              - {{line: 1, name: place, rank: {{lowest: birth_date}}, when: minor}}
              - line: 2
                name: charged
                keep: NOT minor OR place <= most_children
                reason: only the three oldest children under 21 are charged
              - {{name: rate, lookup: {{table: rates, match: {{age: age}}}}}}
              - {{line: 3, name: cost, formula: CASE WHEN tobacco THEN rate * tobacco_load ELSE rate END}}
            sum: {{uncapped: cost, employees: relationship = 'employee'}}
          - {{require: employees = 1, message: "the family has {{employees}} employees"}}
          - {{line: 4, name: family_premium, formula: "LEAST(uncapped, family_cap)"}}
        sum: {{total: family_premium}}
      - {{line: 5, name: monthly, formula: total}}
    output:
      premium: annual_premium
      columns: {{monthly_premium: {{value: monthly}}, annual_premium: {{value: 12 * monthly}}}}
"""
RATES = {age: round(100 + 2.1 * age, 1) for age in range(1, 65)}
"""None is printed for a baby, who therefore rejects the group unless left out."""
COLUMNS = {
    **dict.fromkeys(("group_id", "family_id", "member_id", "relationship"), pl.String),
    "birth_date": pl.Date,
    "tobacco": pl.Boolean,
}
_IDS = count(1000)


def write_manual(folder, text=MANUAL):
    folder.mkdir(parents=True)
    (folder / "manual.yaml").write_text(text)
    (folder / "rates.csv").write_text("Age,Rate\n" + "".join(f"{age},{RATES[age]}\n" for age in RATES))
    return read_manual(folder)


def member(group, family, relationship, age, *, tobacco=False, id=None):
    born = None if age is None else date(START.year - 1 - age, 6, 15)
    return group, family, id or f"M{next(_IDS)}", relationship, born, tobacco


def family(group, key, employee, *children):
    return [member(group, key, "employee", employee), *(member(group, key, "child", age) for age in children)]


def frames(members):
    """The groups of these members, and the members."""
    rows = pl.DataFrame(members, schema=COLUMNS, orient="row")
    return rows.select(pl.col("group_id").unique().sort(), start=START), rows


def premiums(members):
    """Each group's monthly premium, or None where it must be rejected."""
    by_family, totals = defaultdict(list), defaultdict(list)
    for group, key, member_id, relationship, born, tobacco in members:
        by_family[group, key].append((born, member_id, relationship, tobacco))
    for (group, key), people in by_family.items():
        totals[group].append(_family_premium(people) if key else None)
    return {group: None if None in each else sum(each) for group, each in totals.items()}


def _family_premium(people):
    if any(born is None for born, *_ in people) or [each[2] for each in people].count("employee") != 1:
        return None
    total = minors = 0
    for born, _, relationship, tobacco in sorted(people):
        age = START.year - born.year - ((START.month, START.day) < (born.month, born.day))
        minor = relationship == "child" and age < 21
        minors += minor
        if minor and minors > 3:
            continue
        if age not in RATES:
            return None
        total += RATES[age] * (1.5 if tobacco else 1)
    return min(total, CAP)


def random_members(random, groups):
    """Families with many twins, under ids that every group uses. A few have a fault."""
    found = []
    for group, key in ((f"G{at}", f"F{key}") for at in range(groups) for key in range(random.randint(1, 4))):
        people = [("employee", random.randint(25, 64))] * random.choices([1, 0, 2], [60, 1, 1])[0]
        people += [("spouse", random.randint(19, 40))] * random.randint(0, 1)
        ages = random.choices([0, 3, 4, 9, 20, 21, None], [2, 10, 10, 20, 15, 5, 0.2], k=random.randint(0, 6))
        for relationship, age in [*people, *(("child", age) for age in ages)]:
            own_key = key if random.random() > 0.003 else None
            member_id, tobacco = f"M{random.getrandbits(40)}", random.random() < 0.3
            found.append(member(group, own_key, relationship, age, tobacco=tobacco, id=member_id))
    return found
