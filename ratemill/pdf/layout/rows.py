"""Group a table's body lines into rows: by its rules, then by how its text wraps."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from ratemill.pdf.layout.columns import Columns
from ratemill.pdf.layout.labels import Entry, boxed_columns
from ratemill.pdf.layout.phrases import Line, Phrase, lines_of, phrases_of
from ratemill.pdf.layout.rules import Rules

_OPEN_ENDED = ("and", "or", "of", "the", "to", "for", "in", "by", "with", "&")


class Body:
    """A table's body lines, with the columns of each phrase."""

    def __init__(self, lines: Sequence[Line], columns: Columns, rules: Rules) -> None:
        self.lines, self.columns, self.rules = lines, columns, rules
        self.place = {each: self._columns(each, line) for line in lines for each in line.phrases}
        steps = sorted(b.y - a.y for a, b in pairwise(lines) if self._figures([a]) & self._figures([b]))
        self.pitch = steps[len(steps) // 3] if steps else None
        """The usual distance between lines that are certainly different rows."""

    def _columns(self, phrase: Phrase, line: Line) -> range:
        own = self.columns.under(phrase.x0, phrase.x1)
        if len(line) == len(self.columns) and len(own) == 1:
            return own
        boxed = boxed_columns(phrase, line, self.columns, self.rules)
        whole = boxed and len(boxed) == len(self.columns) and phrase.figure and len(own) == 1
        return boxed if boxed and not whole else own

    def _figures(self, lines: Sequence[Line]) -> set[int]:
        return {self.place[each].start for line in lines for each in line.phrases if each.figure} - {0}

    def _filled(self, lines: Sequence[Line]) -> set[int]:
        return {self.place[each].start for line in lines for each in line.phrases}

    def rows(self) -> list[list[Entry]]:
        bands = self._bands() if self.lines else []
        crowded = [self._holds_rows(band) for band in bands]
        lines_in = sum(len(band) for band, many in zip(bands, crowded, strict=True) if many)
        ruled = len(bands) > 2 and 2 * lines_in < len(self.lines)
        groups = []
        for band, many in zip(bands, crowded, strict=True):
            whole = (ruled and not (many and self._stacked_records(band))) or (
                not many and len(band) < 3 < 2 * len(bands)
            )
            groups += [band] if whole else self._by_wrapping(band)
        return [self._entries(group) for group in groups]

    def _bands(self) -> list[list[Line]]:
        """The lines between each pair of horizontal rules. A cell of several rows goes to the first."""
        middles = [(x0 + x1) / 2 for x0, x1 in self.columns.extents]
        across = self.rules.between(self.lines[0].y, self.lines[-1].y)
        underlines = {rule for rule in across if self._is_underline(rule.at, rule.start, rule.end)}
        covered: dict[float, set[int]] = {}
        for rule in across:
            if rule not in underlines:
                covered.setdefault(rule.at, set()).update(
                    at for at, x in enumerate(middles) if rule.covers(x)
                )
        cuts = sorted(at for at, columns in covered.items() if columns)
        boxes: dict[tuple[int, int], list[tuple[int, Phrase]]] = {}
        for each in phrases_of(self.lines):
            band = top = bisect_right(cuts, each.y)
            column = self.place[each].start
            while top and self.rules.down and covered[cuts[top - 1]].isdisjoint(self.place[each]):
                top -= 1
            boxes.setdefault((top, column), []).append((band, each))
        records = set(phrases_of(line for line in self.lines if self._figures([line])))
        bands: list[list[Phrase]] = [[] for _ in range(len(cuts) + 1)]
        for (top, _), members in boxes.items():
            lifted = _is_one_cell(members, records)
            for band, each in members:
                bands[top if lifted else band].append(each)
        return [lines_of(band) for band in bands if band]

    def _is_underline(self, y: float, x0: float, x1: float) -> bool:
        """A rule no longer than the text just above it."""
        near = [line for line in self.lines if 0 < y - line.y < 0.7 * line.size]
        return any(each.x0 - 1.5 < x0 and x1 < each.x1 + 1.5 for each in phrases_of(near))

    def _holds_rows(self, band: Sequence[Line]) -> bool:
        """Whether a band has several lines that each read as a row."""
        if len(band) < 2:
            return False
        if self._stacked_records(band):
            return True
        stub = min(self._filled(band))
        starts = [
            line
            for line in band
            if len(line) > 1
            and stub in self._filled([line])
            and not any(each.wordy and each.text[0].islower() for each in line.phrases)
        ]
        return len(starts) > 2 and 2 * len(starts) > len(band)

    def _stacked_records(self, band: Sequence[Line]) -> bool:
        labelled = [line for line in band if len(line) > 1 and not line.phrases[0].text.startswith("(")]
        counts = Counter(
            self.place[each].start for line in labelled for each in line.phrases[1:] if not each.wordy
        )
        return any(count > 1 for count in counts.values())

    def _by_wrapping(self, band: Sequence[Line]) -> list[list[Line]]:
        steps = [lower.y - upper.y for upper, lower in pairwise(band)]
        full = sorted(step for step in steps if step > 0.9 * band[0].size)
        pitch = self.pitch or (full[-1 - len(full) // 5] if full else 0)
        groups = [[band[0]]]
        for index, line in enumerate(band[1:], 1):
            if self._wraps(groups[-1], line, pitch, band[index + 1 : index + 2]):
                groups[-1].append(line)
            else:
                groups.append([line])
        return groups

    def _wraps(self, row: Sequence[Line], line: Line, pitch: float, following: Sequence[Line]) -> bool:
        """Whether a line is more of the row above it."""
        step, size = line.y - row[-1].y, line.size
        above = {self.place[each].start: each for each in phrases_of(row)}
        pairs = [(above[at], each) for each in line.phrases if (at := self.place[each].start) in above]
        if any(upper.figure and lower.figure and not _open_ended(upper) for upper, lower in pairs):
            return False
        if step < 0.85 * size:
            return True
        if any(upper.bold != lower.bold for upper, lower in pairs) or step > 1.6 * size:
            return False
        if step < 0.91 * pitch and pitch < 3.5 * size and (self.pitch or step < 1.3 * size):
            return True
        if (
            pitch > 1.45 * size
            and step > 0.97 * pitch
            and not any(lower.text[0].islower() for _, lower in pairs)
        ):
            return False
        if self._figures(row) and self._figures([line]) and 0 in self._filled([line]):
            return False
        if not pairs:
            return False
        last_drawn = max(each.words[-1].order for each in phrases_of(row))
        if (
            all(lower.drawn_after(upper) for upper, lower in pairs)
            and pairs[0][1].words[0].order < last_drawn
        ):
            return True
        return all(self._flows(upper, lower, row, line, following) for upper, lower in pairs)

    def _flows(
        self, upper: Phrase, lower: Phrase, row: Sequence[Line], line: Line, following: Sequence[Line]
    ) -> bool:
        """Whether the words themselves show that a phrase carries on from the one above."""
        if upper.text.endswith(":") or upper.figure:
            return False
        x0, x1 = self.columns.extents[self.place[upper].start]
        first = lower.words[0]
        full = upper.x1 - upper.x0 + first.x1 - first.x0 + first.space > 0.9 * (x1 - x0)
        partial = len(self._filled([line])) < len(self._filled(row)) or len(self._filled(row)) < len(line)
        if _open_ended(upper) or (lower.text[0].islower() and not upper.text[0].islower()):
            return partial or full
        if lower.text[0].islower() or lower.text[0] == "(":
            return full and (partial or len(upper.words) > 2)
        if not full or len(upper.words) < 2 or len(line) >= len(self._filled(row)):
            return False
        if self.place[lower].start:
            return 0 not in self._filled([line])
        indented = lower.x0 > upper.x0 + 0.3 * lower.size
        opens_section = bool(following) and following[0].x0 > lower.x0 + 0.3 * lower.size
        return len(line) == 1 and not opens_section and (indented or lower.drawn_after(upper))

    def _entries(self, lines: Sequence[Line]) -> list[Entry]:
        entries: dict[int, Entry] = {}
        for line in lines:
            for before, each in zip([None, *line.phrases], line.phrases, strict=False):
                if before and self._runs_over(before, each):
                    self.place[each] = self.place[before]
                span = self.place[each]
                entries.setdefault(span.start, Entry([], span)).phrases.append(each)
        return [entries[start] for start in sorted(entries)]

    def _runs_over(self, label: Phrase, phrase: Phrase) -> bool:
        """Words just after a row's label, that keep to no column, are more of the label."""
        astray = len(self.columns.under(phrase.x0, phrase.x1)) > 1 and phrase.wordy and label.wordy
        near = phrase.x0 - label.x1 < 2 * label.size and not self.rules.walls(label.x1, phrase.x0, label.y)
        return astray and near and not self.place[label].start


def _open_ended(phrase: Phrase) -> bool:
    """It stops where no cell would: at a comma, a dash or a small word."""
    broken = phrase.text.endswith((",", "-", "/", "–")) and any(map(str.isalnum, phrase.text))
    return (broken and not re.fullmatch(r"[\d,]*\.\d+-", phrase.text)) or (
        len(phrase.words) > 1 and phrase.words[-1].text in _OPEN_ENDED
    )


def _is_one_cell(members: Sequence[tuple[int, Phrase]], records: set[Phrase]) -> bool:
    """Text in a box that is several rows tall is one cell, unless each row starts a label of its own."""
    firsts = dict(reversed(members))
    if len(firsts) == 1:
        return True
    if sum(each.figure for each in firsts.values()) > 1:
        return False
    flowing = all(lower.y - upper.y < 1.35 * lower.size for (_, upper), (_, lower) in pairwise(members))
    own_rows = all(each in records for each in firsts.values()) or len(firsts) > 2
    return flowing and (not own_rows or any(each.text[0].islower() for each in firsts.values()))
