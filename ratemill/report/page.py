"""Put the sections' parts together as one page. A part that fails leaves a notice, and stops nothing else."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import zip_longest
from pathlib import Path
from typing import get_args

import duckdb

from ratemill import formatting as fmt
from ratemill.report import checks
from ratemill.report.dictionary import dictionary_page
from ratemill.report.parts import Alert, Figure, Heading, Lead, Level, Part, Section, Tile
from ratemill.report.queries import ReportQueries
from ratemill.report.rendering import render

TILES = 6
ALERTS = 6
LEADS = 3
OF_THE_RUN = (
    *(
        Section("Checks", draw)
        for draw in (checks.findings, checks.marked_cells, checks.rejects, checks.not_read)
    ),
    Section("Sources", checks.files),
)
"""These close the page, with whatever the features put under their titles."""


@dataclass
class Chapter:
    """What the sections of one title have drawn."""

    title: str
    blocks: list[tuple[str, list[str]]] = field(default_factory=lambda: [("", [])])
    """Each heading, with the HTML of its figures."""
    leads: list[Lead] = field(default_factory=list)
    tiles: list[Tile] = field(default_factory=list)
    alerts: list[Alert] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)

    @property
    def anchor(self) -> str:
        return self.title.lower().replace(" ", "-")

    @property
    def is_shown(self) -> bool:
        return bool(self.faults) or any(figures for _, figures in self.blocks)

    @contextmanager
    def guarded(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:  # the results are sound, and must be published whatever befalls a chart
            self.faults.append(fmt.clipped(f"{type(error).__name__}: {error}", 300))
            self.alerts.append(Alert("error", f"Part of the section {self.title} could not be drawn."))


def write_report(
    db: duckdb.DuckDBPyConnection, folder: Path, filings: Mapping[str, Path], sections: Sequence[Section]
) -> None:
    """Write `index.html` and `dictionary.html` into a folder. `filings` holds the PDFs, by `MANUAL/NAME`."""
    warehouse = ReportQueries(db, filings)
    [run] = warehouse.query("""
        SELECT run_id, as_of, version, published_at, errors, summary,
            (SELECT count(*) FROM audit.findings WHERE severity = 'warning') AS warnings,
            (SELECT count(DISTINCT (file, row)) FROM audit.rejects) AS rejected
        FROM audit.current_run
    """)
    sections, last = [*sections, *OF_THE_RUN], [each.title for each in OF_THE_RUN]
    titles = dict.fromkeys([*(each.title for each in sections if each.title not in last), *last])
    chapters = [_chapter(title, sections, warehouse) for title in titles]
    with chapters[-1].guarded():
        (folder / "dictionary.html").write_text(dictionary_page(db), encoding="utf-8")
    alerts = [(alert, chapter) for chapter in chapters for alert in chapter.alerts]
    alerts.sort(key=lambda each: get_args(Level).index(each[0].level))
    page = render(
        "report.html.jinja",
        run=run,
        sections=[chapter for chapter in chapters if chapter.is_shown],
        leads=_leads(chapters),
        tiles=_tiles(chapters),
        alerts=alerts[:ALERTS],
        more_alerts=alerts[ALERTS:],
    )
    (folder / "index.html").write_text(page, encoding="utf-8")


def _chapter(title: str, sections: Sequence[Section], warehouse: ReportQueries) -> Chapter:
    chapter = Chapter(title)
    calls: dict[Callable[..., Iterable[Part]], list[object]] = {}
    for section in (each for each in sections if each.title == title):
        calls.setdefault(section.draw, []).extend(section.subjects)
    for draw, subjects in calls.items():
        with chapter.guarded():
            for part in draw(warehouse, *subjects):
                match part:
                    case Figure():
                        with chapter.guarded():
                            chapter.blocks[-1][1].append(render("figure.html.jinja", figure=part))
                    case Heading():
                        chapter.blocks.append((part.text, []))
                    case Lead():
                        chapter.leads.append(part)
                    case Tile():
                        chapter.tiles.append(part)
                    case Alert():
                        chapter.alerts.append(part)
    return chapter


def _leads(chapters: Sequence[Chapter]) -> list[str]:
    leads = sorted((lead for chapter in chapters for lead in chapter.leads), key=lambda lead: not lead.first)
    return [lead.text for lead in leads[:LEADS]]


def _tiles(chapters: Sequence[Chapter]) -> list[tuple[Tile, Chapter]]:
    """The first chapter's two first tiles, then each chapter's in turn; shown in the order of the page."""
    places = [[(at, turn) for turn in range(len(chapter.tiles))] for at, chapter in enumerate(chapters)]
    in_turn = [place for turn in zip_longest(*places) for place in turn if place]
    chosen = list(dict.fromkeys([*places[0][:2], *in_turn]))[:TILES]
    return [(chapters[at].tiles[turn], chapters[at]) for at, turn in sorted(chosen)]
