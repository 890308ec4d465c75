"""How a manual finds and types one of its filing's tables."""

import re
from fnmatch import fnmatchcase
from functools import cache
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, StringConstraints, model_validator

from ratemill.manual.check_spec import Check
from ratemill.pdf.reader import page_numbers
from ratemill.schema import Model


@cache
def compiled(pattern: str) -> re.Pattern[str]:
    """A pattern that ignores case, and in which a space stands for any spacing or line break."""
    return re.compile(pattern.replace(" ", r"\s*"), re.IGNORECASE | re.MULTILINE)


def _valid(pattern: str) -> str:
    try:
        compiled(pattern)
    except re.error as error:
        raise ValueError(
            f"not a regular expression: {error}. Put \\ before a ( ) * + ? or $ that is printed"
        ) from error
    return pattern


Pattern = Annotated[str, AfterValidator(_valid)]
Name = Annotated[str, StringConstraints(pattern=r"^[a-z][a-z0-9_]*$")]

DEFAULT_FILING = "filing.pdf"
WORKBOOK_ENDINGS = (".xlsx", ".xlsm")


def _as_pages(given: object) -> str:
    text = ", ".join(map(str, given)) if isinstance(given, list | tuple) else str(given)
    page_numbers(text)
    return text


Pages = Annotated[str, BeforeValidator(_as_pages, json_schema_input_type=int | str | list[int | str])]


class Find(Model):
    """Which printed tables to read. Every table that meets all the conditions is read, as one."""

    filing: str | None = None
    """Only in the filings of this name, or of a pattern such as `area*.pdf`."""
    pages: Pages | None = None
    """Only on these pages, counted from 1 in each filing: `7`, `2-7` or `2-7, 10`."""
    sheet: str | None = None
    """In a workbook: only on the sheet of this name, or those of a pattern such as `Area *`."""
    range: str | None = None
    """In a workbook: the table's cells, as `B4:F20`, a defined name or the name of an Excel table."""
    header: tuple[Pattern, ...] = ()
    """Each must match the header of some column."""
    title: Pattern | None = None
    """Must match the text between the table and the one before it."""
    after: Pattern | None = None
    """Only tables after text that matches this."""
    before: Pattern | None = None
    """Only tables before text that matches this; a later match of `after` starts again."""
    text: Pattern | None = None
    """In place of a table: a figure that a line of a PDF states. The pattern's first group is the value."""

    @property
    def page_numbers(self) -> list[int]:
        return sorted(set(page_numbers(self.pages))) if self.pages else []

    def looks_in(self, filing: str) -> bool:
        """Whether `filing` names this file, with or without its subfolder, in any letter case."""
        wanted, name = (self.filing or "*").casefold(), filing.casefold()
        if (self.sheet or self.range) and not name.endswith(WORKBOOK_ENDINGS):
            return False
        return any(each == wanted or fnmatchcase(each, wanted) for each in (name, name.rpartition("/")[2]))


class Key(Model):
    """One key of a table, and where each value cell gets it."""

    source: Literal["column", "stub", "header", "section", "heading", "page", "filing"] = Field(
        default="column", alias="from"
    )
    """A cell in the same row; all of the row's cells left of the values; the column's header; the last
    section row; the last text above the table; any text on the value's own page; or the filing's name."""
    column: Pattern | None = None
    """Header of the key's column. Defaults to the first column."""
    up_to: Pattern | None = None
    """For a band printed in two columns: header of the column with its upper end."""
    pattern: Pattern | None = None
    """Takes the key out of longer text: the first group, or else the whole match."""
    labels: dict[str, Pattern] = {}
    """Names for printed text. The first that matches is the key."""
    only: Pattern | None = None
    """Leave out cells whose key text does not match."""
    skip: Pattern | None = None
    """Leave out cells whose key text matches."""
    carry: bool = False
    """Where a row's cell is blank or matches no label, the key above holds, until a section row."""
    listed: bool = False
    """A cell may list several keys that share its row's values, as `5,000, 7,500 and 10,000` does."""
    default: str | None = None
    """The key where nothing is printed for it, or nothing matches its `labels` or `pattern`."""
    type: Literal["text", "number", "band", "period"] = "text"
    """A `band` is a range of numbers, such as `Under 30` or `12+`; a `period` is a range of dates."""
    scale: float = 1
    """Multiplies the printed numbers, as for a key in thousands."""
    units: dict[Pattern, float] = {}
    """For bands in mixed units: what a word multiplies the numbers before it by, as `{mile: 5280}`."""
    edges: Literal["lower", "upper"] | None = None
    """Make bands meet: each keeps its `lower` edge, or its `upper` edge, and runs on to its neighbour."""
    dates: Literal["month_first", "day_first"] | None = None
    """For periods such as `01/04/2017`, where the table's own dates do not show which comes first."""

    @property
    def patterns(self) -> list[str]:
        """The patterns that know the key's text. Text with `labels` can be nothing else."""
        closed = self.labels and self.type == "text"
        return [*self.labels.values(), *([self.pattern] if self.pattern and not closed else [])]

    @property
    def in_row(self) -> bool:
        return self.source in ("column", "stub")

    @property
    def is_range(self) -> bool:
        return self.type in ("band", "period")


class Value(Model):
    """Which cells are the table's values."""

    column: Pattern | None = None
    """Header of the value columns. Defaults to every column that holds no key."""
    right_of: Pattern | None = None
    """Header of the column just left of the values, where several columns share a header."""
    pattern: Pattern | None = None
    """Takes the value out of longer text: the first group, or else the whole match."""
    labels: dict[float, Pattern] = {}
    """Numbers that words stand for, as `{0: No charge}`."""
    rejects: dict[Pattern, Annotated[str, StringConstraints(min_length=1)]] = {}
    """Words that stand where the filing gives no value, each with the reason for which a row that needs it is
    rejected, as `{'^A$': Refer to the company}`."""
    type: Literal["number", "percent", "text"] = "number"
    """`percent` reads 98 as 0.98 even where only the first row prints the sign."""
    scale: float = 1
    digits: Literal["stored", "shown"] | None = None
    """Which to rate where a cell holds more digits than it shows. If unset: `stored`, with a warning."""


class TableSpec(Model):
    """A table of the manual: one value for each combination of keys."""

    description: str = ""
    find: Find = Find()
    file: str | None = None
    """A CSV or XLSX file in the manual's folder that holds the table, in place of the filings. `find` may
    say where in a workbook."""
    keys: dict[Name, Key] = {}
    value: Value = Value()
    sparse: bool = False
    """Blank and NA cells are allowed. A blank is no cell; a lookup that meets an NA rejects its row."""
    ages: Literal["points", "bands"] | None = None
    """As a study's basis: rates are linear between `points`, or hold over the `bands` that ages open."""
    checks: tuple[Check, ...] = ()

    @model_validator(mode="before")
    @classmethod
    def _sheet_beside_file(cls, given: Any) -> Any:
        """`sheet` and `range` may also stand beside `file`."""
        if not (isinstance(given, dict) and isinstance(find := given.get("find", {}), dict)):
            return given
        moved = {name: given[name] for name in ("sheet", "range") if name in given and name not in find}
        rest = {name: each for name, each in given.items() if name not in moved}
        return rest | {"find": find | moved} if moved else given

    @property
    def is_whole_file(self) -> bool:
        """Whether the table is all of its `file`, which is then read as an input is."""
        return self.file is not None and self.find == Find()
