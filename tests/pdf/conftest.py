import pytest
from reportlab.pdfgen.canvas import Canvas


@pytest.fixture
def draw(tmp_path):
    """Makes a PDF with a page for each function given. Each draws on a `Pen`."""

    def make(*pages, **options):
        path = tmp_path / "drawn.pdf"
        canvas = Canvas(str(path), (612, 792), **options)
        for page in pages:
            page(Pen(canvas))
            canvas.showPage()
        canvas.save()
        return path

    return make


class Pen:
    """Draws from the top left corner."""

    def __init__(self, canvas):
        self.canvas = canvas

    def text(self, x, y, text, font="Helvetica", size=10):
        self.canvas.setFont(font, size)
        self.canvas.drawString(x, 792 - y, text)

    def rows(self, xs, y, rows, bold=1, pitch=14):
        for index, row in enumerate(rows):
            for x, text in zip(xs, row, strict=True):
                self.text(x, y + pitch * index, text, "Helvetica-Bold" if index < bold else "Helvetica")

    def grid(self, xs, ys):
        self.canvas.grid(xs, [792 - y for y in ys])
