"""A manual whose folder holds several made-up PDFs, from its patterns to the citations of a published run."""

import polars as pl
import pytest
from reportlab.pdfgen.canvas import Canvas
from tiny import Tiny

import ratemill
from ratemill import pdf
from ratemill.errors import ManualError
from ratemill.explain import Published
from ratemill.explain.html import as_html
from ratemill.explain.text import as_text
from ratemill.manual import read_manual
from ratemill.pdf.crop import crop
from ratemill.rating.impact.changes import changed_cells
from ratemill.warehouse.database import open_warehouse
from ratemill.warehouse.layout import OutputFolder

MANUAL = r"""name: Made up
line: pets
filings: {filings}
tables:
  rates:
    find: {{header: [Age, Rate]{find}}}
    keys:
      area: {{from: page, pattern: 'Area: (\w+)'}}
      age: {{type: number}}
inputs:
  groups:
    columns: {{group_id: {{type: text}}, area: {{type: code}}, age: {{type: number}}}}
worksheets:
  pets:
    input: groups
    steps: [{{name: rate, lookup: {{table: rates, match: {{area: area, age: age}}}}}}]
    output: {{columns: {{rate: {{value: rate}}}}}}
"""


def draw(path, header="Rate", struck=None, **areas):
    """A page for each area, which only the footer names. A rate is the area's figure plus the age."""
    path.parent.mkdir(parents=True, exist_ok=True)
    canvas = Canvas(str(path), invariant=True)
    for area, base in areas.items():
        for at, row in enumerate([("Age", header), *((f"{age}", f"{base + age}.00") for age in range(1, 7))]):
            canvas.setFont("Helvetica" if at else "Helvetica-Bold", 10)
            canvas.drawRightString(150, 700 - 14 * at, row[0])
            canvas.drawRightString(250, 700 - 14 * at, row[1])
            if row[1] == struck:
                canvas.line(218, 700 - 14 * at, 251, 707 - 14 * at)
        canvas.setFont("Helvetica", 6)
        canvas.drawString(72, 20, f"Area: {area}")
        canvas.showPage()
    canvas.save()


def two_files(folder, filings='["*.pdf"]', find=""):
    draw(folder / "north.pdf", A=100, B=200)
    draw(folder / "south [2].PDF", C=300, D=400)
    (folder / "manual.yaml").write_text(MANUAL.format(filings=filings, find=find))
    return folder


@pytest.mark.parametrize("filings", ['"*.pdf"', '[north.PDF, "south [2].pdf", "n*"]'])
def test_names_and_patterns_find_each_file_once_whatever_its_extensions_case(tmp_path, filings):
    (two_files(tmp_path, filings) / "._north.pdf").write_text("what a Mac leaves behind")
    manual = read_manual(tmp_path)
    assert manual.findings == ()
    assert manual.tables["rates"].filter(age=1).select("area", "value", "filing", "page").rows() == [
        ("A", 101, "north.pdf", 1),
        ("B", 201, "north.pdf", 2),
        ("C", 301, "south [2].PDF", 1),
        ("D", 401, "south [2].PDF", 2),
    ]


@pytest.mark.parametrize(
    ("filings", "find", "says"),
    [
        ('[north.pdf, "west*.pdf"]', "", "line 3: filings.1: 'west\\*.pdf' matches no filing: .* north.pdf"),
        ("[../north.pdf]", "", "outside the manual's folder"),
        ("[manual.yaml]", "", "is not a filing"),
        ("null", "", "filing.pdf: no such file; the folder holds north.pdf, south .* add `filings"),
        ('"*.pdf"', ", filing: nort.pdf", "line 6: .* did you mean 'north.pdf'"),
        ('"*.pdf"', ", pages: 2-3", "line 6: .* north.pdf has no page 3"),
    ],
)
def test_a_mistake_in_the_files_or_pages_is_named(tmp_path, filings, find, says):
    with pytest.raises(ManualError, match=says):
        read_manual(two_files(tmp_path, filings, find))


def test_a_link_cannot_bring_in_a_file_from_outside(tmp_path):
    draw(tmp_path / "other.pdf", E=500)
    (two_files(tmp_path / "manual") / "linked.pdf").symlink_to(tmp_path / "other.pdf")
    with pytest.raises(ManualError, match="outside the manual's folder"):
        read_manual(tmp_path / "manual")


def test_only_the_pages_named_are_read_and_they_are_cached(tmp_path, monkeypatch):
    folder, asked, read_pages = two_files(tmp_path / "m", "north.pdf", ", pages: 2"), [], pdf.read_pages
    monkeypatch.setattr(
        "ratemill.pdf.reader.read_pages",
        lambda path, **more: asked.append(more["pages"]) or read_pages(path, **more),
    )
    for _ in range(2):
        assert set(read_manual(folder, tmp_path / "cache").tables["rates"]["area"]) == {"B"}
    assert asked == [[2]]


def test_a_file_that_gives_no_cell_is_told_of(tmp_path):
    draw(two_files(tmp_path, '["n*.pdf"]') / "notes.pdf", header="Count", Z=0)
    assert [each.message.split(". ")[0] for each in read_manual(tmp_path).findings[:2]] == [
        "nothing is read from notes.pdf: no table is found in it",
        "nothing is read from south [2].PDF: no entry of `filings` matches it",
    ]


def test_a_changed_cell_is_cited_in_its_own_file(tmp_path):
    current = read_manual(two_files(tmp_path))
    draw(tmp_path / "south [2].PDF", C=300, D=450)
    changed = changed_cells(current, read_manual(tmp_path))
    assert changed.select("filing", "page").unique().rows() == [("south [2].PDF", 2)]


def test_a_file_put_in_the_folder_is_rated_from_and_cited(tmp_path):
    project = Tiny(tmp_path / "raw", tmp_path / "out")
    folder = two_files(project.raw / "manuals" / "pets")
    project.write(
        "pets/groups.csv", "group_id,area,age\nG1,D,3\nG2,E,3\n" + "".join(f"H{n},A,1\n" for n in range(30))
    )
    project.publish()
    [(reason,)] = project.query("SELECT reason FROM audit.rejects")
    assert reason == "area E is not in the manual (rates, north.pdf pages 1-2 and 1 more filing)"
    draw(folder / "west.pdf", E=500)
    draw(folder / "south [2].PDF", struck="403.00", C=300, D=400)
    project.publish()
    assert project.query("SELECT rate FROM pets.rates WHERE group_id = 'G2'") == [(503,)]
    assert len(project.query("FROM audit.ledger WHERE file ILIKE '%.pdf' AND status = 'used'")) == 3
    with open_warehouse(project.warehouse) as db:
        run = Published(db)
        [explained] = run.explain("G1")
        filings = {
            name: OutputFolder(project.out).filing(each)
            for name, each in run.filing_hashes([explained]).items()
        }
    assert "403.00 on south [2].PDF page 2, in doubt" in as_text(explained)
    assert "403.00 (rates, south [2].PDF page 2): the page shows a mark" in as_text(explained)
    assert project.query("SELECT filing, page FROM audit.findings WHERE check_name = 'doubt'") == [
        ("south [2].PDF", 2)
    ]
    [cell] = explained.cells.values()
    picture = crop(folder / "south [2].PDF", 2, [pdf.Box(*(cell[edge] for edge in pdf.Box._fields))])
    assert picture in as_html([explained], run.as_of, filings)


def test_a_reject_cites_the_page_of_the_keys_that_were_found(tmp_path):
    rows = pl.DataFrame({"group_id": ["G"], "area": ["D"], "age": [9]})
    rating = ratemill.rate(ratemill.load_manual(two_files(tmp_path), allow_findings=True), rows)
    assert rating.rejects["reason"].item().endswith("highest, 6 (rates, south [2].PDF page 2)")


def test_a_second_copy_of_a_file_adds_no_rows_to_a_roll_up(tmp_path):
    path = two_files(tmp_path) / "manual.yaml"
    (tmp_path / "copy.pdf").write_bytes((tmp_path / "north.pdf").read_bytes())
    text = path.read_text().replace("steps: [", "steps: [{over: rates, sum: {cells: 1}}, ")
    path.write_text(text.replace("{value: rate}", "{value: cells}"))
    rows = pl.DataFrame({"group_id": ["G"], "area": ["D"], "age": [1]})
    assert (
        ratemill.rate(ratemill.load_manual(tmp_path, allow_findings=True), rows).rates["rate"].item() == 4 * 6
    )
