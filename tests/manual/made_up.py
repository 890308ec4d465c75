"""Made-up filings and manuals, written as text."""

from dataclasses import replace
from textwrap import dedent

from ratemill import pdf
from ratemill.manual.checks.run import distinct_findings, run_checks
from ratemill.manual.definition import load_spec
from ratemill.manual.folder import load_errata, manual_from
from ratemill.manual.locate import Filing

BOX = pdf.Box(0, 0, 1, 1)


def filing(*pages):
    """Lines with `|` are a table's rows, and those that start with `#` its header. Others are text.

    One that starts with `^` is a running head, and with `_` a running foot.
    """
    made = []
    for number, page in enumerate(pages, 1):
        blocks, margins = [], []
        for line in dedent(page).strip().splitlines():
            if line.strip().startswith(("^", "_")):
                top = -9 if line.strip()[0] == "^" else 9
                margins.append(pdf.Text(line.strip()[1:].strip(), pdf.Box(0, top, 1, top + 1)))
                continue
            if "|" not in line:
                blocks.append(pdf.Text(line.strip(), BOX))
                continue
            if not blocks or isinstance(blocks[-1], pdf.Text):
                blocks.append(pdf.Table(number, (), 0))
            row = tuple(pdf.Cell(text.strip(), BOX) for text in line.strip().lstrip("#").split("|"))
            last = blocks[-1]
            blocks[-1] = replace(last, rows=(*last.rows, row), header_rows=last.header_rows + ("#" in line))
        made.append(pdf.Page(number, tuple(blocks), margins=tuple(margins)))
    return pdf.Document(tuple(made))


def write(folder, **files):
    """YAML files by stem. `manual` gets a name and a line."""
    folder.mkdir(parents=True, exist_ok=True)
    for stem, text in files.items():
        start = "name: Made up\nline: pets\n" if stem == "manual" else ""
        (folder / f"{stem}.yaml").write_text(start + dedent(text).strip() + "\n")
    return folder


def read(folder, document=None, **named):
    """`named` are several filings, by stem."""
    spec = load_spec(folder)
    filings = [Filing.of(each, f"{stem}.pdf") for stem, each in named.items()] or [Filing.of(document)]
    return replace(manual_from(folder, spec, load_errata(folder, spec), filings), id="made-up")


def findings(manual):
    return [*manual.findings, *distinct_findings(run_checks(manual))]


def errors(manual):
    return [each for each in findings(manual) if each.severity == "error"]
