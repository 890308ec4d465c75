"""The specific manual's tables, taken line by line from the PDF's plain text without any of ratemill."""

import re
from collections import defaultdict
from fractions import Fraction
from functools import cache

import pypdfium2
from support import RAW

FIGURE = r"\(?-?\$? ?[\d,]*\.?\d+%?\)?\+?"


@cache
def lines():
    pages = pypdfium2.PdfDocument(RAW / "manuals/stop-loss-2013/filing.pdf")
    text = "\n".join(page.get_textpage().get_text_range() for page in pages)
    found = [line.strip() for line in text.splitlines()]
    return found[found.index("I. OVERVIEW OF SPECIFIC STOP LOSS MANUAL") :]


def between(start, end):
    first = next(at for at, line in enumerate(lines()) if line.startswith(start))
    last = next(at for at, line in enumerate(lines()) if at > first and line.startswith(end))
    return lines()[first:last]


def figure(text):
    value = Fraction(re.sub(r"[^\d.]", "", text))
    return -value if text[0] in "(-" else value


def rows(section, width, **headings):
    """(latest headings, figures) for each line that is nothing but `width` figures."""
    seen = dict.fromkeys(headings)
    for line in section:
        for name, pattern in headings.items():
            if found := re.match(pattern, line):
                seen[name] = found[1]
        cells = line.replace("$ ", "$").replace(" & Over", "").split()
        if len(cells) == width and all(re.fullmatch(FIGURE, cell) for cell in cells):
            yield tuple(seen.values()), [figure(cell) for cell in cells]


def curves(section, columns, scale=1, **headings):
    """{(*headings, *column): {first figure: value}}"""
    table = defaultdict(dict)
    for keys, (first, *values) in rows(section, 1 + len(columns), **headings):
        for column, value in zip(columns, values, strict=True):
            table[(*keys, *column)][first] = value / scale
    return dict(table)


def tiered(*columns):
    return [(column, tier) for column in columns for tier in ("employee", "dependent")]


def single(*columns):
    return [(column,) for column in columns]


@cache
def net_rates():
    section = between("II.A. APPENDIX", "II.B. APPENDIX")
    return curves(section, tiered("12/12", "paid", "12/15"), type=r"TYPE (I+) ", area=r"AREA (.)$")


@cache
def exclusion(benefit):
    start = f"Adjustment to Net Monthly Premium for Exclusion of {benefit}"
    return curves(between(start, "Adjustment for"), tiered(False, True), area=r"AREA (.)$")


@cache
def infertility():
    return curves(between("Adjustment for Infertility", "Credibility and"), single(*"ACEF"))


@cache
def family_deductible():
    return curves(between("Adjustment for Family", "Adjustment for Pre-"), single(1, 1.5, 2), 100)


@cache
def contract_year():
    section = between("Non-Standard Contract Year", "Dependent Participation")
    short, long = (
        curves(section, single(*months), 100, extended=r"Contracts with (Either)")
        for months in (range(6, 12), range(12, 19))
    )
    return {(bool(extended), months): curve for (extended, months), curve in (short | long).items()}


@cache
def domestic():
    return curves(between("Hospital Domestic", "Relative Cost"), single(0, 20, 40, 60, 80, 100))


@cache
def mental_health():
    days = single(0, 5, 10, 15, 20, 30, 40, 50, 60, None)
    section = between("II.B. APPENDIX", "A. Introduction")
    return curves(section, days, 100, benefit=r"\d+% Ultimate Inpatient (\w+)", share=r"(\d+)% Ultimate")


@cache
def age_factors(tier, unisex):
    """Ten rows by age and one for Medicare, each with its figures across the four deductible bands."""
    title = {"employee": "Employee", "dependent": "Composite Dependent"}[tier]
    title += " Age Adjustment Factors (Unisex)" if unisex else " Age/Gender Adjustment Factors"
    found = [re.findall(r"\b\d\.\d+", line) for line in between(title, "Trend Factors")]
    return [[Fraction(each) for each in row] for row in found if row][:11]


@cache
def trend():
    section = between("Trend Factor Adjustments", "Multi-Year")
    return [[Fraction(each) for each in line.split()[2:]] for line in section if re.match(r"\w+ 2013 ", line)]


@cache
def industries(digits):
    """(is an exception, low, high, factor)"""
    text = " ".join(between("V. INDUSTRY CLASSIFICATIONS", "VI. 2013 AREA"))
    text = re.sub(r"\b\d+ Figures re-typeset.*?stop loss manuals", "", text)
    code = rf"\b(\d{{{digits}}})\b"
    found = re.findall(rf"(Except )?{code}(?: [-–] {code})? \D*?(\d\.\d{{3}})", text)
    return [(bool(inner), int(low), int(high or low), Fraction(factor)) for inner, low, high, factor in found]
