"""`ratemill export`"""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ratemill.pipelines.options import Out
from ratemill.pipelines.terminal import progress_bars


class Format(StrEnum):
    xlsx = "xlsx"
    csv = "csv"
    parquet = "parquet"


def export(
    out: Out = Path("out"),
    format: Annotated[Format, typer.Option(help="One workbook, or a file for each table.")] = Format.xlsx,
    output: Annotated[
        Path | None, typer.Option(help="Defaults to OUT/results.xlsx, or the folder OUT/results.")
    ] = None,
    table: Annotated[
        list[str] | None, typer.Option(metavar="SCHEMA.NAME", help="Only these tables; * is a wildcard.")
    ] = None,
    group: Annotated[
        list[str] | None,
        typer.Option(metavar="ID", help="Only these groups' worksheets, with live formulas."),
    ] = None,
) -> None:
    """Write the published results as a workbook, or as CSV or Parquet files."""
    if group and format != Format.xlsx:
        raise typer.BadParameter("live worksheets need --format xlsx", param_hint="--group")
    from ratemill.explain import Published
    from ratemill.export import chosen_tables, export_files, export_workbook
    from ratemill.warehouse.database import open_warehouse
    from ratemill.warehouse.layout import OutputFolder

    output = output or out / ("results.xlsx" if format == Format.xlsx else "results")
    if format == Format.xlsx and output.suffix.lower() != ".xlsx":
        raise typer.BadParameter("a workbook's name ends in .xlsx", param_hint="--output")
    with open_warehouse(OutputFolder(out).warehouse) as db, progress_bars():
        tables, notes = chosen_tables(db, table or ()) if table or not group else {}, []
        if format == Format.xlsx:
            run = Published(db)
            wanted = [(each, None) for each in group or ()] if group or table else run.first_groups()
            live = [each for row_id, worksheet in wanted for each in run.explain(row_id, worksheet)]
            notes = [*export_workbook(db, tables, live, output), f"Live worksheets: {len(live)}."]
        else:
            export_files(db, tables, output, format)
    print(f"Wrote {output}. Tables: {len(tables)}.", *notes)
