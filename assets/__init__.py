"""The pipeline in Dagster's terms. Start at `pipeline.py`. What steps compute is in `ratemill/features/`."""
