"""Propose the values of a table: which columns go together, their type, and the keys in their headers."""

import calendar
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from math import prod
from typing import NamedTuple

from ratemill.manual import printed
from ratemill.manual.draft import kinds
from ratemill.manual.draft.words import Yaml, any_of, literal, slug

_LEAST_SERIES = 3  # columns headed by numbers, for the others to be set apart from them
_LABEL_WORDS = 10
_LEAST_FILLED = 0.5  # of the combinations of a header's levels, for each level to be a key
_FREE = re.compile(r"no charge|free|nil", re.I)
_AFFIXED = re.compile(r"([^\d$(.+-]*)([$(+-]*\s?[\d,.]*\d%?\)?)(\D*)")


class Values(NamedTuple):
    """Columns that make one table."""

    headers: list[str]
    yaml: Yaml
    """Its `value`, but for the `column`."""
    sparse: bool


def value_sets(columns: Mapping[str, Sequence[str]]) -> list[Values]:
    """The columns with anything in them, by the way that they are read. The most figures come first."""
    sets: dict[tuple[object, ...], list[str]] = {}
    filled = {
        header: texts
        for header, texts in columns.items()
        if not all(not text or kinds.is_filler(text) for text in texts)
    }
    reading = {header: _reading(texts) for header, texts in filled.items()}
    series = [header for header in filled if kinds.type_of([header.rpartition("\n")[2]]) != "text"]
    if any(each.get("type") == "percent" for each in reading.values()):
        signed = (header for header, texts in filled.items() if all("%" in text for text in _figures(texts)))
        reading |= {header: {"type": "percent"} for header in signed if not reading[header]}
    # A column that is all N/A is read like the first that has values.
    usual = next((reading[header] for header, texts in filled.items() if _figures(texts)), {})
    reading |= {header: usual for header, texts in filled.items() if all(map(kinds.is_missing, texts))}
    tops = {header.rpartition("\n")[0] for header in series}
    for header in filled:
        top = header.rpartition("\n")[0]
        is_odd = header not in series and (top not in tops or tops == {""})
        apart = is_odd and len(series) >= max(_LEAST_SERIES, 2 * len(tops))
        sets.setdefault((apart, *reading[header].items()), []).append(header)
    found = [_values(headers, reading[headers[0]], filled) for headers in sets.values()]
    return sorted(
        found,
        key=lambda each: (
            each.yaml.get("type") == "text",
            -sum(len(_figures(filled[header])) for header in each.headers),
        ),
    )


def _figures(texts: Sequence[str]) -> list[str]:
    return [text for text in texts if kinds.has_digit(text)]


def _reading(texts: Sequence[str]) -> Yaml:
    """A `type`, or a `pattern` for figures that all have the same unit beside them."""
    figures = _figures(texts)
    if all(map(kinds.is_missing, texts)):
        return {}
    if kinds.mostly_numbers(texts):
        unsigned = [text for text in figures if "%" not in text]
        first_only = "%" in figures[0] and unsigned and not any("$" in text for text in unsigned)
        return {"type": "percent"} if first_only and any(map(kinds.number, unsigned)) else {}
    parts = [_AFFIXED.fullmatch(text) for text in texts if not kinds.is_missing(text)]
    units = {(each[1], each[3]) if each and kinds.number(each[2]) is not None else None for each in parts}
    if len(units) == 1 and (unit := units.pop()) and not unit[0] and re.match(r" ?/| per ", unit[1]):
        return {"pattern": f"^(.+?) {literal(unit[1])}$"}
    return {"type": "text"}


def _values(headers: list[str], reading: Yaml, columns: Mapping[str, Sequence[str]]) -> Values:
    texts = dict.fromkeys(text for header in headers for text in columns[header])
    if reading.get("type") == "text":
        return Values(headers, reading, "" in texts)
    words = [text for text in texts if not kinds.is_missing(text) and not kinds.has_digit(text)]
    free = [*filter(_FREE.fullmatch, words)]
    rejects = {
        any_of([word]): f"The filing prints {word} in place of a figure" for word in words if word not in free
    }
    extra = {"labels": {0: any_of(free)} if free else None, "rejects": rejects}
    value = reading | {name: part for name, part in extra.items() if part}
    return Values(headers, value, any(map(kinds.is_missing, texts)))


def header_pattern(header: str, everything: Collection[str]) -> str:
    """A pattern for one column's header and no other's."""
    if not header:
        return r"\A\Z"
    own = f"\n{' '.join(header.lower().split())}\n"
    others = (other.lower() for other in everything if other != header)
    pattern = f"^{literal(header)}$"
    inside = any(own in f"\n{other}\n" or f"\n{header.lower()}\n" in f"\n{other}\n" for other in others)
    return rf"\A{literal(header)}\Z" if inside else pattern


def columns_pattern(headers: Sequence[str], everything: Collection[str]) -> str:
    """A pattern for these columns and no others: a line that only they have, or else each one's header."""
    others = {line.lower() for other in everything if other not in headers for line in other.splitlines()}
    shared = [line for line in _shared_lines(headers) if line.lower() not in others]
    if shared:
        return any_of(shared[:1])
    patterns = [header_pattern(header, everything) for header in headers]
    return any_of(headers) if all(each[0] == "^" for each in patterns) else "|".join(patterns)


def header_keys(headers: Sequence[str], everything: Collection[str]) -> Iterator[tuple[str, Yaml]]:
    """The keys that tell the columns apart, each with the words to name it from.

    Headers such as Male and Female, each over the same three periods, give a key for each level.
    """
    if len(headers) == 1:
        return
    shared = _shared_lines(headers)
    own = [[line for line in header.splitlines() if line not in shared] for header in headers]
    lasts = [header.rpartition("\n")[2] for header in headers]
    if len(set(lasts)) == len(lasts) and (key := _numbered(lasts, headers)):
        yield " ".join(shared) or _kind_of(lasts), key
    elif levels := _levels(own):
        for level in levels:
            key = _numbered(level, headers) if [*level] == lasts else None
            labels = _labels({line: any_of([line]) for line in level})
            yield (" ".join(shared) if level is levels[-1] else "") or _kind_of(level), key or labels
    else:
        names = (" ".join(lines) or header for lines, header in zip(own, headers, strict=True))
        patterns = (header_pattern(header, everything) for header in headers)
        yield " ".join(shared) or _kind_of(headers), _labels(dict(zip(names, patterns, strict=True)))


def _kind_of(labels: Sequence[str]) -> str:
    """What the labels are, where they show it: sexes, months, or the one word that they all have."""
    words = [set(re.findall(r"[a-z]+", label.lower())) for label in labels]
    if all(each and each <= {"m", "f", "male", "female", "males", "females", "unisex"} for each in words):
        return "sex"
    if all(len(each) == 1 and each <= {name.lower() for name in calendar.month_name} for each in words):
        return "month"
    shared = set.intersection(*words)
    return shared.pop() if len(shared) == 1 and all(len(each) <= 2 for each in words) else ""


def _shared_lines(headers: Sequence[str]) -> list[str]:
    return [line for line in headers[0].splitlines() if all(line in each.splitlines() for each in headers)]


def _levels(own: Sequence[Sequence[str]]) -> list[Sequence[str]]:
    """Each line of the headers across the columns, if the lines form a grid."""
    if len({*map(len, own)}) > 1 or len(own[0]) < 2:
        return []
    levels: list[Sequence[str]] = [*zip(*own, strict=True)]
    sizes = [len(set(level)) for level in levels]
    apart = sum(sizes) == len({line for level in levels for line in level})
    return levels if apart and max(sizes) < len(own) >= _LEAST_FILLED * prod(sizes) else []


def _numbered(lasts: Sequence[str], headers: Sequence[str]) -> Yaml | None:
    """A key from the headers' last lines, if they are numbers, bands or periods."""
    kind = kinds.type_of(lasts)
    if kind == "text" or (kind == "band" and kinds.overlap(lasts)):
        return None
    last_line = {"pattern": r".+\Z"} if any("\n" in header for header in headers) else {}
    return {"from": "header", **last_line, "type": kind}


def _labels(patterns: Mapping[str, str]) -> Yaml:
    """A label that starts with a figure stays as it is printed."""
    labels: Yaml = {}
    for text, pattern in patterns.items():
        is_figure = re.match(r"[^\w(]*\d", text)
        labels[printed.plain(text) if is_figure else slug(text, labels, "column", _LABEL_WORDS)] = pattern
    return {"from": "header", "labels": labels}
