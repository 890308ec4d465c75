"""Warn of one id or label that an input spells in two ways, and so counts as two."""

from collections.abc import Iterator

import polars as pl

from ratemill import formatting as fmt
from ratemill.findings import Finding
from ratemill.inputs import limits, values
from ratemill.inputs.checks.same_words import alike_labels
from ratemill.inputs.opened import OpenFile
from ratemill.inputs.raw_sheet import ROW
from ratemill.inputs.settings import as_written_remedy

CHECK = "two_spellings"
_SPELLING, _SECOND_VERSION = ("spelling", "Spell them alike"), ("version", "Keep one")
"""What a row may be of another, and the remedy."""
_LABELS = 100
"""A column with up to this many values holds labels, whose words are compared too."""
_CAPTIONS = {"name", "description", "note", "notes", "comment", "comments"}
"""Outside a key, such a column only describes its row."""
_LONG_NUMBER = 8
"""From this many digits, as in 123-45-6789, dashes only help the eye. They tell 1-11 from 11-1."""
_PAIRS_NAMED = 20
"""Past this many pairs in a column, or ids for a pair, one warning stands for all."""
_VERSION = (
    r"(?i)[\s_(\[-]+(?:rev(?:ised|ision)? ?\d*|old|new|copy|dup(?:licate)?|corrected|updated"
    r"|superseded|final)[.)\]]*$"
)
"""What is added to an id so that a second version of its row may stand beside the first."""
_TEXT = pl.col("text")


def spelling_warnings(file: OpenFile) -> Iterator[Finding]:
    """For every text column. In a long file, ids are compared only among the first rows."""
    table, cells = file.reader.table, file.plain_cells
    skipped = {*table.any_spelling, *file.reader.conventions.settings.as_written}
    skipped |= _CAPTIONS - {table.id, *table.unique}
    present = cells.collect_schema()
    for name, declared in table.columns.items():
        if declared.type != "text" or name not in present or name in skipped:
            continue
        public_id = table.id if table.id in present and table.id not in table.private else None
        # Each group may number its own claimants.
        scope = public_id if name in table.private else None
        column = cells.select(ROW, text=name, scope=pl.col(scope) if scope else pl.lit(0))
        spellings = _spellings(column.head(limits.SEARCHED_ROWS))
        are_labels = spellings.height <= _LABELS and name not in table.private and table.unique != (name,)
        if are_labels and file.height > limits.SEARCHED_ROWS:
            spellings = _spellings(column)
        pairs = _pairs(spellings, by_words=are_labels and spellings.height <= _LABELS)
        yield from _findings(file, name, pairs, public_id, _SPELLING)
        if table.unique == (name,):
            yield from _findings(file, name, _versions(spellings), public_id, _SECOND_VERSION)


def _spellings(column: pl.LazyFrame) -> pl.DataFrame:
    """Each `text` with its first `ROW` and its number of `rows`, the commonest first."""
    found = column.group_by("scope", "text").agg(pl.col(ROW).min(), rows=pl.len()).collect()
    found = found.with_columns(values.as_text(found["text"]).str.strip_chars()).filter(_TEXT != "")
    found = found.group_by("scope", "text").agg(pl.col(ROW).min(), pl.col("rows").sum())
    return found.sort("rows", ROW, descending=[True, False])


def _bare(text: pl.Expr) -> pl.Expr:
    """Without case, accents, invisible characters, or markup from a web page."""
    return (
        text.str.normalize("NFKD").str.to_lowercase().str.replace_all(r"[\p{Cf}\p{Mn}]|</?[a-z]+>|&nbsp;", "")
    )


def _plain(text: pl.Expr) -> pl.Expr:
    """Without spacing, punctuation, leading zeros or a closing .0. Signs, as in A+, stay."""
    text = text.str.replace(r"(\d)\.0+$", "${1}").str.replace_all(r"(\d),(\d{3})\b", "${1}${2}")
    parted = text.str.replace_all(r"(\d)\.(\d)", "${1}·${2}").str.replace_all(
        r"(\d)[\s/_,:–-]+(\d)", "${1}¦${2}"
    )
    text = pl.when(text.str.count_matches(r"\d") < _LONG_NUMBER).then(parted).otherwise(text)
    text = text.str.replace(r"^-|-$", "−").str.replace_all(r"[^\pL\d·¦−+<>=≤≥%]", "")
    return text.str.replace_all(r"(^|[^\d·])0+(\d)", "${1}${2}")


def _pairs(spellings: pl.DataFrame, *, by_words: bool) -> pl.DataFrame:
    """Each rarer spelling, beside the `usual` one and its `usual_row`."""
    if not by_words:  # most ids have no twin even by this coarser and quicker likeness
        coarse = _bare(_TEXT).str.replace_all(r"[^\pL1-9]+", "")
        spellings = spellings.filter(coarse.is_duplicated())
    spellings = (
        spellings.with_columns(plain=_bare(_TEXT))
        .with_columns(plain=_plain(pl.col("plain")))
        .filter(pl.col("plain") != "")
    )
    is_usual = pl.struct("scope", "plain").is_first_distinct()
    usual = spellings.filter(is_usual)
    others = usual.select("scope", "plain", usual="text", usual_row=ROW)
    pairs = spellings.filter(~is_usual).join(others, on=["scope", "plain"])
    if by_words and (alike := [*alike_labels(dict(usual.select("text", "rows").iter_rows()))]):
        named = pl.DataFrame(alike, schema=["usual", "text"], orient="row").unique("text", keep="first")
        more = usual.join(named, on="text").join(others.select("usual", "usual_row"), on="usual")
        pairs = pl.concat([pairs, more])
    return pairs.sort(ROW)


def _versions(spellings: pl.DataFrame) -> pl.DataFrame:
    """Each id that is another with a mark such as `REV`, in the form of `_pairs`."""
    marked = spellings.filter(_TEXT.str.contains(_VERSION)).with_columns(
        usual=_TEXT.str.replace(_VERSION, "")
    )
    return marked.join(spellings.select(usual="text", usual_row=ROW), on="usual").sort(ROW)


def _findings(
    file: OpenFile, name: str, pairs: pl.DataFrame, public_id: str | None, words: tuple[str, str]
) -> Iterator[Finding]:
    table = file.reader.table
    together = name in table.private or pairs.height > _PAIRS_NAMED
    for pair in pairs.head(1 if together else _PAIRS_NAMED).iter_rows(named=True):
        text, usual = (
            f" {fmt.clipped(pair[each])!r}" * (name not in table.private) for each in ("text", "usual")
        )
        more = f" ({fmt.count(pairs.height - 1, 'more is', 'more are')} like it)"
        message = (
            f"{file.reader.file} row {pair[ROW]}: {name}{text} may be another {words[0]} of"
            f"{usual or ' the one'} in row {pair['usual_row']}{more * (together and pairs.height > 1)}, "
            f"and so be counted apart. {words[1]}; {as_written_remedy(name)}"
        )
        ids: list[str | None] = [None]
        if name == public_id and not together:
            ids = [pair["usual"], pair["text"]]
        elif public_id and not together:
            own = file.plain_cells.filter(pl.col(name).cast(pl.String).str.strip_chars() == pair["text"])
            found = values.as_text(own.select(public_id).collect().to_series()).str.strip_chars()
            ids = found.unique().sort().to_list() if 0 < found.n_unique() <= _PAIRS_NAMED else ids
        yield from (Finding("warning", table.name, CHECK, message, id=each) for each in ids)
