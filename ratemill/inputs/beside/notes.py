"""Warn where a title or footnote says that the rows are not all there, or not what they are read as.

A note is doubted by its shape: a count that fits nothing, a word that narrows the rows, or a legend. It
passes if all else that it says is known to be harmless. A message quotes only the words that were found.
"""

import re
from collections.abc import Iterator, Sequence

import polars as pl

from ratemill import formatting as fmt
from ratemill.findings import Finding
from ratemill.inputs.beside import legends, remarks, stated_counts, subjects
from ratemill.inputs.beside.layout import IF_HARMLESS, Layout, meanings
from ratemill.inputs.beside.subjects import ENDED, RELATIVES, VOID
from ratemill.inputs.headers import words_in
from ratemill.inputs.raw_sheet import ROW, Remark

_SOME_ROWS = re.compile(
    r"(?i)\b(?:do not|don't|not to|should not) (?:be )?(?:rat|quot|count)(?:ed?)?\b|(?:^\W*|please "
    r"|- )(?:do not|don't) include\b|\b(?:not to|should not) be included\b|\b(?:should|must"
    r"|to) be (?:excluded|ignored|removed|deleted)|\b(?:highlighted|shaded|greyed|grayed|in (?:red|yellow"
    r"|grey|gray|italics))\b|\bplease (?:exclude|ignore|remove|disregard)|^\W*[*†]\W*(?:(?:denotes|indicates"
    r"|means) )?(?:terminated|termed|deleted|cancell?ed|not eligible|ineligible|waived)|\b(?:truncated"
    r"|incomplete|(?:row|record|export|size|download|display) (?:limit|cap)|cut (?:off at|short)|(?:first"
    r"|top|last|maximum of|limited to|capped at) [\d,]+(?: (?:rows|records|results|entries)|\W*$)"
    r"|partial (?:list\w*|extract|export|census|data|results?|file)|(?:random|\d+%) sample|sample of|subset"
    r"|preview|too (?:many|large)|more (?:rows|records|results)|timed out)\b"
    r"|\b(?:preliminary|interrupted|aborted|sample data|max(?:imum)? (?:number of )?(?:rows|records))\b"
    r"|\d% of (?:the )?(?:population|employees|staff|rows|records)|\b(?:less|minus) \d+ (?=[a-z])"
    r"|\bnames? [a-z] ?(?:-|to|thru|through) ?[a-z]\b"
    r"|^\W*(?:employees|staff|members|lives|ages?) (?:aged? )?(?:under|over|below|above|[<>]=?) ?\d\d\W*$"
)
"""These are doubted whatever else the note says."""
_DROPS = (
    r"exclu(?:d\w+|sive of|sions?)|excl|except|without|omit\w*|other than|apart from|left (?:out|off)"
    r"|removed|dropped|suppressed|withheld|hidden|missing|not (?:yet |been |be )*(?:includ|show|list|load"
    r"|report|receiv|captur|reflect|export|display|contain|enter|appear)\w*|separate(?:ly)?|to (?:follow"
    r"|come)|still to|awaiting|(?:an)?other (?:file|tab|sheet|report|list|system)|(?:second|next) (?:file"
    r"|tab|sheet)|elsewhere|will (?:be )?(?:sen[dt]|follow|provided?|added|supplied|forwarded)"
)
_KEEPS = (
    r"only|filter(?:s|ed)|filter(?= ?:| by| on| applied)|(?:limited|restricted) to|criteria|^where|selection"
)
_ADDS = r"includ\w+|incl|contains?"
_QUALIFIES = re.compile(
    r"(?i)\b(?:(?:net|gross) of|(?:are|is|shown|stated|reported) (?:net|before|after|less)"
    r"|(?:before|after) (?:pooling|reinsurance|recoveries|rebates|offsets|discounts?|deduct\w+|specific)"
    r"|(?:capped|truncated) at|(?:reduced|increased|loaded|offset) by|(?:adjusted|loaded) for"
    r"|(?:already|been|are|is) (?:trended|completed|pooled|adjusted|discounted|prorated|deducted))\b"
)
_BOILERPLATE = re.compile(
    r"(?i)\b(?:confidential\w*|use|intended|recipients?|purposes?|privileged|copyright|disclos\w+"
    r"|distribut\w+|permission|illustrat\w+|informational|authori[sz]ed|privacy|hipaa|phi|omissions|notice"
    r"|read.only|guarantee\w*)\b"
)
_PLAIN = (
    r"a|an|the|all|any|and|or|of|to|in|on|as|at|by|for|from|with|who|that|this|these|those|is|are|was|were"
    r"|has|have|been|do|does|no|none|not|equals?|true|yes|y|applied|note|notes|report|census|list|listing"
    r"|file|data|export|extract|rows?|records?|employees?|ees?|eo|subscribers?|members?|participants?|staff"
    r"|lives|people|status|coverage|plan|benefits?|group|policy|date|effective|shown|listed|employment|type"
    r"|tier"
)
_COUNTING = r"active|enrolled|covered|eligible|insured|in force|inforce|current|currently|full time"
_OF_COLUMNS = r"names?|ssns?|social security numbers?|address(?:es)?|identifiers?|columns?|fields?|headers?"
_CLAUSES = r"(?<!excl)(?<!incl)\.\s|[;|]|\s-\s"
_SWITCHED_OFF = re.compile(r"(?i)(include) (.+?)\W+(?:no|n|false)\W*")
"""A report's parameter, such as `Include Terminated Workers: No`."""
_ALSO_COUNTING = r"cobra|retire\w+|leave|active"
_TIER_ONLY = re.compile(
    r"(?i)(\b\w{1,4} ?= ?(?:employee|ee|self|subscriber)\b(?: ?(?:\+|&|and) ?\w+)?)[ -]only"
)
_LARGE_ONLY = re.compile(r"(?i)\b(?:large )?claim(?:ant)?s (?:over|above|exceeding|>=?) ?\$?\d[\d,]*k?")
"""A list of claims to be pooled is meant to hold just the large ones."""
_PAGE = re.compile(r"(?i)\bpage (\d+) ?(?:of|/) ?(\d+)")
_PART = re.compile(r"(?i)(?:\b(?:part|file|batch|volume) |\()\d of [2-9]\b")


def note_warnings(layout: Layout, among: Sequence[Remark]) -> Iterator[Finding]:
    """`among` are the headings among the rows. Those with no record below them are footnotes too."""
    headings = [int(each.place[4:]) for each in among]
    last = layout.body.select(pl.col(ROW).filter(~pl.col(ROW).is_in(headings)).max()).item() or 0
    below = [each for each, row in zip(among, headings, strict=True) if row > last]
    notes = [each for each in (*layout.sheet.remarks, *below) if not layout.is_reviewed(each.text)]
    told = set()
    for note, words, doubt in (
        *stated_counts.misfits(layout, notes, layout.records.filter(~pl.col(ROW).is_in(headings))),
        *_narrowings(layout, notes),
        *_qualifications(layout, notes),
        *legends.contradictions(layout, notes),
        *_lost_pages(notes, last),
    ):
        if note not in told and not layout.is_reviewed(words):
            yield layout.warning(
                "note_on_rows",
                f"{note.place} says '{fmt.clipped(words)}', {doubt} list those words {IF_HARMLESS}",
            )
        told.add(note)


def _narrowings(layout: Layout, notes: Sequence[Remark]) -> Iterator[tuple[Remark, str, str]]:
    is_part = layout.file.count("/") > 1 or "sheet" in layout.file
    for note in notes:
        found = _SOME_ROWS.search(note.text) or (None if is_part else _PART.search(note.text))
        clauses = (
            _narrowing(layout, clause) for clause in re.split(_CLAUSES, note.text, flags=re.IGNORECASE)
        )
        words = found[0].strip(" -") if found else next(filter(None, clauses), None)
        if words:
            yield note, words, "but the rows are used as they stand. See that they are the right ones, then"


def _qualifications(layout: Layout, notes: Sequence[Remark]) -> Iterator[tuple[Remark, str, str]]:
    """A note that says an amount is net, gross, capped or adjusted, in other words than its description."""
    for note in notes:
        for clause in re.split(_CLAUSES, note.text, flags=re.IGNORECASE):
            if not (found := _QUALIFIES.search(clause)) or _BOILERPLATE.search(clause):
                continue
            before = re.split(r"(?i)\b(?:is|are)\b", clause[: found.start()])[0]
            subject = meanings(re.sub(rf"(?i)\b(?:{_PLAIN})\b", " ", before))
            words = meanings(clause[found.start() :])
            headers = {name: layout.sheet.headers[layout.places[name]] for name in remarks.amounts(layout)}
            names = [
                name
                for name, header in headers.items()
                if not subject or subject & (remarks.ANY_AMOUNT | meanings(f"{name} {header}"))
            ]
            described = (meanings(layout.table.columns[name].description) for name in names)
            if names and not any(words <= each for each in described):
                are = fmt.noun_for(len(names), "is", "are")
                yield (
                    note,
                    found[0],
                    f"but {fmt.first_few(names)} {are} read as written. Correct the figures, or",
                )


def _narrowing(layout: Layout, clause: str) -> str | None:
    """The word by which a clause leaves out some who count, or takes in some who do not."""
    if _BOILERPLATE.search(clause) or re.search(
        r"(?i)\bno (?:\w+ ){0,3}(?:filter|exclu|omit|missing)", clause
    ):
        return None
    # A study needs those who have left. A census of today does not.
    is_study = "end" in meanings(" ".join(layout.table.columns)) and subjects.is_of_people(layout.table)
    uncounted = VOID if is_study else f"{VOID}|{ENDED}|terminations?|terms"
    uncounted += rf"|waivers|duplicates|test|{RELATIVES}" if subjects.is_of_employees(layout.table) else ""
    if off := _SWITCHED_OFF.fullmatch(clause.strip()):
        needed = f"{_ALSO_COUNTING}|{ENDED}" if is_study else _ALSO_COUNTING
        return off[1] if re.search(rf"(?i)\b(?:{needed})\b", off[2]) else None
    clause = _TIER_ONLY.sub(r"\1", clause)
    if subjects.is_of_claims(layout.table) and subjects.is_of_the_past(layout.table):
        clause = _LARGE_ONLY.sub("", clause)
    for pattern, harmless in ((_DROPS, uncounted), (_KEEPS, "enrolled|covered" if is_study else _COUNTING)):
        if found := re.search(rf"(?i)\b(?:{pattern})\b", clause.strip()):
            if _is_of_unread_column(layout, clause.strip()[: found.start()]):
                return None
            if pattern == _KEEPS and re.search(r"(?i)\bnot\b|<>|!=", clause):
                harmless = uncounted
            known = f"{_DROPS}|{_KEEPS}|{_ADDS}|{harmless}|{_OF_COLUMNS}"
            return found[0] if _other_words(layout, clause, known) else None
    found = re.search(rf"(?i)\b(?:{_ADDS})\b", clause)
    if found and subjects.is_of_employees(layout.table):
        whom = rf"(?i)(?<!with )\b(?:{uncounted})\b(?! (?:cover|indicator|flag|status|count|tier))"
        if re.search(whom, clause) and not _is_of_unread_column(layout, clause[: found.start()]):
            return found[0]
    return None


def _other_words(layout: Layout, clause: str, known: str) -> set[str]:
    """Its words but for these, the plain ones, the table's own product, and what every row has."""
    if subjects.is_other_product(layout.table, clause):
        return set() if re.search(rf"(?i)\b(?:{_DROPS})\b", clause) else {clause}
    clause = re.sub(r"(?i)[\w ]+(?:[=:]| is) ?\(?all\b", " ", clause)
    rest = re.sub(rf"\b(?:{known}|{_PLAIN})\b", " ", " ".join(words_in(clause)))
    ids = layout.records.select(layout.id.drop_nulls().unique().head(100)).to_series()
    return {*subjects.without_products(rest)} - {*words_in(" ".join(ids))}


def _is_of_unread_column(layout: Layout, subject: str) -> bool:
    """`Salary excludes bonus` leaves no row out, and changes no figure if no salary is read."""
    said = meanings(re.sub(rf"(?i)\b(?:{_PLAIN})\b", " ", subject))
    headers = (each for place, each in enumerate(layout.sheet.headers) if place not in layout.places.values())
    unread = meanings(" ".join(headers)) - meanings(" ".join(layout.places))
    return bool(said) and said <= unread | {"annual", "base"} and not re.search(r"\d", subject)


def _lost_pages(notes: Sequence[Remark], last: int) -> Iterator[tuple[Remark, str, str]]:
    """A foot that says `Page 1 of 3`, with no row below it."""
    pages = [(found, each) for each in notes if (found := _PAGE.search(each.text))]
    feet = [(found, each) for found, each in pages if each.place[4:].isdigit() and int(each.place[4:]) > last]
    page, note = feet[-1] if feet else (None, None)
    if page and note and int(page[1]) < int(page[2]):
        doubt = "and no rows follow: the file may have been cut short. Export it again, or if it is whole,"
        yield note, page[0], doubt
