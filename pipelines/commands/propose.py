"""`ratemill propose`"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ratemill.errors import RatemillError, suggestion
from ratemill.pipelines.options import Out

if TYPE_CHECKING:
    import polars as pl


def propose(
    study: Annotated[str, typer.Argument(help="The study, such as ltd_incidence, ltd_termination or life.")],
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The manual folder to create.")],
    out: Out = Path("out"),
) -> None:
    """Write a study's proposed rates as a manual."""
    from ratemill.actuarial.experience.tables import PROPOSED
    from ratemill.features.general_study.tables import GENERAL
    from ratemill.warehouse.database import column_of, open_warehouse
    from ratemill.warehouse.layout import OutputFolder

    with open_warehouse(OutputFolder(out).warehouse) as db:
        present = column_of(db, "SELECT table_schema || '.' || table_name FROM information_schema.tables")
        results = {n: db.sql(f"FROM {n}").pl() for n in (PROPOSED.name, GENERAL.name) if n in present}
    tables = export_manual(study, results, folder)
    print(f"Wrote {', '.join(tables)} to {folder}. Next: ratemill check {folder}")


def export_manual(study: str, results: "dict[str, pl.DataFrame]", folder: Path) -> list[str]:
    """Write a study's rates, from the first of the published `results` that has it. Returns their tables."""
    from ratemill.actuarial.experience.proposed_manual import proposed_tables, write_manual
    from ratemill.actuarial.experience.tables import PROPOSED
    from ratemill.features.general_study.proposed import proposed_table

    result_of = {each: name for name, rows in reversed(results.items()) for each in rows["study"].unique()}
    if study not in result_of:
        known = ", ".join(sorted(result_of)) or "none"
        raise RatemillError(
            f"no study '{study}' has proposed rates (those that do: {known}){suggestion(study, result_of)}"
        )
    rows = results[result_of[study]].filter(study=study)
    tables = proposed_tables(rows) if result_of[study] == PROPOSED.name else {study: proposed_table(rows)}
    write_manual(folder, f"Rates proposed by the study {study}", tables)
    return list(tables)
