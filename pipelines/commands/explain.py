"""`ratemill explain`"""

from pathlib import Path
from typing import Annotated

import typer

from ratemill.errors import RatemillError
from ratemill.pipelines.options import Out


def explain(
    group_id: Annotated[str, typer.Argument(help="The id of a rated row, in any line of business.")],
    out: Out = Path("out"),
    html: Annotated[Path | None, typer.Option(help="Also write a page with a picture of each cell.")] = None,
    worksheet: Annotated[str | None, typer.Option(help="Only this worksheet.")] = None,
    everything: Annotated[
        bool, typer.Option("--all", help="Also steps that do not apply, and every row of a census.")
    ] = False,
) -> None:
    """Print a published premium's worksheet, line by line."""
    from ratemill.explain import Published
    from ratemill.explain.text import as_text
    from ratemill.warehouse.database import open_warehouse
    from ratemill.warehouse.layout import OutputFolder

    output = OutputFolder(out)
    with open_warehouse(output.warehouse) as db:
        run = Published(db)
        explanations, as_of = run.explain(group_id, worksheet), run.as_of
        hashes = run.filing_hashes(explanations)
        closing = [f"Rejected: {each}" for each in run.rejects(group_id)]
        if others := sorted(run.worksheets(group_id).keys() - {each.worksheet for each in explanations}):
            closing.append(f"Also rated on {', '.join(others)}: choose one with --worksheet.")
    print(
        f"The run as of {as_of}.",
        *(as_text(each, everything=everything) for each in explanations),
        *closing,
        sep="\n\n",
    )
    if html:
        from ratemill.explain.html import as_html

        filings = {name: output.filing(digest) for name, digest in hashes.items()}
        if lost := [path for path in filings.values() if not path.is_file()]:
            raise RatemillError(f"{lost[0]} is missing: `ratemill run` puts the published filings back")
        html.parent.mkdir(parents=True, exist_ok=True)
        html.write_text(as_html(explanations, as_of, filings, everything=everything), encoding="utf-8")
    if differences := [each for explanation in explanations for each in explanation.disagreements]:
        raise RatemillError("\n".join(["this version does not reproduce the published run:", *differences]))
