"""One column's cells as values of its declared type, with the reason for each that is not one."""

import polars as pl

from ratemill import formatting as fmt
from ratemill.inputs.conventions import Conventions, trimmed
from ratemill.inputs.dates import dates
from ratemill.inputs.numbers import hundredth, number
from ratemill.schema import Column

NUMERIC = ("integer", "number", "share")
AMBIGUOUS = "is ambiguous: as a fraction it is"
MISSING = ["NA", "N/A", "NULL", "."]
"""How other programs write a blank number, date or flag."""
NO_DATE = r"^(?:0{8}|0+[-/.]0+[-/.]0+(?: [0:]+)?)$"
"""How mainframes and MySQL write a blank date."""
_FLAGS = dict.fromkeys(("Y", "YES", "T", "TRUE", "1"), True) | dict.fromkeys(
    ("N", "NO", "F", "FALSE", "0"), False
)
_SOUND = pl.DataFrame(schema={"place": pl.UInt32, "value": pl.String, "reason": pl.String})
_OWN_VALUES = "; correct it, or give its meaning under `values` in settings.yaml"
_FIRST_CELLS = 50_000
_CELL, _VALUE = pl.col("cell"), pl.col("value")


def convert(
    cells: pl.Series, declared: Column, conventions: Conventions, stored: pl.Series | None = None
) -> tuple[pl.Series, pl.DataFrame]:
    """The values, and the position, text and reason of each cell that is at fault.

    Text is parsed once for each distinct spelling, so a long column of few values costs little. A cell
    for which a workbook has `stored` a number or a date is not parsed.
    """
    name, places = cells.name, None
    if not cells.count() and not (declared.required and len(cells)):
        return pl.Series(name, dtype=declared.dtype).extend_constant(None, len(cells)), _SOUND
    if declared.type == "text":
        text = as_text(cells).str.strip_chars()
        frame = text.to_frame("cell").with_columns(pl.when(_CELL != "").then(_CELL)).with_columns(value=_CELL)
    elif stored is not None and declared.type in (*NUMERIC, "date", "timestamp"):
        frame = _from_workbook(cells, stored, declared, conventions)
    elif (native := _native(cells, declared, conventions)) is not None:
        frame = pl.DataFrame({"cell": cells, "value": native})
    else:
        distinct, places = _spellings(as_text(cells))
        frame = _parsed(distinct, name, declared, conventions)
    checks = _checks(name, declared, frame["cell"].dtype, conventions)
    if stored is not None and (fault := stored.struct["fault"]).count():
        frame, places = (frame if places is None else frame[places]).with_columns(fault), None
        checks.insert(0, (pl.col("fault").is_not_null(), pl.lit(f"{name} ") + pl.col("fault")))
    bad = frame.select(
        pl.any_horizontal(pl.lit(False), *(when for when, _ in checks)).fill_null(False)
    ).to_series()
    values = frame["value"]
    if places is not None:
        unchanged = cells.dtype == values.dtype == pl.String and values.equals(distinct)
        values = cells if unchanged else values.gather(places)
    if not bad.any():
        return values.alias(name), _SOUND
    faulty = (bad if places is None else bad.gather(places)).arg_true()
    faults = frame[faulty if places is None else places.gather(faulty)].select(
        place=faulty,
        value=_CELL.cast(pl.String),
        reason=pl.coalesce(pl.when(when).then(reason) for when, reason in checks),
    )
    return values.alias(name), faults


def _from_workbook(
    cells: pl.Series, stored: pl.Series, declared: Column, conventions: Conventions
) -> pl.DataFrame:
    """Each cell and its value: the one that is stored, or else the one that its text spells."""
    held = pl.col("number")
    if declared.type not in NUMERIC:
        held = pl.col("day")
    elif cells.name in conventions.settings.percent_columns:
        held = pl.when(pl.col("text").str.ends_with("%")).then(held).otherwise(hundredth(held))
    frame = stored.struct.unnest().with_columns(text=cells).select("text", held=held)
    held, is_held = pl.col("held"), pl.col("held").is_not_null()
    distinct, places = _spellings(frame.select(pl.when(~is_held).then("text")).to_series())
    value = _fitting(held, declared) if declared.type in NUMERIC else held.cast(declared.dtype)
    return frame.hstack(_parsed(distinct, cells.name, declared, conventions)[places]).select(
        cell=pl.when(is_held).then("text").otherwise(_CELL),
        value=pl.when(is_held).then(value).otherwise(_VALUE),
    )


def _spellings(text: pl.Series) -> tuple[pl.Series, pl.Series]:
    """The distinct texts, with "" for a blank, and each cell's place among them."""
    text = text.fill_null("")
    likely = text.head(_FIRST_CELLS).unique()  # most columns show all their spellings early
    places = text.cast(pl.Enum(likely), strict=False)
    if places.has_nulls():
        likely = pl.concat([likely, text.filter(places.is_null()).unique()])
        places = text.cast(pl.Enum(likely))
    return likely, places.to_physical()


def as_text(cells: pl.Series) -> pl.Series:
    """Cells as text. A code that a program stored as 811.0 is 811."""
    text = cells.cast(pl.String)
    return text.str.strip_suffix(".0") if cells.dtype.is_float() else text


def _native(cells: pl.Series, declared: Column, conventions: Conventions) -> pl.Series | None:
    """The values of a column that a typed file already holds as numbers, dates or flags."""
    if cells.null_count() == len(cells):
        return pl.repeat(None, len(cells), dtype=declared.dtype, eager=True)
    if (
        declared.type in NUMERIC
        and cells.dtype.is_numeric()
        and cells.name not in conventions.settings.percent_columns
    ):
        if cells.dtype.is_integer():
            return cells.cast(declared.dtype, strict=False)
        # A 32-bit 0.87 is meant as 0.87, and not as the 0.8700000047 that widening it gives.
        exact = cells.cast(pl.String) if cells.dtype == pl.Float32 else cells
        return pl.select(_fitting(pl.lit(exact.cast(pl.Float64)), declared)).to_series()
    if declared.type in ("date", "timestamp") and isinstance(cells.dtype, pl.Date | pl.Datetime):
        local = cells.dt.replace_time_zone(None) if isinstance(cells.dtype, pl.Datetime) else cells
        return local.cast(declared.dtype)
    return cells if declared.type == "flag" and cells.dtype == pl.Boolean else None


def _fitting(value: pl.Expr, declared: Column) -> pl.Expr:
    if declared.type == "integer":
        return pl.when(value == value.floor()).then(value.cast(pl.Int64, strict=False))
    return pl.when(value.is_finite()).then(value)


def _plain(text: pl.Series, name: str, declared: Column, conventions: Conventions) -> pl.DataFrame | None:
    """The quick way for a column of bare numbers or ISO dates, as programs write them."""
    bare = conventions.decimal == "point" and name not in conventions.settings.percent_columns
    cell = pl.when(_CELL != "").then(_CELL)
    if declared.type in NUMERIC and bare and text.str.contains(r"^(-?[0-9]+(\.[0-9]+)?)?$").all():
        value = _fitting(cell.cast(pl.Float64), declared)
    elif declared.type == "date" and text.str.contains(r"^((19|2[0-9])[0-9]{2}-[0-9]{2}-[0-9]{2})?$").all():
        value = cell.str.to_date("%Y-%m-%d", strict=False)
    else:
        return None
    return text.to_frame("cell").select(cell=cell, value=value)


def _parsed(text: pl.Series, name: str, declared: Column, conventions: Conventions) -> pl.DataFrame:
    if (plain := _plain(text, name, declared, conventions)) is not None:
        return plain
    frame = text.to_frame("cell").select(trimmed(_CELL))
    upper, settings = _CELL.str.to_uppercase(), conventions.settings
    words = {word.upper(): figure for word, figure in declared.words.items()}
    if declared.type != "code":
        frame = frame.select(pl.when(~upper.is_in(MISSING) | upper.is_in([*words])).then(_CELL))
    if declared.type in ("date", "timestamp"):
        frame = frame.select(pl.when(~_CELL.str.contains(NO_DATE)).then(_CELL))
    match declared.type:
        case "date" | "timestamp":
            value = pl.lit(dates(frame["cell"], conventions.date_order, settings.two_digit_years_from))
        case "flag":
            value = upper.str.strip_suffix(".").replace_strict(_FLAGS, default=None)
        case "code" if declared.values:
            codes = {
                word.upper().replace(" ", "").removesuffix("."): code
                for code, words in declared.values.items()
                for word in (code, *words)
            }
            as_floats = {f"{word}.0": code for word, code in codes.items() if word.isdecimal()}
            value = upper.str.replace_all(r" |\.$", "").replace_strict(as_floats | codes, default=None)
        case "code":
            value = upper
        case "digits":
            value = _digits(_CELL, declared.widths)
        case _:
            value = _fitting(
                number(_CELL, conventions.decimal, percent=name in settings.percent_columns), declared
            )
    if words:
        value = upper.replace_strict(words, default=value, return_dtype=pl.Float64)
    return frame.with_columns(value=value.cast(declared.dtype))


def _digits(text: pl.Expr, widths: tuple[int, ...]) -> pl.Expr:
    """A code padded to the first width that holds it, since spreadsheets drop leading zeros."""
    digits = text.str.replace(r"[.,]0{1,2}$", "").str.replace_all(r"[- ]", "")
    length = digits.str.len_chars()
    padded = (
        pl.coalesce(pl.when(length <= width).then(digits.str.zfill(width)) for width in sorted(widths))
        if widths
        else digits
    )
    return pl.when(text.str.contains(r"^[0-9]") & digits.str.contains(r"^[0-9]+$")).then(padded)


def _checks(
    name: str, declared: Column, dtype: pl.DataType, conventions: Conventions
) -> list[tuple[pl.Expr, pl.Expr]]:
    def says(cause: str) -> pl.Expr:
        if name in conventions.private:
            return pl.lit(f"{name} {cause}")
        return pl.concat_str(pl.lit(f"{name} "), _CELL.cast(pl.String), pl.lit(f" {cause}"))

    checks = (
        [(_CELL.is_null(), pl.lit(f"{name} is blank"))] if declared.required and not declared.blank else []
    )
    if declared.type != "text":
        remedy = _OWN_VALUES if declared.type in ("flag", "code") else ""
        checks.append((_CELL.is_not_null() & _VALUE.is_null(), says(f"is not {wanted(declared)}{remedy}")))
    if declared.type == "share" and name not in conventions.settings.percent_columns:
        limit = max(1, declared.maximum or 1)
        bare = ~_CELL.str.contains("%") if dtype == pl.String else pl.lit(True)
        advice = f"Write it with a % sign, or set `percent_columns: [{name}]` in the folder's settings.yaml"
        checks.append(
            (bare & (_VALUE.abs() > limit), says(f"{AMBIGUOUS} over {fmt.whole_percent(limit)}. {advice}"))
        )
    if dtype == pl.String and is_factor(name, declared):
        change = _CELL.str.contains(r"^[-+(−–].*%")
        checks.append((change, says("is a change, not a factor: write a rise of 5% as 1.05")))
    if declared.minimum is not None:
        checks.append(
            (declared.minimum > _VALUE, says(f"is below the least allowed, {fmt.exact(declared.minimum)}"))
        )
    if declared.maximum is not None:
        checks.append(
            (declared.maximum < _VALUE, says(f"is above the most allowed, {fmt.exact(declared.maximum)}"))
        )
    return checks


def is_factor(name: str, declared: Column) -> bool:
    return declared.type == "number" and (declared.default == 1 or name.endswith("factor"))


def wanted(declared: Column) -> str:
    if declared.values:
        return f"one of {', '.join(declared.values)}"
    if declared.type == "digits":
        return f"a code of {' or '.join(map(str, declared.widths))} digits".replace("  ", " ")
    return {"integer": "a whole number", "flag": "yes or no", "date": "a date"}.get(declared.type, "a number")
