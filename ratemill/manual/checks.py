"""Validate a manual's tables with Great Expectations."""

import os

import polars as pl

from ratemill.audit import FINDINGS
from ratemill.manual.model import Manual
from ratemill.manual.printed import NOT_AVAILABLE


def check(manual: Manual) -> pl.DataFrame:
    """Rows of `audit.findings`: unreadable values, repeated keys, and values out of range."""
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    import great_expectations as gx
    from great_expectations.data_context.types.base import ProgressBarsConfig

    context = gx.get_context(mode="ephemeral")
    context.variables.progress_bars = ProgressBarsConfig(globally=False)
    batches = context.data_sources.add_pandas("manual").add_dataframe_asset("tables")
    definition = batches.add_batch_definition_whole_dataframe("table")
    findings = [FINDINGS.empty()]
    for name, spec in manual.spec.tables.items():
        frame = manual.tables[name].filter(~pl.col("printed").str.contains(f"^({NOT_AVAILABLE.pattern})$"))
        frame = frame.unique([*spec.keys, "value"], maintain_order=True)
        frame = frame.with_columns(all_keys=pl.struct(*spec.keys, pl.lit(0)).struct.json_encode())
        expectations = [
            gx.expectations.ExpectColumnValuesToNotBeNull(column="value", meta={"says": "is not a number"}),
            gx.expectations.ExpectColumnValuesToBeUnique(
                column="all_keys", meta={"says": "is printed twice"}
            ),
            *(
                gx.expectations.ExpectColumnValuesToBeBetween(
                    column="value",
                    min_value=each.between[0],
                    max_value=each.between[1],
                    meta={"says": "is out of range"},
                )
                for each in spec.checks
                if each.kind == "between" and not (each.where or each.unless)
            ),
        ]
        batch = definition.get_batch({"dataframe": frame.to_pandas()})
        suite = gx.ExpectationSuite(name=name, expectations=expectations)
        for result in batch.validate(suite, result_format="COMPLETE").results:
            guilty = frame[result.result["unexpected_index_list"]].with_columns(
                severity=pl.lit("error"),
                manual=pl.lit(manual.id),
                table_name=pl.lit(name),
                message=pl.lit(f"the value {result.expectation_config.meta['says']}"),
            )
            findings.append(FINDINGS.conform(guilty))
    return pl.concat(findings)
