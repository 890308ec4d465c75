"""`ratemill check`"""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ratemill.errors import ManualError, suggestion
from ratemill.pipelines.terminal import progress_bars
from ratemill.spreadsheet import inert_frame

if TYPE_CHECKING:
    from ratemill.manual import Manual
    from ratemill.outcome import Outcome


def check(
    manual_dir: Annotated[Path, typer.Argument(help="The manual's folder, which holds manual.yaml.")],
    show: Annotated[
        str | None,
        typer.Option(metavar="TABLE", help="Print one table as CSV with its bands' limits, unchecked."),
    ] = None,
    propose: Annotated[
        bool, typer.Option("--propose", help="Print the checks that each table would pass.")
    ] = False,
    docs: Annotated[Path | None, typer.Option(help="Write the Data Docs to this folder.")] = None,
    raw: Annotated[
        Path | None, typer.Option(help="The project of the edition that a proposal amends.")
    ] = None,
) -> None:
    """Read one manual, and run its checks and examples."""
    from ratemill.manual import read_manual
    from ratemill.manual.cache import user_cache
    from ratemill.manual.model import address_column, filing_column
    from ratemill.rating.validation import validate_manual

    with progress_bars():
        manual = read_manual(manual_dir, user_cache(), raw)
    if show:
        if show not in manual.tables:
            raise ManualError(f"unknown table '{show}'{suggestion(show, manual.tables)}")
        columns = [*manual.spec.tables[show].keys, "value", "printed", "page"]
        address = address_column(manual.spec.tables[show])
        has_address = manual.tables[show][address].is_not_null().any()
        columns += [filing_column(manual.spec.tables[show])] * (manual.names_filings or has_address)
        columns += [address] * has_address
        ranges = [name for name, key in manual.spec.tables[show].keys.items() if key.is_range]
        columns += [f"{name}_{part}" for name in ranges for part in ("low", "high", "ends")]
        print(inert_frame(manual.tables[show].select(columns)).write_csv(), end="")
    elif propose:
        print(*_proposals(manual), sep="\n")
    elif _report(manual, validate_manual(manual, manual_dir, docs)):
        raise typer.Exit(1)


def _proposals(manual: "Manual") -> Iterator[str]:
    from ratemill.manual.checks.propose import propose
    from ratemill.manual.writing import checks_lines

    yield "tables:"
    for name in manual.tables:
        yield f"  {name}:"
        yield from checks_lines(propose(manual, name))


def _report(manual: "Manual", outcome: "Outcome") -> int:
    """Print every finding and a summary, and return the number of errors."""
    from ratemill import formatting as fmt
    from ratemill.audit import EXAMPLES, FINDINGS

    if manual.spec.amends:
        print(
            f"{manual.id} amends {manual.spec.base_name}:", *manual.changes or ["nothing changes"], sep="\n  "
        )
    findings = outcome.scan(FINDINGS.name).collect().sort("severity", maintain_order=True)
    for each in findings.iter_rows(named=True):
        place = ", ".join(
            filter(None, [each["table_name"], fmt.page(each["page"], each["filing"], each["address"])])
        )
        print(*filter(None, [each["severity"], place, each["message"]]), sep=": ")
    passed = (
        outcome.scan(EXAMPLES.name).collect()["passed"].to_list() if EXAMPLES.name in outcome.tables else []
    )
    errors = findings.filter(severity="error").height
    tables = manual.spec.tables.values()
    counts = [
        fmt.count(len(tables), "table"),
        fmt.count(manual.cells.height, "cell"),
        fmt.count(sum(len(table.checks) for table in tables), "declared check"),
        fmt.count(len(manual.spec.worksheets), "worksheet"),
        f"{sum(passed)} of {fmt.count(len(passed), 'example figure')} reproduced"
        if passed
        else "no examples",
    ]
    print(f"{manual.id}: {', '.join(counts)}.")
    print(f"{fmt.count(errors, 'error')}, {fmt.count(findings.height - errors, 'warning')}.")
    return errors
