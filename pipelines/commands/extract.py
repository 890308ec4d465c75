"""`ratemill extract`"""

import json
from pathlib import Path
from typing import Annotated

import typer


def extract(file: Annotated[Path, typer.Argument(help="The PDF to read.")]) -> None:
    """Print a PDF's tables."""
    from ratemill import pdf

    tables = pdf.read(file).tables
    print(
        json.dumps(
            [
                {"page": each.page, "rows": [[cell.text for cell in row] for row in each.rows]}
                for each in tables
            ]
        )
    )
