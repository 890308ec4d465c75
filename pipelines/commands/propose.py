"""`ratemill propose`"""

from pathlib import Path
from typing import Annotated

import typer


def propose(
    study: Annotated[str, typer.Argument(help="The study, such as ltd_incidence, ltd_termination or life.")],
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The manual folder to create.")],
    out: Annotated[Path, typer.Option(help="The output folder of a run.")] = Path("out"),
) -> None:
    """Write a study's proposed rates as a manual."""
    from ratemill.studies.export import RESULTS, export_manual
    from ratemill.warehouse.database import column_of, open_warehouse

    with open_warehouse(out / "warehouse.duckdb") as db:
        present = column_of(db, "SELECT table_schema || '.' || table_name FROM information_schema.tables")
        results = {name: db.sql(f"FROM {name}").pl() for name in RESULTS if name in present}
    tables = export_manual(study, results, folder)
    print(f"Wrote {', '.join(tables)} to {folder}. Next: ratemill check {folder}")
