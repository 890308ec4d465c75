"""Runs the features' steps, reuses those that have not changed, and publishes. It does not know Dagster."""
