"""The module that Dagster loads. `RATEMILL_RAW` and `RATEMILL_OUT` say where the project is."""

import os

from ratemill.assets.project import Project
from ratemill.pipelines.jobs import build_definitions

defs = build_definitions(
    Project(raw=os.environ.get("RATEMILL_RAW", "raw"), out=os.environ.get("RATEMILL_OUT", "out"))
)
