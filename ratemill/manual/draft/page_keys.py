"""Propose keys from what differs in the headings, margins and footers of a table's pages."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from itertools import takewhile

from ratemill.errors import ManualError
from ratemill.manual.cell_text import key_label
from ratemill.manual.draft import kinds
from ratemill.manual.draft.pieces import Piece, is_heading, without_continued
from ratemill.manual.draft.words import CAPTION, LIKE, Yaml, any_of, is_caption, likeness, literal, unnumbered
from ratemill.manual.locate import TablePiece
from ratemill.manual.page_keys import key_texts
from ratemill.manual.table_spec import Key

_LABEL_WORDS = 2  # before a value, by which it is found
_VALUE_WORDS = 2  # at most, in a value that no colon sets off
_MOST_LINES = 12  # of those that differ, which are tried
_HEADING_LINES = 6  # above a table, in which a key may be meant
_SHORT_LINE_WORDS = 4
_MANY_PAGES = 5  # a table that has no title on so many takes its meaning from its page
_NO_KEY = re.compile(r"\bpage\b|^\W*\w{0,2}\W*\d+\W*((of|/) ?\d+)?$|\d\.\d+%?\)?$", re.I)


@dataclass(frozen=True)
class PageKey:
    name: str
    """The words that it is named from."""
    yaml: Yaml
    labels: tuple[str, ...]
    """For each piece."""
    is_meant: bool = False
    """It is in the table's heading, or after a label such as "Plan:". Any other may differ by chance."""


def page_keys(pieces: Sequence[Piece], found: Sequence[TablePiece]) -> list[PageKey]:
    """The keys that the loader reads as each piece's own lines print them, the likeliest first."""
    keys = []
    titles = [
        [unnumbered(without_continued(line)) for line in piece.title[-_HEADING_LINES:]] for piece in pieces
    ]
    # Where the pages are not set alike, their other lines belong to other tables.
    is_untitled = len(pieces) >= _MANY_PAGES and not any(titles)
    set_alike = is_untitled or len({piece.position for piece in pieces}) == 1
    pages = [piece.page_lines if set_alike else piece.margins for piece in pieces]
    for in_title, around in ((True, titles), (False, pages)):
        for lines in _differing_lines(around):
            is_title = in_title and all(map(_may_be_heading, lines))
            for key in (*_gaps(lines), *_whole(lines)):
                is_meant = is_title or (key.is_meant and not _is_date(key))
                if not is_meant and _counts_pages(lines, pieces):
                    continue
                tried = (
                    replace(key, yaml={"from": source} | key.yaml, is_meant=is_meant)
                    for source in ("page", "heading")
                )
                if read := next((each for each in tried if _labels(each.yaml, found) == key.labels), None):
                    keys.append(read)
    sheets = tuple(piece.sheet or "" for piece in pieces)
    if all(sheets):
        keys.append(PageKey("sheet", {"from": "page", "pattern": r"\A.+"}, sheets, is_meant=True))
    files = tuple(piece.filing.name or "" for piece in pieces)
    return [*sorted(keys, key=lambda key: not key.is_meant), PageKey("file", {"from": "filing"}, files)]


def _may_be_heading(line: str) -> bool:
    return is_heading(line) or (len(line.split()) <= _SHORT_LINE_WORDS and not line.endswith("."))


def _counts_pages(lines: Sequence[str], pieces: Sequence[Piece]) -> bool:
    """Whether some number in the lines goes up by one with each page."""
    numbers = zip(*(re.findall(r"\b\d{1,4}\b", line) for line in lines), strict=False)
    is_one_page = len({piece.page for piece in pieces}) == 1
    return not is_one_page and any(
        len({int(text) - piece.page for text, piece in zip(each, pieces, strict=True)}) == 1
        for each in numbers
    )


def _is_date(key: PageKey) -> bool:
    """A date in a margin may be that on which the page was printed."""
    return all(re.search(r"\d/\d|\d{4}$", label) and not label.isdecimal() for label in key.labels)


def _differing_lines(around: Sequence[Sequence[str]]) -> list[tuple[str, ...]]:
    """For each line that not all pieces have, the line that may stand for it in each of them.

    That is the one most like it, or the one in the same place, counted from the table or from the top.
    """
    shared = set(around[0]).intersection(*around)
    own = {tuple(lines): [line for line in lines if line and line not in shared] for lines in around}
    fewest = min(own.values(), key=len)
    matches = []
    for at, line in list(enumerate(fewest))[:_MOST_LINES]:
        end = at - len(fewest)
        matches.append({lines: _most_like(line, others, others[end]) for lines, others in own.items()})
    for at in range(min(len(fewest), _MOST_LINES)):
        matches.append({lines: others[at] for lines, others in own.items()})
    found = dict.fromkeys(tuple(match[tuple(lines)] for lines in around) for match in matches)
    return [lines for lines in found if len(set(lines)) > 1]


def _most_like(line: str, others: Sequence[str], otherwise: str) -> str:
    best = max((otherwise, *others), key=lambda other: likeness(line, other))
    return best if likeness(line, best) >= LIKE else otherwise


def _gaps(lines: Sequence[str]) -> Iterator[PageKey]:
    """A key for each place where the lines differ among words that they share, as in "Area 1, Plan B"."""
    split = {line: re.findall(r"[,;]|(?:[^\s,;]|,(?=\d))+", line) for line in lines}
    shared = split[lines[0]]
    for words in split.values():
        runs = SequenceMatcher(None, shared, words, autojunk=False).get_matching_blocks()
        shared = [word for start, _, size in runs for word in shared[start : start + size]]
    between = {line: _between(words, shared) for line, words in split.items()}
    places = [at for at in range(len(shared) + 1) if any(each[at] for each in between.values())]
    mostly_shared = 2 * len(shared) >= max(map(len, split.values()))
    for start, at, end in zip([0, *places], places, [*places[1:], len(shared)], strict=False):
        key = _gap(shared[start:at], [between[line][at] for line in lines], shared[at:end])
        counts_pages = key and CAPTION.match(lines[0]) and all(map(str.isdecimal, key.labels))
        is_figure = key and not is_heading(lines[0]) and any(re.search(r"\.\d", each) for each in key.labels)
        if key and (key.is_meant or (mostly_shared and not counts_pages and not is_figure)):
            yield key


def _gap(before: Sequence[str], values: Sequence[Sequence[str]], after: Sequence[str]) -> PageKey | None:
    """The key between shared words. All that follows a label such as "Plan:" belongs to its value."""
    colon = max((at + 1 for at, word in enumerate(before) if word.endswith(":")), default=0)
    values = [[*before[colon or len(before) :], *value] for value in values]
    nearest = takewhile(lambda word: word not in ",;", reversed(before[: colon or None]))
    label = [*nearest][:_LABEL_WORDS][::-1]
    longest = max(map(len, values))
    is_field = colon or min(map(len, values)) == longest <= _VALUE_WORDS
    if not (is_field and all(values)) or (label and CAPTION.match(label[-1])):
        return None
    following = literal(" ".join(after[:_LABEL_WORDS]))
    if label:
        word = r"([^\s,;]+)" if following[:1] in (",", ";") else r"(\S+)"
        value = word if longest == 1 else f"(.+?) {following}" if after else "(.+)$"
        pattern = f"{literal(' '.join(label))} {value}"
    elif longest == 1 and len(after) >= _LABEL_WORDS:
        pattern = rf"(\S+) {following}"
    else:
        return None
    labels = tuple(re.sub(r" ([,;])", r"\1", " ".join(value)) for value in values)
    name = " ".join(label if label and any(map(str.isalpha, label[-1])) else after[:_LABEL_WORDS])
    return PageKey(name, _typed(pattern, labels), labels, is_meant=bool(colon))


def _between(words: Sequence[str], shared: Sequence[str]) -> list[list[str]]:
    """A line's own words before each of the shared ones, and after the last."""
    gaps: list[list[str]] = [[]]
    for word in words:
        if len(gaps) <= len(shared) and word == shared[len(gaps) - 1]:
            gaps.append([])
        else:
            gaps[-1].append(word)
    return gaps


def _whole(lines: Sequence[str]) -> Iterator[PageKey]:
    """The whole line as the key, unless it numbers the page or the table, or is a row of figures."""
    numbering = len({re.sub(r"\d+", "", line) for line in lines}) == 1 and CAPTION.match(lines[0])
    if not numbering and not any(is_caption(line) or _NO_KEY.search(line) for line in lines):
        yield PageKey("", {"pattern": any_of(lines)}, tuple(lines))
        yield PageKey("", {"pattern": any_of(lines).removeprefix("^")}, tuple(lines))


def _typed(pattern: str, labels: Sequence[str]) -> Yaml:
    """Bare digits are a code, as a plan's id is. An amount or a percentage is a number."""
    kind = "text" if all(map(str.isdecimal, labels)) else kinds.type_of(labels)
    return {"pattern": pattern} | ({"type": kind} if kind == "number" else {})


def _labels(key: Yaml, found: Sequence[TablePiece]) -> tuple[object, ...] | None:
    """What the loader takes for the key in each piece."""
    declared = Key.model_validate(key)
    try:
        return tuple(key_label(text, declared) for text in key_texts(found, "", declared))
    except ManualError:
        return None
