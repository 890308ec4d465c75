"""Rates from the XTbML files of the Society of Actuaries (mort.soa.org)."""

import re
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

import polars as pl

from ratemill.actuarial.experience.basis import as_rates
from ratemill.actuarial.experience.settings import XtbmlSpec
from ratemill.errors import InputError

_AXES = {"age": "age", "month": "duration_month", "year": "duration_year"}
_ELIMINATION = re.compile(r"(\d+)[ -]*(month|day)s? (?:elimination|EP\b)", re.IGNORECASE)
_UNITS = re.compile(r"per (thousand|1,?000|mille|hundred|100)", re.IGNORECASE)


def read_xtbml(path: Path, spec: XtbmlSpec) -> pl.DataFrame:
    """The chosen tables of a file, as the columns of `RATES`."""
    try:
        tables = ElementTree.parse(path).getroot().findall("Table")
    except (OSError, ElementTree.ParseError) as cause:
        raise InputError(f"{path}: cannot be read as XTbML: {cause}") from cause
    if not tables:
        raise InputError(f"{path}: holds no XTbML table")
    parts = []
    for number in spec.tables or range(1, len(tables) + 1):
        try:
            if not 1 <= number <= len(tables):
                raise ValueError("there is no such table")
            parts.append(_rates(tables[number - 1], spec, f"{path.stem}_{number}"))
        except ValueError as cause:
            listed = "".join(f"\n  {at}: {_description(each)}" for at, each in enumerate(tables, 1))
            raise InputError(f"{path}: table {number}: {cause}. The file's tables are:{listed}") from cause
    return pl.concat(parts)


def _description(table: ElementTree.Element) -> str:
    return " ".join(table.findtext("MetaData/TableDescription", "").split())


def _rates(table: ElementTree.Element, spec: XtbmlSpec, name: str) -> pl.DataFrame:
    description = _description(table)
    axes = [(each.text or "").strip().lower() for each in table.findall("MetaData/AxisDef/AxisName")]
    if sorted(axes) not in (["age"], ["age", "month"], ["age", "year"]):
        raise ValueError(
            f"its axes are {', '.join(axes)}; choose `tables` by age, or by age and month or year"
        )
    if spec.scale is None and (
        _UNITS.search(description) or float(table.findtext("MetaData/ScalingFactor") or 0)
    ):
        raise ValueError(
            "its unit is in doubt; give `scale`: 1 for probabilities, 0.001 for values per 1,000"
        )
    points = list(_points(table.findall("Values/Axis"), ()))
    if not points or any(len(point) != len(axes) + 1 for point in points):
        raise ValueError("its values do not fit its axes")
    monthly = spec.per == "month" if spec.per else "monthly" in description.lower()
    elimination = _elimination(description) if spec.elimination_months is None else spec.elimination_months
    frame = pl.DataFrame(points, schema=[*(_AXES[axis] for axis in axes), "rate"], orient="row")
    if "month" in axes and elimination is not None:
        # Some valuation tables put incidence in the last month of the elimination period.
        frame = frame.filter(pl.col("duration_month") > elimination)
    frame = frame.with_columns(
        sex=pl.lit(_sex(description, spec)),
        elimination_months=elimination,
        rate=pl.col("rate") * (spec.scale or 1),
        months=1 if "month" in axes or (monthly and "year" not in axes) else 12,
        source=pl.lit(name),
    )
    return as_rates(frame)


def _points(axes: list[ElementTree.Element], keys: tuple[float, ...]) -> Iterator[tuple[float, ...]]:
    """Each value, after its place on every axis. Empty values are gaps in a ragged table."""
    for axis in axes:
        here = (*keys, float(axis.attrib["t"])) if "t" in axis.attrib else keys
        yield from _points(axis.findall("Axis"), here)
        for value in axis.findall("Y"):
            if value.text and value.text.strip():
                yield (*here, float(value.get("t", "")), float(value.text))


def _sex(description: str, spec: XtbmlSpec) -> str | None:
    if spec.sex:
        return None if spec.sex == "both" else spec.sex
    named = {word[0].upper() for word in re.findall(r"\b(?:fe)?male", description, re.IGNORECASE)}
    if len(named) != 1:
        raise ValueError("its description does not name one sex; give `sex`: M, F or both")
    return str(named.pop())


def _elimination(description: str) -> int | None:
    found = _ELIMINATION.search(description)
    if not found:
        return None
    return int(found[1]) if found[2].lower() == "month" else round(int(found[1]) / 30.4375)
