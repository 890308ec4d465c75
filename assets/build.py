"""Turn steps into Dagster assets with checks."""

import importlib
import pkgutil
from collections.abc import Iterator
from contextlib import contextmanager
from fnmatch import fnmatch
from pathlib import Path
from typing import Any

import dagster as dg
import polars as pl

from ratemill import audit
from ratemill.assets import steps as step_modules
from ratemill.assets.metadata import describe, markdown
from ratemill.assets.project import Project
from ratemill.assets.step import Step
from ratemill.errors import RatemillError
from ratemill.warehouse.publish import publish
from ratemill.warehouse.staging import Stage


def project_steps(raw: Path) -> list[Step]:
    """The steps of every module in `steps/`. Manuals and lines of business come from the raw folder."""
    names = [module.name for module in pkgutil.iter_modules(step_modules.__path__)]
    return [
        step
        for name in names
        for step in importlib.import_module(f"{step_modules.__name__}.{name}").steps(raw)
    ]


def project_assets(raw: Path) -> list[dg.AssetsDefinition]:
    steps = project_steps(raw)
    keys = [step.key for step in steps]
    assets = [
        _asset(
            step, [key for key in keys if key != step.key and any(fnmatch(key, need) for need in step.needs)]
        )
        for step in steps
    ]
    return [*assets, _warehouse(keys)]


@contextmanager
def _as_failure() -> Iterator[None]:
    """Show a user's mistake as its message, with no traceback."""
    try:
        yield
    except (RatemillError, OSError) as error:
        raise dg.Failure(
            " ".join([str(error), *getattr(error, "__notes__", ())]), allow_retries=False
        ) from None


def _asset(step: Step, needs: list[str]) -> dg.AssetsDefinition:
    key = dg.AssetKey.from_user_string(step.key)

    @dg.asset(
        key=key,
        deps=[dg.AssetKey.from_user_string(need) for need in needs],
        group_name=key.path[0],
        description=step.description,
        kinds=set(step.kinds),
        check_specs=[
            dg.AssetCheckSpec("findings", asset=key, blocking=True, description="No check found an error."),
            dg.AssetCheckSpec(
                "rows", asset=key, blocking=True, description="Rows in = rows used + rows rejected."
            ),
        ],
    )
    def asset(project: Project) -> Iterator[dg.MaterializeResult[Any]]:
        with _as_failure():
            stage, reused = project.work(step, needs)
        yield dg.MaterializeResult(
            metadata=describe(stage) | {"reused": reused}, check_results=list(_checks(stage, project))
        )

    return asset


def _checks(stage: Stage, project: Project) -> Iterator[dg.AssetCheckResult]:
    severity = dg.AssetCheckSeverity.WARN if project.allow_findings else dg.AssetCheckSeverity.ERROR
    has_findings = audit.FINDINGS.name in stage.manifest.tables
    findings = stage.fetch(audit.FINDINGS.name) if has_findings else audit.FINDINGS.empty()
    errors = findings.filter(severity="error")
    metadata = {"errors": errors.height, "warnings": findings.height - errors.height}
    shown = markdown(findings.sort(pl.col("severity")))
    yield dg.AssetCheckResult(
        check_name="findings",
        passed=errors.is_empty(),
        severity=severity,
        metadata={**metadata, "findings": shown},
    )
    tallies = stage.manifest.tallies
    counts = markdown(pl.DataFrame([tally.model_dump() for tally in tallies]))
    yield dg.AssetCheckResult(
        check_name="rows", passed=all(tally.balances for tally in tallies), metadata={"files": counts}
    )


def _warehouse(keys: list[str]) -> dg.AssetsDefinition:
    @dg.asset(
        key=["publish", "warehouse"],
        deps=map(dg.AssetKey.from_user_string, keys),
        group_name="publish",
        kinds={"duckdb"},
    )
    def warehouse(context: dg.AssetExecutionContext, project: Project) -> dg.MaterializeResult[Any]:
        """Every result, in one DuckDB file."""
        rows = publish(
            project.warehouse,
            project.stages(keys),
            run_id=context.run.run_id,
            as_of=project.date,
            allow_findings=project.allow_findings,
        )
        return dg.MaterializeResult(metadata={"dagster/row_count": sum(rows.values())})

    return warehouse
