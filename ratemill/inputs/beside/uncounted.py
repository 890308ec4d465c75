"""Find the rows that an unread column marks as not counting: void, ended, waived or a relative's."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import polars as pl

from ratemill.inputs.beside import subjects
from ratemill.inputs.beside.layout import Layout, meanings
from ratemill.inputs.beside.subjects import ENDED, RELATIVES, VOID
from ratemill.inputs.headers import words_in
from ratemill.inputs.raw_sheet import cell_text
from ratemill.inputs.values import NO_DATE
from ratemill.schema import column

UNDATED = "tells of an end or a death, but the date for that is blank"
_FEW_VALUES = 30
"""A column with more is no code."""
_FILLER = (
    r"is|has|was|in|on|for|of|the|a|to|record|row|rec|flag|flg|ind|indicator|y|n|yn|code|cd|desc|description"
    r"|employee|emp|ee|member|mbr|subscriber|person|group|our|this|currently|now|still|plan|policy|benefits?"
    r"|cover(?:age)?|cov|cvg|insurance|ins|employment|work|hr|payroll|census|quote|rating|status|stat|version"
    r"|name|level|at|date|dt"
)
"""Words that leave a header about the row itself. `Bonus eligible` and `Probation end` have others."""
_COUNTS = (
    r"elig\w*|included?|cover(?:ed|age)|enroll?\w*|elect\w*|participa\w+|insured|insurance|plan|valid|latest"
)
_IN_FORCE = r"active|(?:in ?)?force|current|employed|live"
_ELECTION = r"tier|elect\w*|enroll?\w*|option|choice|selected|selection|cover(?:age)?|cov|cvg|plan"
_ENDS = (
    r"term\w*|cancel\w*|end(?:s|ed|ing)?|thru|through|until|to|stop|exp(?:ir\w+)?|exit|separat\w+|left|leaving"
    r"|last day|disenroll\w*|lapse|death|dod"
)
_REASON = r"(?:term\w*|waive\w*|decline|opt out|separation|cancel\w*) reason(?: code)?"
_TERM_DATE = r"\b(?:term(?:inat\w+)?|cancel\w*|(?:employment|coverage) end) (?:date|dt)|date of term"
_NEVER = rf"\b(?:9999|2999|2099|2199)|^(?:1900|1899|0001)-|/1900\b|{NO_DATE}"
"""The years of dates that stand for none."""
_NO_CLAIM = (
    r"deleted?|void(?:ed)?|duplicate|denied|reversed|superseded|excluded?|do not (?:rate|use|include|count)"
)
_DECISION = r"decision|approv\w+|adjudicat\w+|determination|disposition"
_STATUS = "status|stat|sts"
_REFUSED = r"den|dny|deny|denial|rej|rejected|not approved"
_LOST = r"(?:closed |quote )?lost(?: .*)?|not (?:sold|renew\w+)|non ?renew\w*|no sale|dtq|dead"
_MARK_IN_NAME = (
    r"(?i)\b(?:termed|do not (?:rate|use|quote|renew))\b"
    r"|(?:[(\[*]|\s-)\s*(?:terminated|cancell?ed|inactive|lapsed|void|duplicate)\s*(?:$|[^\pL\s]|eff|as of)"
)
_NO_EMPLOYEE = r"(?:independent )?contractor|contingent(?: worker)?|non ?employee"
_MOSTLY = 0.9
"""A tier is of the cover that is rated if it shows this share of those who have dependents."""
_ENOUGH_DATED = 5
"""Fewer rows with a date do not show what their code means."""
_EXAMPLE_ROWS = 3
"""A template's example is among its first rows."""
_NO, _YES = r"(?i)^(?:n|no|f|false|0(?:\.0)?)$", r"(?i)^(?:y|yes|t|true|1(?:\.0)?|x|✓|✔)$"
_NONE = (
    r"w|wv|wvd|wav|wai?v\w*|nc|ne|dec|decl|none|no|n a|na|not .*|no (?!ded|co ?pay|cost).*|.*\bwaiting\b.*"
    r"|covered (?:elsewhere|(?:under|by|through) (?:spouse|parent|other).*)|other cover\w*|"
)
_TIERS = (
    r"(?:(?:e|ee|eo|emp|employee|self|sub|subscriber|single|s|ind|individual|only|es|esp|ec|ech|ef|esc|ed"
    rf"|f|fam|family|c|sp|ch|deps?|ren|plus|and|one|two|or|more|party|person|couple|parent|{RELATIVES}) ?)+"
)
_AT_WORK = r"a|act|active.*|current|employed|enrolled|covered|in ?force"
_STILL_COUNTS = (
    rf"{_AT_WORK}|[clrfp]|ft|pt|loa|fmla|.*\b(?:leave|cobra|retire\w*|disab\w+|time|new|rehire\w*|hourly"
    r"|salaried|probation\w*|regular|continu\w+|ltd|std)\b.*"
)
_SELF = r"(?:employee|subscriber|self|primary|member|insured|participant|policyholder|emp|sub|ee|e|18|0*[01])"
_RELATION = (
    r"\b(?:rel|relation\w*|(?:member|mbr|person|dep|dependent|insured) (?:type|code|cd|seq\w*|suffix|role))\b"
)


def uncounted_rows(layout: Layout, place: int) -> tuple[pl.DataFrame, str]:
    """The rows, and what the column says of them."""
    unread = _Unread(layout, place)
    header = layout.sheet.headers[place]
    tests: dict[str, Callable[[], pl.Expr]] = {"says this may not count": unread.forbidden}
    if not subjects.is_descriptive(header) and not subjects.is_other_product(layout.table, header):
        tests = {
            "says this may not count": unread.not_counting,
            UNDATED: unread.undated,
            "says this is not an employee": unread.relatives,
            "says this is for another product": unread.other_products,
            "gives a tier with dependents, but the row is read as having none": unread.other_tier,
        }
        if re.search(rf"\b(?:{RELATIVES}|deps?)\b", unread.header):  # a spouse may waive cover
            tests = {"says this is not an employee": unread.relatives}
    matters = pl.lit(True)
    is_of_lines = subjects.is_of_claim_lines(layout.table)
    if is_of_lines and "paid" in layout.places:  # a denied line of no amount is usual, and changes nothing
        matters = cell_text(str(layout.places["paid"])).str.contains("[1-9]")
    if is_of_lines or subjects.is_of_claims(layout.table):
        tests["says this claim was refused"] = unread.refused
    tests["says this is a template's example"] = unread.example
    for says, test in tests.items():
        if (rows := layout.records.filter(test(), matters)).height:
            return rows, says
    return layout.records.clear(), ""


def marked_names(layout: Layout, place: int) -> pl.DataFrame:
    """The groups with a mark in their name, as in `Acme (cancelled)`, whether or not the name is read."""
    unread, table = _Unread(layout, place), layout.table
    is_name = place == layout.places.get("name") or unread.speaks_of("name", "employer|account|client")
    if not is_name or table.unique != (table.id,) or subjects.is_of_people(table) or unread.has_end:
        return layout.records.clear()
    return layout.records.filter(unread.text.str.contains(_MARK_IN_NAME))


@dataclass(frozen=True)
class _Unread:
    layout: Layout
    place: int

    @property
    def text(self) -> pl.Expr:
        return cell_text(str(self.place))

    @cached_property
    def header(self) -> str:
        return " ".join(words_in(self.layout.sheet.headers[self.place]))

    @cached_property
    def codes(self) -> dict[str, str]:
        """Each of its few values, and that value's words and figures in lower case."""
        distinct = self.layout.records.select(self.text.drop_nulls().unique()).to_series()
        few = distinct if len(distinct) <= _FEW_VALUES else distinct.clear()
        return {each: " ".join(re.findall(r"[^\W_]+", each.lower().removesuffix(".0"))) for each in few}

    @property
    def has_end(self) -> bool:
        """A row that has ended still counts, or a column that is read says when it did."""
        places = self.layout.places
        has_status = "statu" in meanings(" ".join(places))
        return subjects.is_of_the_past(self.layout.table) or subjects.has_row_end(places) or has_status

    def speaks_of(self, words: str, besides: str = _FILLER) -> bool:
        """The header has one of these words, and nothing that turns it to another matter."""
        rest = " ".join(subjects.without_products(self.header))
        return bool(re.search(rf"\b(?:{words})\b", rest)) and self._has_only(f"{words}|{besides}")

    def _has_only(self, words: str) -> bool:
        rest = " ".join(subjects.without_products(self.header))
        return not re.sub(rf"\b(?:{words}|{_FILLER})\b", "", rest).strip()

    def among(self, pattern: str) -> list[str]:
        return [each for each, plain in self.codes.items() if re.fullmatch(pattern, plain)]

    def says(self, words: str) -> pl.Expr:
        """The cell has these words as its point, or says yes under a header that has them."""
        if self.speaks_of(words):
            return self.text.str.contains(_YES) | self.text.str.contains(r"\d[-/.]\d") & ~self._never
        ending = r"\s*$|\s*[^\pL\s]|\s+(?:on|as of|eff\w*|coverage|employee|medical)\b"
        if "status" in self.header:
            ending += r"|\b"
        return self.text.str.contains(rf"(?i)(?:^|[(;,-]\s*)\W*(?:{words})(?:{ending})")

    def forbidden(self) -> pl.Expr:
        return self.says(r"do not (?:rate|use|quote|include|count)")

    def not_counting(self) -> pl.Expr:
        table = self.layout.table
        if subjects.is_of_claims(table) and subjects.is_of_the_past(table):
            # What is said of the claimant's cover today does not undo a claim.
            void = f"{VOID}|{_NO_CLAIM}" if "claim" in self.header.split() else _NO_CLAIM
            is_valid = self.speaks_of("valid|latest|included?")
            return self.says(void) | self.text.str.contains(_NO) & is_valid
        marked = self.says(VOID if self.has_end else f"{VOID}|{ENDED}")
        if subjects.is_of_employees(table):
            marked |= self.text.is_in(self.among(_NO_EMPLOYEE))
        elif not self.has_end and re.search(r"\b(?:status|stage|outcome|result)\b", self.header):
            marked |= self.text.is_in(self.among(_LOST))
        if not self.has_end and re.fullmatch(_REASON, self.header):
            return ~self.text.str.contains(r"(?i)^(?:n/?a|none|null|-+)$")
        if subjects.is_of_people(table) and subjects.products(self.header) and self.speaks_of("premium|rate"):
            return self.text.str.contains(r"^\W*0(?:\.0+)?$") & self.text.str.contains("[1-9]").any()
        is_flag = self.codes and all(re.match(_YES, each) or re.match(_NO, each) for each in self.codes)
        of_product = subjects.products(self.header) and self._has_only(_ELECTION)
        if is_flag and not self.speaks_of(f"{VOID}|{ENDED}"):
            if self.speaks_of(_COUNTS if self.has_end else f"{_COUNTS}|{_IN_FORCE}") or of_product:
                ticks = all(re.match(_YES, each) for each in self.codes)
                return self.text.is_null() if ticks else self.text.str.contains(_NO)
        elif subjects.is_of_people(table) and self.codes and (of_product or self.speaks_of(_ELECTION)):
            marked |= self._without_election()
        if self.has_end:
            return marked
        if self.speaks_of(_STATUS) and self.among(_AT_WORK):
            # Beside `Active`, a person's status is doubted unless it is known to count.
            known = self.among(_STILL_COUNTS if subjects.is_of_people(table) else r"(?!(?:t|i|term)$).*")
            marked |= ~self.text.is_in(known)
        return marked if subjects.has_row_end(table.columns) else marked | self._past_end()

    def refused(self) -> pl.Expr:
        """`DEN` under a claim's status. A bare `D`, which there may be a death, counts under `Decision`,
        or beside `P` for paid.
        """
        if self.speaks_of(_DECISION, besides="claim") and self.among(
            "a|app|appr|apv|approved|accepted|y|yes"
        ):
            return self.text.is_in(self.among(f"{_REFUSED}|d|dec|r|n|no"))
        is_status = self.speaks_of(f"{_STATUS}|{_DECISION}", besides="claim|clm|line|code|cd")
        codes = f"{_REFUSED}|d" if self.among("p|pd|paid") else _REFUSED
        return self.text.is_in(self.among(codes)) & is_status

    def _without_election(self) -> pl.Expr:
        """No plan or tier, or where the others are known tiers, any that is not one."""
        tiers = self.among(rf"{_TIERS}\d?(?: {_TIERS})?")
        none = (
            ~self.text.is_in(tiers)
            if 2 * len(tiers) > len(self.codes)
            else self.text.is_in(self.among(_NONE))
        )
        if self.has_end:
            none &= ~self.text.str.contains(rf"(?i){ENDED}")
        return none.fill_null(True) & (self.text.count() > pl.len() / 2)

    @property
    def _never(self) -> pl.Expr:
        return self.text.str.contains(_NEVER)

    @cached_property
    def _days(self) -> pl.Series:
        return self.layout.typed(self.layout.records, self.place, column("date", "", optional=True))

    def _past_end(self) -> pl.Expr:
        """A date that ends a row, unless it is the one that most of its group have, or later."""
        dated = self.text.str.contains(r"\d[-/. ]\w+[-/., ]+\d|^\d{5}$|^\d{8}$") & ~self._never
        if not subjects.is_of_people(self.layout.table):
            return dated & ~self._is_end_of_term() if re.search(_TERM_DATE, self.header) else pl.lit(False)
        is_open = self.text.str.contains(r"\b(?:9999|2999)\b") & self.text.str.contains(r"\d[-/.]\d+[-/.]\d")
        named = self.speaks_of(f"{_ENDS}|date|dt|day|eff|effective|valid|paid|worked|{_COUNTS}")
        named = named and bool(re.search(rf"\b(?:{_ENDS})\b", self.header))
        if not (named or self.layout.records.select(is_open.sum() > pl.len() / 2).item()):
            return pl.lit(False)
        days = self.layout.records.select(id=self.layout.id).with_columns(day=self._days)
        day = pl.col("day")
        days = days.with_columns(shared=pl.len().over("id", "day") > (pl.len().over("id") / 2).clip(1))
        usual = day.filter("shared").max().over("id")
        return dated & ~pl.lit(days.select((day >= usual).fill_null(False)).to_series())

    def _is_end_of_term(self) -> pl.Expr:
        """Where every row has such a date, one that reaches the row's own date only ends its term."""
        layout = self.layout
        dates = (name for name, each in layout.table.columns.items() if each.type == "date" and each.required)
        name = next(dates, None)
        if name is None or self._days.has_nulls() or layout.records.select(self._never.any()).item():
            return pl.lit(False)
        own = layout.typed(layout.records, layout.places[name], layout.table.columns[name])
        return pl.lit(((own - self._days).dt.total_days() <= 1).fill_null(False))

    def undated(self) -> pl.Expr:
        """`Deceased` or `Terminated`, where the column that is read for that day is blank."""
        layout, marked = self.layout, pl.lit(False)
        if "statu" in meanings(" ".join(layout.places)):
            return marked
        days = {name: at for name, at in layout.places.items() if layout.table.columns[name].type == "date"}
        deaths = [at for name, at in days.items() if "death" in meanings(name)]
        ends = [at for name, at in days.items() if "end" in meanings(name)]
        dead = r"deceased|dead|died|dth|dcd|decd|death(?: claim)?"
        for places, words in ((deaths, dead), (ends and ends + deaths, f"{ENDED}|{dead}|closed|recovered")):
            if places:
                blank = (cell_text(str(at)).str.contains(_NEVER).fill_null(True) for at in places)
                said = self.says(words)
                if self.speaks_of(_STATUS) and self.among(_AT_WORK):
                    said |= self.text.is_in(self.among("d|dec" if words == dead else "t|term"))
                undated = pl.all_horizontal(blank)
                if words == dead and re.search(r"\b(?:reason|rsn|cause)\b", self.header):
                    said |= self._goes_with(~undated)
                marked |= said & undated
        return marked

    def _goes_with(self, dated: pl.Expr) -> pl.Expr:
        """The code, in whatever words, that nearly all dated rows have, and that mostly has a date."""
        rows = dated.sum().over(self.text)
        is_theirs = (
            (rows >= _MOSTLY * dated.sum()) & (rows >= _ENOUGH_DATED) & (2 * rows > pl.len().over(self.text))
        )
        return is_theirs & self.text.is_not_null() & (self.text.n_unique() > 1)

    def relatives(self) -> pl.Expr:
        """`Spouse` beside `Employee`, unless they are tiers. Under `Relation`, any other code."""
        own, relatives = self.among(_SELF), self.among(rf"(?:{RELATIVES}|dep|sps?|chd?)(?: \w+)?")
        if not subjects.is_of_employees(self.layout.table):
            return pl.lit(False)
        if re.fullmatch(rf"(?:is (?:a )?(?:{RELATIVES}))(?: flag| ind)?", self.header):
            return self.text.str.contains(_YES)
        if re.fullmatch(rf"is {_SELF}(?: flag| ind)?|subscriber (?:flag|ind|indicator)", self.header):
            return self.text.str.contains(_NO)
        is_tier = self.among(r".*\b(?:fam|family)\b.*") or re.search(rf"\b(?:{_ELECTION})\b", self.header)
        if own and re.search(_RELATION, self.header) and not is_tier:
            own = self.among("0+") or own
            return ~self.text.is_in(own + self.among(r".*\b(?:retire\w*|cobra|active)\b.*"))
        return self.text.is_in(relatives) & bool(own and not is_tier)

    def example(self) -> pl.Expr:
        is_example = self.text.str.contains(r"(?i)^\W*(?:example|(?:example|sample) (?:row|only)|e\.g)\W*$")
        return is_example & (is_example.sum() == 1) & (pl.int_range(pl.len()) < _EXAMPLE_ROWS)

    def other_tier(self) -> pl.Expr:
        """`Family` or `Employee + Child` under a tier's header, where the flag for dependents says no."""
        layout = self.layout
        flags = [at for name, at in layout.places.items() if name == "has_dependents"]
        if not (flags and self.speaks_of("tier|cover(?:age)?|cov|cvg")):
            return pl.lit(False)
        tiers = self.among(
            rf"es|ec|ech|esp|ef|fam|family|(?:employee|ee|emp) (?:\w+ )?(?:{RELATIVES}|family).*"
        )
        flag, has_tier = cell_text(str(flags[0])), self.text.is_in(tiers)
        is_same_matter = has_tier.filter(flag.str.contains(_YES)).mean().fill_null(1) >= _MOSTLY
        return has_tier & flag.str.contains(_NO) & is_same_matter

    def other_products(self) -> pl.Expr:
        """`Dental` beside `Medical`."""
        named = [each for each in self.codes if subjects.products(each)]
        others = [each for each in named if subjects.is_other_product(self.layout.table, each)]
        return self.text.is_in(others) & (len(others) < len(named) or bool(subjects.products(self.header)))
