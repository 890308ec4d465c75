"""The files that a draft is made from: their names in its folder, and their pages."""

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path

from ratemill import formatting as fmt
from ratemill.errors import ManualError
from ratemill.manual.filings import ENDINGS, read_filing
from ratemill.manual.locate import Filing
from ratemill.manual.spec import ManualSpec
from ratemill.manual.table_spec import DEFAULT_FILING
from ratemill.manual.workbooks import Workbook


def names_in_folder(files: Sequence[Path], folder: Path) -> dict[str, Path]:
    """Each file by the name of its copy, which overwrites nothing. A lone PDF is `filing.pdf`."""
    if folder.is_file() or (folder.suffix.lower() in ENDINGS and not folder.is_dir()):
        raise ManualError(
            f"{folder} is taken for the manual's folder: name a new folder last, after the files"
        )
    paths = [*{path.resolve(): path for path in files}.values()]
    for path in paths:
        if not path.is_file():
            raise ManualError(
                f"{path}: {'this is a folder; name the files in it' if path.is_dir() else 'no such file'}"
            )
    uses = Counter(path.name.casefold() for path in paths)
    named: dict[str, Path] = {}
    for path in paths:
        name = path.name if uses[path.name.casefold()] == 1 else f"{path.resolve().parent.name}-{path.name}"
        if path.suffix.lower() not in ENDINGS and not _is_pdf(path):
            raise ManualError(f"{path} is not a filing: give files that end in {' or '.join(ENDINGS)}")
        name = name.lstrip(".~$") + ("" if path.suffix.lower() in ENDINGS else ".pdf")
        if name in named:
            raise ManualError(f"{path} and {named[name]} would have one name in {folder}: rename one")
        named[DEFAULT_FILING if len(paths) == 1 and name.lower().endswith(".pdf") else name] = path
    copies = (folder / name for name, path in named.items() if (folder / name).resolve() != path.resolve())
    if in_the_way := [*folder.glob("*.yaml"), *filter(Path.exists, copies)]:
        raise ManualError(f"{in_the_way[0]} exists already: draft into a new folder")
    return dict(sorted(named.items()))


def read_sources(
    named: Mapping[str, Path], pages: Sequence[int] | None, cache: Path | None, *, ocr: bool
) -> list[Filing]:
    """As the manual's loader reads them. Each of `pages` must be in some file."""
    spec = ManualSpec(name="draft", line="draft", ocr=ocr)
    alone = [*named] == [DEFAULT_FILING]
    filings = [read_filing(path, None if alone else name, spec, pages, cache) for name, path in named.items()]
    printed = [each for each in filings if not isinstance(each, Workbook)]
    if pages and not printed:
        raise ManualError(
            "--pages is for PDFs: leave it out, and delete the sheets' tables that you do not need"
        )
    if absent := [page for page in pages or () if all(page not in each.pages for each in printed)]:
        raise ManualError(
            f"there is no page {absent[0]} in {fmt.first_few([*named.values()])}: correct --pages"
        )
    return filings


def _is_pdf(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(5) == b"%PDF-"
