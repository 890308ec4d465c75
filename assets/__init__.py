"""Dagster assets and checks. They name their inputs and call the library."""
