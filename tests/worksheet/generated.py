"""Seeded formulas over every operator and function, and awkward rows, for the toy manual's `groups`.

    random = Random(1)
    term(random, "number").text, rows(random, 20)

The manual needs `CONSTANTS`. Pass `without` to leave forms out: `without=("LOG10", "%")`.
"""

from dataclasses import dataclass
from datetime import date

CONSTANTS = {"c": -2.5, "unit": 49.0}
KINDS = {"N": "number", "F": "flag", "T": "text", "D": "date"}
LEAVES = {
    "number": ["x", "y", "z", "x", "y", "x", "c", "unit", "0", "1", "2", "3", "75", "100", "0.7", "1.25"],
    "flag": ["(x > 0)", "(y <> 0)", "(z IS NULL)", "TRUE", "FALSE"],
    "text": ["code", "code", "'a'", "'Ab'", "'12'", "''"],
    "date": ["day", "other_day", "DATE '2013-07-01'"],
}
# Each form is a template and the kinds of its operands. A lower case `n` is a small whole number.
FORMS = {
    "number": [
        *((f"({{}} {sign} {{}})", "NN") for sign in "+-*///%"),
        ("(-{})", "N"),
        *((f"{name}({{}})", "N") for name in ("ABS", "SIGN", "FLOOR", "CEIL", "SQRT", "EXP", "LN", "LOG10")),
        ("POWER({}, {})", "NN"),
        *((f"{name}({{}}, {{}})", "NN") for name in ("LEAST", "GREATEST", "COALESCE", "NULLIF")),
        ("CASE WHEN {} THEN {} ELSE {} END", "FNN"),
        ("CASE WHEN {} THEN {} WHEN {} THEN {} END", "FNFN"),
        ("CASE {} WHEN {} THEN {} ELSE {} END", "NNNN"),
        *((f"{name}({{}})", "D") for name in ("YEAR", "MONTH", "DAY")),
        *((f"EXTRACT({part} FROM {{}})", "D") for part in ("QUARTER", "DOY", "DOW", "WEEK")),
        ("MONTHS_BETWEEN({}, {})", "dd"),
        ("({} - {})", "DD"),
        ("LENGTH({})", "T"),
        ("CAST({} AS INT)", "N"),
        ("CAST({} AS BIGINT)", "N"),
        ("CAST({} AS DOUBLE)", "T"),
        ("CAST({} AS DOUBLE)", "F"),
        ("TRY_CAST({} AS DOUBLE)", "T"),
    ],
    "flag": [
        *((f"({{}} {sign} {{}})", "NN") for sign in ("=", "<>", "<", "<=", ">", ">=")),
        *((f"({{}} {sign} {{}})", kinds) for sign in ("=", "<") for kinds in ("TT", "DD")),
        *((f"({{}} {word} {{}})", "FF") for word in ("AND", "OR", "AND", "OR")),
        ("(NOT {})", "F"),
        *(("({} IS NULL)", kind) for kind in "NTD"),
        ("({} IS NOT TRUE)", "F"),
        ("({} IN ({}, {}))", "NNN"),
        ("({} NOT IN (0, 3, 75))", "N"),
        ("({} IN ('a', '12'))", "T"),
        ("({} BETWEEN {} AND {})", "NNN"),
    ],
    "text": [
        ("({} || {})", "TT"),
        ("({} || {})", "TN"),
        *((f"{name}({{}}, {{}})", "Tn") for name in ("LEFT", "RIGHT")),
        ("SUBSTRING({}, 2, 3)", "T"),
        ("UPPER({})", "T"),
        ("LOWER({})", "T"),
        ("COALESCE({}, {})", "TT"),
        ("CASE WHEN {} THEN {} ELSE {} END", "FTT"),
        ("CAST({} AS VARCHAR)", "N"),
        ("CAST({} AS TEXT)", "D"),
    ],
    "date": [
        *((f"{name}({{}}, {{}})", "DD") for name in ("LEAST", "GREATEST", "COALESCE")),
        ("CASE WHEN {} THEN {} ELSE {} END", "FDD"),
        ("CAST({} AS DATE)", "t"),
    ],
}
# A lower case kind is one of these, and nests no further.
_PLAIN = {"n": ("number", ["0", "1", "3", "-1"]), "t": ("text", ["code"]), "d": ("date", LEAVES["date"])}
_NUMBERS = [None, 0, 0, 1, -1, 2, 3, -7.5, 0.1, 49, 70, 75, 98, 147, 525, -225, 1000, 75_000, 3e9]
_CODES = [None, "a", "A", "Ab", "12", "-1.5", "Zoë b", "2013-07-04", "2013-02-30"]
_DAYS = [None, date(2012, 2, 29), date(2013, 1, 31), date(2013, 7, 1), date(2013, 12, 31), date(1973, 7, 1)]


@dataclass(frozen=True)
class Term:
    kind: str
    form: str
    operands: tuple["Term", ...] = ()

    @property
    def text(self):
        return self.form.format(*(each.text for each in self.operands))

    def walk(self):
        """Its operands at every depth, and then itself."""
        for each in self.operands:
            yield from each.walk()
        yield self


def term(random, kind, depth=3, *, form=None, without=()):
    """A formula of this kind. `form`, one of `FORMS`, sets its outermost operator."""
    if kind in _PLAIN:
        return Term(_PLAIN[kind][0], random.choice(_PLAIN[kind][1]))
    kind = KINDS.get(kind, kind)
    if form is None and (depth == 0 or random.random() < 0.15):
        return Term(kind, random.choice(LEAVES[kind]))
    allowed = [each for each in FORMS[kind] if not any(word in each[0] for word in without)]
    template, kinds = form or random.choice(allowed)
    return Term(kind, template, tuple(term(random, each, depth - 1, without=without) for each in kinds))


def rows(random, count):
    """Rows with zeros, blanks, negatives, and multiples that divide exactly."""
    values = dict.fromkeys("xyz", _NUMBERS) | {"code": _CODES, "day": _DAYS, "other_day": _DAYS}
    return [{name: random.choice(each) for name, each in values.items()} for _ in range(count)]
