"""Draft each printed table, run it through the loader and its checks, and compare it with the print."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum

from pydantic import ValidationError

from ratemill import formatting as fmt
from ratemill import progress
from ratemill.errors import ManualError
from ratemill.findings import Finding
from ratemill.manual.assemble import assemble
from ratemill.manual.check_spec import Bands
from ratemill.manual.checks.propose import propose
from ratemill.manual.checks.run import distinct_findings, run_checks
from ratemill.manual.doubts import DOUBT, OCR
from ratemill.manual.draft import coverage, kinds
from ratemill.manual.draft.find import Finder
from ratemill.manual.draft.infer import infer
from ratemill.manual.draft.page_keys import page_keys
from ratemill.manual.draft.pieces import PrintedTable, printed_tables
from ratemill.manual.draft.words import Yaml, slug, unused
from ratemill.manual.locate import Filing
from ratemill.manual.mistakes import spec_mistakes
from ratemill.manual.model import Manual
from ratemill.manual.page_keys import SOURCES
from ratemill.manual.spec import ManualSpec
from ratemill.manual.workbooks import read_values

_MOST_ERROR_SHARE = 0.02
"""The share of a table's cells that may be in error. With more, the draft has misread it."""
_PROSE_WORDS = 5  # in a cell, for it to be a sentence
_PROSE_SHARE = 0.3  # of the cells right of the first column, for a table without figures to be prose
_SUFFIX_WORDS = 4
_LABEL_LENGTH = 50
_OTHER_COLUMNS = "whose columns differ, and which is drafted apart"


class Status(Enum):
    READY = "ready"
    """It loads, passes its checks, and holds each printed figure once."""
    REVIEW = "review"
    """It loads, but something in it needs a person."""
    ASIDE = "aside"
    """It does not load, and is written as a comment."""
    PROSE = "prose"
    """It holds sentences and no figures, and is not written."""


@dataclass(frozen=True)
class DraftedTable:
    """One printed table, however many pages and files it stands in."""

    printed: PrintedTable = field(repr=False)
    status: Status
    yaml: dict[str, Yaml] = field(default_factory=dict)
    """The manual's tables that hold it, by name."""
    values: int = 0
    reasons: Sequence[str] = ()
    """Why it needs a person."""
    remarks: Sequence[str] = ()
    """What the draft decided, and what its proposed checks warn of."""

    @property
    def name(self) -> str:
        return next(iter(self.yaml), "")

    @property
    def loads(self) -> bool:
        return self.status in (Status.READY, Status.REVIEW)


def draft_tables(*filings: Filing, by_pages: bool = False) -> list[DraftedTable]:
    """A layout that repeats is one table if that loads, or else one for each time that it is printed.

    With `by_pages`, every table names its pages.
    """
    finder, found = Finder(filings, by_pages=by_pages), printed_tables(filings)
    drafted: list[DraftedTable] = []
    taken: set[str] = set()
    for done, table in enumerate(found, 1):
        for each in _folded_or_apart(table, finder):
            drafted.append(_named(each, taken))
            taken.update(drafted[-1].yaml)
        progress.report("Drafting tables", done, len(found))
    return _with_loose_ends(drafted)


def _with_loose_ends(tables: Sequence[DraftedTable]) -> list[DraftedTable]:
    """Neither part of a table is whole, if its next page was drafted apart from it."""
    ending = {id(run[-1].placed): at for at, each in enumerate(tables) for run in each.printed.runs}
    reasons: dict[int, list[str]] = {}
    for at, table in enumerate(tables):
        for first, *_ in table.printed.runs:
            before = ending.get(id(first.may_follow))
            if before is not None and Status.PROSE not in (table.status, tables[before].status):
                reasons.setdefault(before, []).append(f"it may run on to {first.place}, {_OTHER_COLUMNS}")
                reasons.setdefault(at, []).append(f"it may run on from the page before, {_OTHER_COLUMNS}")
    return [
        replace(each, status=Status.REVIEW, reasons=[*each.reasons, *reasons[at]])
        if each.loads and at in reasons
        else each
        for at, each in enumerate(tables)
    ]


def _folded_or_apart(table: PrintedTable, finder: Finder) -> list[DraftedTable]:
    """One misshapen page does not keep the others from being folded."""
    whole = _draft(table, finder)
    if whole.status is not Status.ASIDE or len(table.runs) == 1:
        return [whole]
    apart = [_draft(table.of_runs([run]), finder) for run in table.runs]
    sound = [each.printed.runs[0] for each in apart if each.loads]
    if 1 < len(sound) < len(apart) and (rest := _draft(table.of_runs(sound), finder)).loads:
        return [rest, *(each for each in apart if not each.loads)]
    return apart if sound else [whole]


def _named(table: DraftedTable, taken: Collection[str]) -> DraftedTable:
    named: dict[str, Yaml] = {}
    for name, yaml in table.yaml.items():
        named[unused(name, {*taken, *named})] = yaml
    return replace(table, yaml=named)


def _draft(table: PrintedTable, finder: Finder) -> DraftedTable:
    if _is_prose(table):
        return DraftedTable(table, Status.PROSE)
    name = slug(table.title, (), "table")
    start: Yaml = {"description": table.title} if table.title else {}
    yaml: dict[str, Yaml] = {}
    try:
        start["find"], found = finder.find(table)
        for shape in infer(found, page_keys([piece for piece in table.pieces if piece.body], found)):
            suffix = slug(shape.suffix, (), "", _SUFFIX_WORDS) if shape.suffix else ""
            yaml[unused(f"{name}_{suffix}".strip("_"), yaml)] = start | shape.yaml
        return _tried(DraftedTable(table, Status.READY, yaml), finder)
    except ManualError as error:
        return DraftedTable(table, Status.ASIDE, yaml or {name: start}, reasons=[str(error)])


def _is_prose(table: PrintedTable) -> bool:
    rows = [row for piece in table.pieces for row in piece.body]
    texts = [cell.text for row in rows for cell in row[len(row) > 1 :] if cell.text]
    if any(
        kinds.mostly_numbers(row[at].text for row in rows if at < len(row))
        for at in range(1, len(table.headers))
    ):
        return False
    return sum(len(text.split()) >= _PROSE_WORDS for text in texts) >= _PROSE_SHARE * len(texts)


def _tried(draft: DraftedTable, finder: Finder) -> DraftedTable:
    """The draft with its checks and its verdict. Raises ManualError if it does not load."""
    readings: dict[str, coverage.Reading] = {}
    for name, table in _spec(draft.yaml).tables.items():
        pieces = finder.pieces(table)
        values = read_values(pieces, table)
        if (
            any(each.value is not None for each in values) or not readings
        ):  # the rows with a word may hold no value
            readings[name] = coverage.Reading(table, pieces, values)
    if heading := coverage.lost_heading(draft.printed.runs, next(iter(readings.values()))):
        raise ManualError(f"no key tells the part under {heading!r} from the others")
    draft = replace(draft, yaml={name: draft.yaml[name] for name in readings})
    spec = _spec(draft.yaml)
    manual = assemble("draft", spec, {name: each.values for name, each in readings.items()})
    if not all(frame.height for frame in manual.tables.values()):
        raise ManualError(next((each.message for each in manual.findings), "none of its cells could be read"))
    yaml = {name: each | {"checks": _checks(manual, name)} for name, each in draft.yaml.items()}
    findings = [*manual.findings, *distinct_findings(run_checks(replace(manual, spec=_spec(yaml))))]
    errors = [each for each in findings if each.severity == "error"]
    if len(errors) > _MOST_ERROR_SHARE * len(manual.printed_values) or not all(map(_may_be_misprint, errors)):
        raise ManualError(_cited(errors[0]))
    doubts = [each for each in findings if each.check_name in (DOUBT, OCR, Bands.kind) and each not in errors]
    reasons = [
        *(f"`check` gives an error at {_cited(each)}" for each in errors),
        *coverage.gaps(draft.printed.pieces, [*readings.values()]),
        *(_cited(each).partition(". Compare with")[0] for each in doubts),
    ]
    remarks = [
        *_choices(manual),
        *coverage.captions(draft.printed.pieces, [*readings.values()]),
        *(_cited(each) for each in findings if each.severity != "error" and each not in doubts),
    ]
    status = Status.REVIEW if reasons else Status.READY
    held = len({id(each.cell) for each in manual.printed_values.values() if each.cell.text})
    return replace(draft, status=status, yaml=yaml, values=held, reasons=reasons, remarks=remarks)


def _checks(manual: Manual, name: str) -> list[Yaml]:
    """Only a person can say that a gap or an overlap is meant, so the loader is left to warn of it."""
    return [each for each in propose(manual, name) if not each.get("gaps")]


def _choices(manual: Manual) -> Iterator[str]:
    """What the draft decided: the keys that it took from outside the table, and the words that reject."""
    name, table = next(iter(manual.spec.tables.items()))
    for key, declared in table.keys.items():
        if declared.source in SOURCES:
            labels = manual.tables[name][key].unique(maintain_order=True)
            shown = [fmt.clipped(fmt.label(each), _LABEL_LENGTH) for each in labels]
            yield f"{key} is from the {declared.source}: {fmt.first_few(shown, 2, '; ')}"
    reasons = (why for each in manual.spec.tables.values() for why in each.value.rejects.values())
    yield from (f"{why}: a row that needs it is rejected" for why in dict.fromkeys(reasons))


def _spec(tables: dict[str, Yaml]) -> ManualSpec:
    try:
        spec = ManualSpec.model_validate({"name": "draft", "line": "draft", "tables": tables})
    except ValidationError as error:
        raise ManualError(error.errors()[0]["msg"]) from error
    for _, cause in spec_mistakes(spec):
        raise ManualError(cause)
    return spec


def _cited(finding: Finding) -> str:
    return ": ".join(filter(None, [fmt.page(finding.page, finding.filing, finding.address), finding.message]))


def _may_be_misprint(finding: Finding) -> bool:
    """A damaged figure is mostly digits. Words among the numbers mean that the table is misread."""
    text = finding.printed or ""
    is_widespread = finding.check_name == "unique" and finding.cell is None
    return (
        not is_widespread
        and kinds.has_digit(text)
        and sum(map(str.isalpha, text)) <= sum(map(str.isdigit, text))
    )
