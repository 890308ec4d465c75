"""Find the columns that a header's upper labels span, where no ruled box shows them."""

from collections.abc import Callable, Sequence
from functools import cache
from math import inf

from ratemill.pdf.layout import tolerances as tol
from ratemill.pdf.layout.cells import CellText
from ratemill.pdf.layout.columns import Columns
from ratemill.pdf.layout.lines import bounds
from ratemill.pdf.layout.rulings import Rulings


def overlap(one: range, other: range) -> bool:
    return one.start < other.stop and other.start < one.stop


def widen_spanning_labels(labels: Sequence[CellText], columns: Columns, rulings: Rulings) -> None:
    """Give each label that stands over others the columns that its underline or its centring shows.

    Labels at one height form a tier, and share out the columns. The first column is never added to a span.
    """
    tiers: list[list[CellText]] = []
    for label in labels:
        box, reach = bounds(label.phrases), tol.SPANNED_LABEL_REACH_EMS * label.phrases[0].size
        near = columns.under(box.x0 - reach, box.x1 + reach)
        below = [each for each in labels if each.phrases[0].y > box.bottom]
        over = any(overlap(each.columns, label.columns) for each in below)
        if label.boxed or not (
            over or (len(label.columns) > 1 and any(overlap(each.columns, near) for each in below))
        ):
            continue
        tier = next(
            (each for each in tiers if bounds(each[0].phrases).bottom > box.top + tol.TIER_OVERLAP_POINTS),
            None,
        )
        if tier:
            tier.append(label)
        else:
            tiers.append([label])
    for tier in reversed(tiers):
        tier.sort(key=lambda label: label.phrases[0].x)
        y = max(label.phrases[-1].y for label in tier)
        taken = {
            at
            for each in labels
            if each not in tier
            and each.phrases[0].top < y < each.phrases[-1].bottom + tol.TIER_BLOCKED_POINTS
            for at in each.columns
        }
        _share_out(tier, taken | {0}, _repeated_blocks(tier, labels, len(columns)), columns, rulings)
        for label in tier:
            first = label.phrases[0]
            over_all = label.columns == range(1, len(columns)) and any(
                abs(first.x - middle) < tol.OVER_ALL_CENTRED_EMS * first.size
                for middle in columns.middles(label.columns)
            )
            label.guessed &= not (over_all or _is_centred_on_labels(label, labels))


def _is_centred_on_labels(label: CellText, labels: Sequence[CellText]) -> bool:
    """Whether a label is in the very middle of several that fill its span, as chance seldom puts it."""
    box = bounds(label.phrases)
    below = [
        each for each in labels if each.phrases[0].y > box.bottom and overlap(each.columns, label.columns)
    ]
    if len(below) <= 1 or {at for each in below for at in each.columns} != set(label.columns):
        return False
    under = bounds([phrase for each in below for phrase in each.phrases])
    return abs(box.x0 + box.x1 - under.x0 - under.x1) / 2 < tol.CENTRED_SPAN_POINTS


def _repeated_blocks(tier: Sequence[CellText], labels: Sequence[CellText], width: int) -> list[range]:
    """Like runs of columns, one under each label of the tier, as "Male, Female" is under each year."""
    foot = max(label.phrases[-1].y for label in tier)
    below = [each for each in labels if each.phrases[0].y > foot]
    names = [next((each.text for each in below if at in each.columns), "") for at in range(width)]
    for size in reversed(range(2, width // len(tier) + 1)) if len(tier) > 1 else ():
        for start in range(1, width - size * len(tier) + 1):
            blocks = [range(start + size * at, start + size * (at + 1)) for at in range(len(tier))]
            if (
                all(names[start : start + size])
                and len(set(names[start : start + size])) > 1
                and names[start : blocks[-1].stop] == names[start : start + size] * len(tier)
                and all(set(label.columns) <= set(block) for label, block in zip(tier, blocks, strict=True))
            ):
                return blocks
    return []


def _share_out(
    tier: Sequence[CellText], taken: set[int], repeated: Sequence[range], columns: Columns, rulings: Rulings
) -> None:
    """Give each label its span. It is a guess if the tier costs little more without that span."""

    @cache
    def cost(label: CellText, span: range) -> float:
        fit = _span_cost(label, span, columns, rulings)
        return (min(fit, tol.REPEATED_SPAN_COST_COLUMNS) if span in repeated else fit) - len(span)

    least, spans = _best_spans(tier, taken, len(columns), cost)
    for label, span in zip(tier, spans, strict=False):
        if cost(label, span) + len(span) >= 0:
            other, _ = _best_spans(tier, taken, len(columns), cost, (label, span))
            label.guessed = other - least < tol.CLEAR_SPAN_COST_COLUMNS
    for label, span in zip(tier, spans, strict=False):
        label.columns = span


def _best_spans(
    tier: Sequence[CellText],
    taken: set[int],
    width: int,
    cost: Callable[[CellText, range], float],
    barred: tuple[CellText, range] | None = None,
) -> tuple[float, tuple[range, ...]]:
    """The least total cost, and its span for each label, left to right. Each column covered saves one."""

    @cache
    def best(index: int, start: int) -> tuple[float, tuple[range, ...]]:
        if index == len(tier):
            return 0, ()
        own = tier[index].columns
        options = [(inf, tuple[range, ...]())]
        for first in range(own.start, start - 1, -1):
            if first < own.start and first in taken:
                break
            for stop in range(own.stop, width + 1):
                if stop > own.stop and stop - 1 in taken:
                    break
                if (tier[index], span := range(first, stop)) != barred:
                    others, rest = best(index + 1, stop)
                    options.append((others + cost(tier[index], span), (span, *rest)))
        return min(options, key=lambda option: option[0])

    return best(0, 0)


def _span_cost(label: CellText, span: range, columns: Columns, rulings: Rulings) -> float:
    """How badly a label fits a span, in columns: least if underlined across it, then if centred or flush."""
    box, size = bounds(label.phrases), label.phrases[0].size
    x = (box.x0 + box.x1) / 2
    first, last = (sum(columns.extents[at]) / 2 for at in (span[0], span[-1]))
    if span != label.columns and rulings.vertical_xs(first, last, label.phrases[-1].y):
        return inf
    unruled = 0
    for ruling in rulings.between(label.phrases[-1].y, box.bottom + tol.SPAN_UNDERLINE_EMS * size):
        if (
            ruling.covers(x)
            and ruling.end - ruling.start > box.x1 - box.x0 + tol.SPAN_UNDERLINE_EXCESS_POINTS
        ):
            underlined = columns.within(ruling.start, ruling.end)
            if underlined == span and span.start:
                return tol.UNDERLINED_SPAN_COST_COLUMNS
            unruled = sum(at not in underlined for at in span)
    x0, x1 = columns.extents[span.start][0], columns.extents[span.stop - 1][1]
    flush = min(abs(box.x0 - x0), abs(box.x1 - x1)) < tol.FLUSH_LABEL_POINTS
    column_width = (x1 - x0) / len(span)
    return unruled * tol.UNRULED_SPAN_COST_COLUMNS + (
        tol.FLUSH_SPAN_COST_COLUMNS
        if flush
        else tol.OFF_CENTRE_COST_COLUMNS
        * min(abs(x - middle) for middle in columns.middles(span))
        / column_width
    )
