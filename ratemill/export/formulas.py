"""A manual's SQL formulas as spreadsheet formulas.

Each gives the engine's value, or an error. Where a spreadsheet's own operator means something else, as `=`
does for text and MOD for negative numbers, the engine's meaning is spelt out.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import reduce

from sqlglot import exp

from ratemill.errors import ManualError
from ratemill.export.terms import BLANK, ERROR, NUMBERS, FormulaParts, Kind, Term, applied, choice, widest
from ratemill.worksheet.formula import parse
from ratemill.worksheet.translate import MAX_TEXT

_SIGNS: dict[type[exp.Expr], str] = {exp.Add: "+", exp.Sub: "-", exp.Mul: "*"}
_COMPARISONS: dict[type[exp.Expr], str] = {
    exp.EQ: "=",
    exp.NEQ: "<>",
    exp.LT: "<",
    exp.LTE: "<=",
    exp.GT: ">",
    exp.GTE: ">=",
}
_MONTHS = "((YEAR({0})*12+MONTH({0})+DAY({0})/31)-(YEAR({1})*12+MONTH({1})+DAY({1})/31))"
_PATTERNS: dict[type[exp.Expr], tuple[str, Kind, Kind]] = {
    **{each: (f"{each.key.upper()}({{}})", "computed", "computed") for each in (exp.Sqrt, exp.Exp, exp.Ln)},
    **{each: (f"{each.key.upper()}({{}})", "date", "whole") for each in (exp.Year, exp.Month, exp.Day)},
    **{each: (f"{each.key.upper()}({{}})", "text", "text") for each in (exp.Upper, exp.Lower)},
    exp.Div: ("{}/{}", "computed", "computed"),
    exp.Log: ("LOG10({1})", "computed", "computed"),
    exp.Sign: ("SIGN({})", "computed", "whole"),
    exp.Not: ("NOT({})", "flag", "flag"),
    exp.Length: ("LEN({})", "text", "whole"),
    exp.DPipe: (f"LEFT({{}}&{{}},{MAX_TEXT})", "text", "text"),
    exp.MonthsBetween: (_MONTHS, "date", "computed"),
}
"""A function's formula, what it takes, and what it gives."""
_OF_TEXT: dict[type[exp.Expr], str] = {
    exp.Left: "LEFT({},{})",
    exp.Right: "RIGHT({},{})",
    exp.Substring: "MID({},{},{})",
}

# A spreadsheet takes numbers that agree to 15 digits as equal. Taking most of one from both shows the rest.
_EXACTLY = "(({0}-0.999*({1})){sign}({1}-0.999*({1})))"
_ORDERED_CHARACTERS = 32  # texts that agree for longer cannot be ordered
_PLACES = "{{" + ",".join(str(place + 1) for place in range(_ORDERED_CHARACTERS)) + "}}"
_FIRST_DIFFERENCE = f"1+SUMPRODUCT(1*EXACT(LEFT({{0}},{_PLACES}),LEFT({{1}},{_PLACES})))"
_CHARACTER = "IF(LEN({0})<{1},0,_xlfn.UNICODE(MID({0},{1},1)))"
_WHOLE_DIGITS = "1E+15"
_DATE_PARTS = {
    **{part: f"{part.upper()}({{}})" for part in ("year", "month", "day")},
    "quarter": "INT((MONTH({})+2)/3)",
    "week": "_xlfn.ISOWEEKNUM({})",
    "doy": "({0}-DATE(YEAR({0}),1,0))",
    "dow": "(WEEKDAY({})-1)",
    "isodow": "WEEKDAY({},2)",
}

_DATE_TEXT = '(YEAR({0})&"-"&TEXT(MONTH({0}),"00")&"-"&TEXT(DAY({0}),"00"))'
_TEXT_DATE = "DATE(1*LEFT({0},4),1*MID({0},6,2),1*MID({0},9,2))"


def only_digits(text: str) -> str:
    """Whether a text holds nothing but digits."""
    return "(" + reduce(lambda rest, digit: f'SUBSTITUTE({rest},"{digit}","")', range(10), text) + '="")'


@dataclass(frozen=True)
class SheetTranslator:
    parts: FormulaParts
    resolve: Callable[[str], Term]
    """Gives the cell or constant that each name stands for."""
    doubt: Callable[[], None]
    """Called where a formula may be an error though the engine has a value."""

    def translate(self, formula: str) -> Term:
        return self._term(parse(formula))

    def _term(self, node: exp.Expr | None) -> Term:
        return BLANK if node is None else self.parts.fit(self._whole_term(node))

    def _whole_term(self, node: exp.Expr) -> Term:
        match node:
            case exp.Column():
                return self.resolve(node.name)
            case exp.Literal() | exp.Boolean() | exp.Null():
                return self.parts.constant(float(node.name) if node.is_number else node.to_py())
            case exp.Is():
                tested = self._term(node.this)
                if isinstance(node.expression, exp.Null):
                    return Term(tested.is_blank, "flag")
                return Term(tested.true if node.expression.to_py() else tested.false, "flag")
            case exp.Case() | exp.If():
                return self._case(node)
            case exp.Cast():
                if node.to.this in exp.DataType.INTEGER_TYPES:  # what does not fit is an error, not a blank
                    self.doubt()
                return self._cast(self._term(node.this), node.to.this)
            case exp.Extract():
                if node.name.lower() not in _DATE_PARTS:
                    self.doubt()
                day = self.parts.brief(self.to("date", self._term(node.expression)))
                return applied(_DATE_PARTS.get(node.name.lower(), ERROR), "whole", day)
        terms = [self._term(child) for child in node.iter_expressions()]
        if isinstance(node, (*_SIGNS, exp.Div, exp.Mod)) and any(
            one.blank and other.may_fail for one, other in (terms, terms[::-1])
        ):
            self.doubt()  # the engine may lose an infinity in a blank
        return self._logic(node, terms) or self._arithmetic(node, terms) or self._function(node, terms)

    def _case(self, node: exp.Case | exp.If) -> Term:
        is_case = isinstance(node, exp.Case)
        branches = node.args["ifs"] if is_case else [node]
        tests = [self._term(branch.this) for branch in branches]
        if is_case and node.this:
            subject = self.parts.brief(self._term(node.this))
            tests = [self.compare("=", subject, test) for test in tests]
        last = node.args.get("default" if is_case else "false")
        *values, result = self._alike(
            [*(self._term(each.args["true"]) for each in branches), self._term(last)]
        )
        for test, value in reversed([*zip(tests, values, strict=True)]):
            result = self.choose(test, value, result)
        return result

    def choose(self, test: Term, then: Term, otherwise: Term) -> Term:
        return self.parts.fit(choice(self.to("flag", test).true, *self._alike([then, otherwise])))

    def _logic(self, node: exp.Expr, terms: list[Term]) -> Term | None:
        match node:
            case exp.And() | exp.Or():
                return self._both(*terms) if isinstance(node, exp.And) else self._either(*terms)
            case exp.In():
                subject = self.parts.brief(terms[0])
                return reduce(self._either, (self.compare("=", subject, each) for each in terms[1:]))
            case exp.Between():
                subject = self.parts.brief(terms[0])
                return self._both(
                    self.compare(">=", subject, terms[1]), self.compare("<=", subject, terms[2])
                )
            case exp.Nullif():
                return self.choose(self.compare("=", *terms), BLANK, terms[0])
            case exp.Coalesce():
                return reduce(lambda rest, term: self._first(term, rest), reversed(self._alike(terms)))
            case exp.Least() | exp.Greatest():
                return self._extreme(isinstance(node, exp.Least), self._alike(terms))
        return self.compare(_COMPARISONS[type(node)], *terms) if type(node) in _COMPARISONS else None

    def _sides(self, *terms: Term) -> list[Term]:
        """A side that settles the answer excuses the other's error, so the safer side is tested first."""
        sides = sorted(
            (self.to("flag", each) for each in terms), key=lambda each: Term(each.true, "flag").may_fail
        )
        if Term(sides[0].true, "flag").may_fail:
            self.doubt()
        return sides

    def _both(self, first: Term, second: Term) -> Term:
        first, second = self._sides(first, second)
        value = f"IF({first.true},{second.true},FALSE)"
        return self._decided(value, f"IF({first.false},TRUE,{second.false})", first, second)

    def _either(self, first: Term, second: Term) -> Term:
        first, second = self._sides(first, second)
        value = f"IF({first.true},TRUE,{second.true})"
        return self._decided(value, f"IF({first.false},{second.false},FALSE)", first, second)

    def _decided(self, true: str, false: str, *terms: Term) -> Term:
        """A condition that is blank where it is neither true nor false."""
        blank = f"NOT(OR({true},{false}))" if any(term.blank for term in terms) else None
        return self.parts.fit(Term(true, "flag", blank))

    def _first(self, term: Term, rest: Term) -> Term:
        if not term.blank:
            return term
        chosen = choice(term.blank, rest, replace(term, blank=None))
        return self.parts.fit(chosen)

    def _extreme(self, least: bool, terms: Sequence[Term]) -> Term:
        """The least or greatest, passing over blanks."""

        def of_two(first: Term, second: Term) -> Term:
            if first.blank or second.blank or first.kind in ("text", "flag"):
                first, second = self.parts.brief(first), self.parts.brief(second)
            if "null" in (first.kind, second.kind):
                return second if first.kind == "null" else first
            if first.kind in ("text", "flag"):
                before = self.compare("<" if least else ">", first, second)
                both = applied("IF({},{},{})", first.kind, before, first, second)
            else:
                kind = first.kind if first.kind == "date" else widest([first.kind, second.kind])
                both = applied(f"{'MIN' if least else 'MAX'}({{}},{{}})", kind, first, second)
            return self._first(both, self._first(first, second)) if both.blank else self.parts.fit(both)

        return reduce(of_two, terms)

    def compare(self, sign: str, first: Term, second: Term) -> Term:
        kinds = {first.kind, second.kind}
        if "null" in kinds:
            return applied("FALSE", "flag", first, second)
        if kinds == {"text"}:
            if sign in ("=", "<>"):
                return applied("EXACT({},{})" if sign == "=" else "NOT(EXACT({},{}))", "flag", first, second)
            return applied(f"({{}}{sign}0)", "flag", self._text_order(first, second))
        kind: Kind = "date" if "date" in kinds else "flag" if kinds == {"flag"} else "computed"
        first, second = self.to(kind, first), self.to(kind, second)
        if "computed" not in kinds or "0" in (first.value, second.value):
            return self.parts.fit(applied(f"({{}}{sign}{{}})", "flag", first, second))
        exactly = _EXACTLY.replace("{sign}", sign)
        return self.parts.fit(applied(exactly, "flag", first, self.parts.brief(second)))

    def _text_order(self, *texts: Term) -> Term:
        """Negative if the first comes first, by the characters' codes: `Z` is before `a`."""
        self.doubt()
        first, second = map(self.parts.brief, texts)
        place = self.parts.brief(applied(_FIRST_DIFFERENCE, "whole", first, second))
        gap = "-".join(_CHARACTER.format(each, "{2}") for each in ("{0}", "{1}"))
        pattern = f"IF(EXACT({{0}},{{1}}),0,IF({{2}}>{_ORDERED_CHARACTERS},{ERROR},{gap}))"
        return self.parts.brief(applied(pattern, "whole", first, second, place))

    def _arithmetic(self, node: exp.Expr, terms: list[Term]) -> Term | None:
        if isinstance(node, exp.Paren):
            return applied("({})", terms[0].kind, *terms) if isinstance(node.this, exp.Binary) else terms[0]
        if not isinstance(node, (*_SIGNS, exp.Neg, exp.Abs, exp.Floor, exp.Ceil, exp.Mod, exp.Pow)):
            return None
        kinds = {term.kind for term in terms}
        if isinstance(node, exp.Add) and kinds == {"text"}:
            return applied(_PATTERNS[exp.DPipe][0], "text", *terms)
        if isinstance(node, exp.Sub) and kinds == {"date"}:
            return applied("{}-{}", "whole", *terms)
        terms = [self.to("computed", term) for term in terms]
        kind = widest(term.kind for term in terms)
        match node:
            case exp.Neg() | exp.Abs():
                return applied("(-{})" if isinstance(node, exp.Neg) else "ABS({})", kind, *terms)
            case exp.Floor():
                return self._floor(terms[0])
            case exp.Ceil():
                return applied("(-{})", "whole", self._floor(applied("(-({}))", kind, *terms)))
            case exp.Mod():
                return self._remainder(*terms)
            case exp.Pow() if terms[1].kind != "whole":  # a spreadsheet takes odd roots of a negative number
                pattern = f"IF(AND({{0}}<0,{{1}}<>INT({{1}})),{ERROR},POWER({{0}},{{1}}))"
                return applied(pattern, "computed", *map(self.parts.brief, terms))
            case exp.Pow():
                return applied("POWER({},{})", "computed", *terms)
        return applied(f"{{}}{_SIGNS[type(node)]}{{}}", kind if kind == "whole" else "computed", *terms)

    def _floor(self, term: Term) -> Term:
        """LibreOffice's INT takes a number that is a hair under a whole one as that one."""
        if term.kind != "computed":
            return applied("INT({})", "whole", term)
        term = self.parts.brief(term)
        near = applied("ROUND({},0)", "whole", term)
        return self.parts.fit(applied("({}-IF({},1,0))", "whole", near, self.compare("<", term, near)))

    def _truncated(self, term: Term) -> Term:
        term = self.parts.brief(term)
        size = self._floor(applied("ABS({})", term.kind, term))
        return self.parts.brief(applied("(SIGN({})*{})", "whole", term, size))

    def _remainder(self, *terms: Term) -> Term:
        """It has the sign of the first, where MOD's has that of the second."""
        top, bottom = map(self.parts.brief, terms)
        times = self._truncated(applied("(({})/({}))", "computed", top, bottom))
        kind: Kind = "whole" if top.kind == bottom.kind == "whole" else "computed"
        return applied("({}-({})*{})", kind, top, bottom, times)

    def _function(self, node: exp.Expr, terms: list[Term]) -> Term:
        if type(node) in _OF_TEXT:
            counts = [self.to("computed", each) for each in (*terms[1:], self.parts.constant(2**15 - 1))]
            if not all(each.value.isdigit() and each.value != "0" for each in counts):
                self.doubt()
                counts = [self._counted(each) for each in counts]
            return applied(_OF_TEXT[type(node)], "text", self.to("text", terms[0]), *counts)
        if type(node) not in _PATTERNS:
            raise ManualError(f"`{node.sql()}` has no spreadsheet formula")
        pattern, takes, gives = _PATTERNS[type(node)]
        return applied(pattern, gives, *(self.to(takes, term) for term in terms))

    def _counted(self, term: Term) -> Term:
        """A number of characters. A spreadsheet does not count from the other end."""
        term = self.parts.brief(term)
        return applied(f"IF({{}}<0,{ERROR},{{}})", "whole", term, self._floor(term))

    def _cast(self, term: Term, target: exp.DType) -> Term:
        if target in exp.DataType.TEXT_TYPES:
            return self.to("text", term)
        if target == exp.DataType.Type.DATE:
            return self.to("date", term)
        number = self.parts.brief(self.to("computed", term))
        if target not in exp.DataType.INTEGER_TYPES:
            return applied("({})", number.kind, number)
        most = "2147483647" if target == exp.DataType.Type.INT else _WHOLE_DIGITS
        return applied(f"IF(ABS({{0}})<={most},{{0}},{ERROR})", "whole", self._truncated(number))

    def _alike(self, terms: Sequence[Term]) -> list[Term]:
        """Terms that are one another's alternatives, as one kind."""
        kinds = {term.kind for term in terms} - {"null"}
        if len(kinds) <= 1:
            return [*terms]
        kind: Kind = "text" if "text" in kinds else "date" if "date" in kinds else "computed"
        return [self.to(kind, term) for term in terms]

    def to(self, kind: Kind, term: Term) -> Term:
        """The term as another kind. What a spreadsheet might write or read otherwise is an error."""
        if term.kind == kind or (kind in NUMBERS and term.kind in NUMBERS):
            return term
        if term.kind == "null":
            return replace(term, kind="whole" if kind in NUMBERS else kind)
        term, pattern = self.parts.brief(term), ERROR
        if term.kind != "flag":
            self.doubt()
        if term.kind == "flag":
            kind, pattern = ("whole", "IF({},1,0)") if kind in NUMBERS else (kind, pattern)
            pattern = 'IF({},"true","false")' if kind == "text" else pattern
        elif term.kind in NUMBERS and kind == "flag":
            pattern = "({}<>0)"
        elif term.kind == "date" and kind in NUMBERS:
            kind, pattern = "whole", "({}-DATE(1970,1,1))"
        elif term.kind == "date" and kind == "text":
            pattern = _DATE_TEXT
        elif term.kind in NUMBERS and kind == "text":
            whole = self.compare("=", term, applied("ROUND({},0)", "whole", term))
            pattern = f'IF(AND({{1}},ABS({{0}})<{_WHOLE_DIGITS}),TEXT({{0}},"0"),{ERROR})'
            return self.parts.fit(applied(pattern, kind, term, whole))
        elif term.kind == "text" and kind == "date":
            day = self.parts.brief(applied(_TEXT_DATE, kind, term))
            pattern = f"IF(AND(EXACT({_DATE_TEXT},{{1}}),YEAR({{0}})>1900),{{0}},{ERROR})"
            return self.parts.fit(applied(pattern, kind, day, term))
        elif term.kind == "text" and kind in NUMBERS:
            unsigned = 'SUBSTITUTE(IF(LEFT({0},1)="-",MID({0},2,99),{0}),".","",1)'
            plain = f"AND(LEN({unsigned})>0,LEN({{0}})<16,{only_digits(unsigned)})"
            kind, pattern = "written", f'IF({plain},_xlfn.NUMBERVALUE({{0}},".",","),{ERROR})'
        return self.parts.fit(applied(pattern, kind, term))
