"""`ratemill dictionary`"""

from pathlib import Path
from typing import Annotated

import typer

from ratemill.pipelines.options import Out


def dictionary(
    out: Out = Path("out"),
    table: Annotated[
        list[str] | None,
        typer.Option(metavar="SCHEMA.NAME", help="These tables in place of the main ones; * is a wildcard."),
    ] = None,
) -> None:
    """Print the data dictionary of the published warehouse, as Markdown."""
    from ratemill.features import main_tables
    from ratemill.report.dictionary import dictionary_markdown
    from ratemill.warehouse.database import open_warehouse
    from ratemill.warehouse.layout import OutputFolder

    with open_warehouse(OutputFolder(out).warehouse) as db:
        print(dictionary_markdown(db, table or (), main_tables()), end="")
