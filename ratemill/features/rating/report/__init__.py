"""The report on the rated blocks: their premiums, and how these have changed."""
