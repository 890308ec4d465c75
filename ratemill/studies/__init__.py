"""Actual against expected studies, on one exposure engine.

Each `study_` function of a folder reads its files and settings, and returns the tables to publish.
`study_census` studies a Polars frame.
"""

from ratemill.studies.disability import study_disability
from ratemill.studies.general import study_census, study_general
from ratemill.studies.life import study_life
from ratemill.studies.ltd_grouped import study_ltd_grouped
from ratemill.studies.settings import GeneralStudy

__all__ = [
    "GeneralStudy",
    "study_census",
    "study_disability",
    "study_general",
    "study_life",
    "study_ltd_grouped",
]
