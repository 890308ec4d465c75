"""The module that Dagster loads. The environment says where the project is."""

from os import environ

import dagster as dg

from ratemill.pipelines.deployment import definitions

defs = dg.Definitions.merge(
    definitions(
        environ.get("RATEMILL_RAW", "raw"),
        environ.get("RATEMILL_OUT", "out"),
        cluster=environ.get("RATEMILL_CLUSTER") or None,
        webserver=environ.get("RATEMILL_WEBSERVER") or None,
    ),
    dg.Definitions(executor=dg.in_process_executor),  # a process for each step would pay every import again
)
