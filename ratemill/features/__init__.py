"""The features: a folder each, with its `FEATURE`. None imports another."""

from importlib import import_module

from ratemill.feature import Feature, names
from ratemill.report.parts import Section

FEATURES = (
    "manuals",
    "rating",
    "claims",
    "disability",
    "ltd_grouped",
    "life",
    "general_study",
    "reserving",
    "projections",
    "refunds",
    "prospects",
    "plans",
    "statements",
)
"""In the order of the summary, the report and the dictionary."""


def registered() -> dict[str, Feature]:
    return {name: import_module(f"{__name__}.{name}").FEATURE for name in FEATURES}


def sections() -> list[Section]:
    return [section for feature in registered().values() for section in feature.sections]


def main_tables() -> list[str]:
    return [name for feature in registered().values() for name in names(feature.main_tables)]
