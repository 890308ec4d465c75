"""Which absent, optional column an unread one may be, by its header's words and by its figures."""

import re
from collections.abc import Iterator

import polars as pl

from ratemill import formatting as fmt
from ratemill.inputs import headers, totals, values
from ratemill.inputs.beside import subjects
from ratemill.inputs.beside.layout import IF_HARMLESS, Layout, meanings
from ratemill.inputs.checks import repeats
from ratemill.inputs.raw_sheet import cell_text
from ratemill.schema import PERSONAL, Column

_FITTING = 0.9
"""A column may be an absent one if this share of its values could be read as that."""
_FACTORS = (0.2, 5)
"""The range of rating factors."""
_PIVOT_ROWS = 20
"""Fewer rows than this may all differ by chance."""
_FEW_VALUES = 10
_CONTRACT_BASIS = r"^(?:12|15|18|24)/(?:12|15|18|24)$"
"""Months incurred and months paid."""
_COMMON = meanings(
    "date of to in per a is has id no group plan annual monthly total current amount rate year month type "
    "plus with and sum pepm pmpm"
)
"""Two headers may share these words and have nothing to do with each other."""
_LABELS = meanings(
    "id no num name code zip phone ssn row index class division dept note comment fte year prior previous"
)
"""A header with one of these labels its rows, or tells of another time."""
_NO_COUNT = meanings(
    "dependent dep child children kid spouse family household hour day week month age service tenure "
    "grade level band step tier plan option shift region area rating score rank salary multiple premium "
    "cost status type claim visit sequence seq version flag unit"
)
_MONEY = meanings("fee expense cost premium rate price charge pepm pmpm amount salary commission tax")
_SHORT_FOR = {
    "es": "spouse",
    "esp": "spouse",
    "ec": "children",
    "ech": "children",
    "child": "children",
    "ef": "family",
    "rx": "drug",
    "fee": "expense",
    "fees": "expense",
    "mod": "factor",
    "modifier": "factor",
}
_TIER = (
    r"(?:es|esp|ec|ech|ef|fam|family|(?:employees?|ee|emp|e)(?: (?:plus|and|with))?"
    r"(?: (?:sp|spouse|ch|child|children|ren|fam|family))+|employee plus dependents)(?: count| lives| tier)?"
)
"""The headers of a count of employees with dependents."""
_A_COUNT = r"(?i)\W*(?:n|no|num|number|freq|frequency|total|grand total)\W*"
_COUNT_OF = r"(?i)^\W*(?:distinct |unique )?(?:count|cnt|n)(?:a|d| ?distinct)?(?:[ _]?of[ _]?|\(|_)(.*)"
"""A pivot table or a query names a count after whatever it counted."""


def doubt(layout: Layout, place: int, cells: pl.DataFrame) -> str | None:
    """A mapping is offered only where every word of the header points to one column."""
    header = layout.sheet.headers[place].strip()
    found = dict(_candidates(layout, place, cells))
    if not found:
        return _doubt_by_cells(layout, place, cells) or _further_tier(layout, place)
    best = max(found.values())
    names = [name for name, score in found.items() if score == best]
    remedy = "If it holds such figures, name it under `columns`"
    if len(names) == 1 and best[0]:
        remedy = f"If they are the same, set `columns: {{{names[0]}: {header}}}`"
        if unit := headers.other_unit(header, names[0], layout.table.columns[names[0]]):
            remedy = f"If they are the same, convert its figures from '{unit}' and head it {names[0]}"
    return (
        f"has no {fmt.first_few(names)}, and nothing reads its '{header}'. "
        f"{remedy}; if not, list '{header}' {IF_HARMLESS}"
    )


def _doubt_by_cells(layout: Layout, place: int, cells: pl.DataFrame) -> str | None:
    """A column that cannot be mapped as it is, but whose cells speak of an absent one."""
    header = layout.sheet.headers[place].strip()
    texts = cells.select(cell_text(str(place)).unique()).to_series()
    if len(texts) > _FEW_VALUES or subjects.is_descriptive(header):
        return None
    absent = {name: each for name, each in layout.table.columns.items() if name not in layout.places}
    # `Medicare` under `Primary Payer` has all the words of medicare_primary.
    said = _telling_words(header)
    names = [
        name
        for name, declared in absent.items()
        if declared.type == "flag"
        and (own := _telling_words(name)) & said
        and 0 < sum(own <= said | _telling_words(each) for each in texts) < len(texts)
    ]
    if texts.str.contains(_CONTRACT_BASIS).all() and (texts != "12/12").any():
        names += [name for name in absent if re.match("run_?(?:in|out)", name)]
    if not names:
        return None
    return (
        f"has no {fmt.first_few(names)}, and nothing reads its '{header}', whose cells may tell of that. "
        f"Add what is absent, or list '{header}' {IF_HARMLESS}"
    )


def _further_tier(layout: Layout, place: int) -> str | None:
    """Employees of a tier that has no column, unless such tiers add up to a column that is read."""
    tiers = [at for at, header in enumerate(layout.sheet.headers) if _is_tier(header)]
    read = {name: at for name, at in layout.places.items() if _is_tier(name)}
    further = [at for at in tiers if at not in layout.places.values()]
    if not read or place not in further:
        return None
    figures = {
        at: totals.figures(layout.records.select(cell_text(str(at))).to_series())
        for at in {*further, *read.values()}
    }
    total = sum(float(figures[at].sum()) for at in further)
    sums = [float(figures[at].sum()) for at in read.values()]
    if not figures[place].sum() or any(abs(total - each) < 1 for each in (*sums, sum(sums))):
        return None
    if not _are_counts(figures[place].drop_nulls()):
        return None
    header = layout.sheet.headers[place].strip()
    return (
        f"has '{header}', which is not read, and may count employees left out of {fmt.first_few([*read])}. "
        f"Add them there, or list '{header}' {IF_HARMLESS}"
    )


def _is_tier(header: str) -> bool:
    return bool(re.fullmatch(_TIER, " ".join(headers.words_in(header))))


def _candidates(layout: Layout, place: int, cells: pl.DataFrame) -> Iterator[tuple[str, tuple[bool, float]]]:
    """Each absent column that could hold these cells, whether the header is all about it, and how like."""
    header = layout.sheet.headers[place]
    is_label = bool(meanings(header) & _LABELS) and not re.match(r"(?i)(?:no|num)\b", header)
    for name, declared in layout.table.columns.items():
        if (
            name in layout.places
            or name in PERSONAL
            or declared.type in ("text", "digits")
            or (declared.type == "code" and not declared.values)
        ):
            continue
        is_factor, counts = values.is_factor(name, declared), _counts_people(layout, name)
        whole, share = (False, 0.0) if is_label else _likeness(layout, header, name)
        named = share > 0.5 or (whole and share > 0)
        if not (named or is_factor or counts) or (read := _read_as(layout, place, cells, declared)) is None:
            continue
        if counts:
            if not _are_counts(read):
                continue
            if declared.default == 1:
                if _says_count(header) or (not is_label and _counts_by_shape(layout, header, read)):
                    yield name, (True, 1)
            elif named or (not is_label and _is_further_count(layout, header, cells, read)):
                yield name, (named, share)
        elif named:
            yield name, (whole, share)
        elif not (is_label or meanings(header) & (_MONEY | {"ratio"})) and _are_factors(read):
            yield name, (False, share)


def _read_as(layout: Layout, place: int, cells: pl.DataFrame, declared: Column) -> pl.Series | None:
    """Nothing if the cells do not fit the column, or only repeat its default."""
    if declared.type == "share":
        declared = declared.model_copy(update={"maximum": None, "type": "number"})
    read = layout.typed(cells, place, declared).drop_nulls()
    unfit = len(read) < _FITTING * cells.height or (read.n_unique() == 1 and read[0] == declared.default)
    return None if unfit else read


def _likeness(layout: Layout, header: str, name: str) -> tuple[bool, float]:
    """Whether the column's name and description account for the header, and the share of the name in it."""
    said, own = _telling_words(header), _telling_words(name)
    parts = name.split("_")
    initials = "".join(part[0] for part in parts) if len(parts) > 2 else ""
    if initials in said or (len(simple := headers.simplified(header)) > 5 and "".join(parts[:2]) == simple):
        return True, 2
    said = {
        next((each for each in sorted(own) if len(word) > 2 and each.startswith(word)), word) for word in said
    }
    if layout.table.columns[name].type == "flag":  # its name may be the short one, as `ortho` is
        said |= {each for each in own if len(each) > 4 and any(word.startswith(each) for word in said)}
    # `Employees` is not every column that is about employees, nor `Deductible` every other deductible.
    taken = meanings(" ".join(layout.places)) - {"factor"} | ({"count"} if len(parts) > 1 else set())
    if not said & own - taken or "dependent" in said - own:
        return False, 0
    described = meanings(f"{name} {layout.table.columns[name].description}")
    is_money = bool(meanings(header) & _MONEY)
    if ("rate" in parts and not is_money) or ("rate" in meanings(header) and not described & _MONEY):
        return False, 0
    return said <= own | described, len(said & own) / len(own)


def _telling_words(text: str) -> set[str]:
    return meanings(" ".join(_SHORT_FOR.get(word, word) for word in headers.words_in(text))) - _COMMON


def _counts_people(layout: Layout, name: str) -> bool:
    """A row's `count`, or one of several counts that stand side by side."""
    default = layout.table.columns[name].default
    beside = default == 0 and subjects.count_columns(layout.table, layout.places)
    return bool(subjects.count_columns(layout.table, [name]) and (default == 1 or beside))


def _are_factors(figures: pl.Series) -> bool:
    return bool(figures.is_between(*_FACTORS).all() and (figures % 1 != 0).any())


def _are_counts(figures: pl.Series) -> bool:
    """Whole numbers that do not merely number the rows."""
    numbering = len(figures) > 3 and figures.sort().diff().drop_nulls().eq(1).all()
    return bool((figures % 1 == 0).all()) and not numbering


def _says_count(header: str) -> bool:
    """`Lives`, `# of EEs` and `Count of SSN` do; `Employee #`, `Dependent count` and `Life Volume` do not."""
    if found := re.match(_COUNT_OF, header):
        return not meanings(found[1]) & {"dependent", "dep", "child", "children", "claim"}
    if re.fullmatch(_A_COUNT, header) or header.strip() == "#":
        return True
    if re.search(r"(?i)\w.*(?:#|\bnumber|\bno|\bnum|id)\W*$", header):
        return False
    said = meanings(header) - _COMMON
    others = said - {"count", "number", "num", "head", "covered", "eligible", "record"}
    if "count" in headers.words_in(header):
        return not others & _NO_COUNT
    return "count" in said and not others and not meanings(header) & _MONEY


def _counts_by_shape(layout: Layout, header: str, figures: pl.Series) -> bool:
    """Under any header that is not known to be harmless, small numbers on rows that all differ."""
    if meanings(header) & _NO_COUNT or subjects.is_descriptive(header) or layout.table.unique:
        return False
    if any(repeats.names_person(each) for each in layout.sheet.headers):
        return False
    rows = layout.records.head(len(figures))
    read = [str(place) for place in layout.places.values()]
    others = [str(place) for name, place in layout.places.items() if name != layout.table.id]
    if not others or rows.n_unique(read) < rows.height:
        return False
    is_grid = rows.height >= 3 * rows.n_unique(others)
    return is_grid or (rows.height >= _PIVOT_ROWS and (figures <= 3).any() and (figures > 1).any())


def _is_further_count(layout: Layout, header: str, cells: pl.DataFrame, figures: pl.Series) -> bool:
    """Beside counts that are read, numbers of their size that are not their total."""
    if meanings(header) & (_MONEY | {"total", "age"}) or subjects.is_descriptive(header):
        return False
    read = cells.select(
        cell_text(str(layout.places[name])) for name in subjects.count_columns(layout.table, layout.places)
    )
    total = pl.DataFrame(map(totals.figures, read)).sum_horizontal()
    return bool(figures.sum() != total.sum() and figures.sum() <= 3 * total.sum())
