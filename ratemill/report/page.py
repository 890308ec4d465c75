"""Put the sections' parts together as one page. A part that fails leaves a notice, and stops nothing else."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import zip_longest
from pathlib import Path
from typing import get_args

import duckdb

from ratemill import formatting as fmt
from ratemill.report.dictionary import dictionary_page
from ratemill.report.parts import Alert, Figure, Heading, Lead, Level, Tile
from ratemill.report.rendering import render
from ratemill.report.sections import SECTIONS
from ratemill.report.source import Source

TILES = 6
ALERTS = 6
LEADS = 3


@dataclass
class Section:
    title: str
    blocks: list[tuple[str, list[str]]] = field(default_factory=lambda: [("", [])])
    """Each heading, with the HTML of its figures."""
    leads: list[Lead] = field(default_factory=list)
    tiles: list[Tile] = field(default_factory=list)
    alerts: list[Alert] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)

    @property
    def anchor(self) -> str:
        return self.title.lower()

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


def write_report(db: duckdb.DuckDBPyConnection, folder: Path, filings: Mapping[str, Path]) -> None:
    """Write `index.html` and `dictionary.html` into a folder. `filings` maps each manual's id to its PDF."""
    source = Source(db, filings)
    [run] = source.query("""
        SELECT run_id, as_of, version, published_at, errors, summary,
            (SELECT count(*) FROM audit.findings WHERE severity = 'warning') AS warnings,
            (SELECT count(DISTINCT (file, row)) FROM audit.rejects) AS rejected
        FROM audit.current_run
    """)
    sections = [_section(title, source) for title in SECTIONS]
    with sections[-1].guarded():
        (folder / "dictionary.html").write_text(dictionary_page(db), encoding="utf-8")
    alerts = [(alert, section) for section in sections for alert in section.alerts]
    alerts.sort(key=lambda each: get_args(Level).index(each[0].level))
    page = render(
        "report.html.jinja",
        run=run,
        sections=[section for section in sections if section.is_shown],
        leads=_leads(sections),
        tiles=_tiles(sections),
        alerts=alerts[:ALERTS],
        more_alerts=alerts[ALERTS:],
    )
    (folder / "index.html").write_text(page, encoding="utf-8")


def _section(title: str, source: Source) -> Section:
    section = Section(title)
    for make in SECTIONS[title]:
        with section.guarded():
            for part in make(source):
                match part:
                    case Figure():
                        with section.guarded():
                            section.blocks[-1][1].append(render("figure.html.jinja", figure=part))
                    case Heading():
                        section.blocks.append((part.text, []))
                    case Lead():
                        section.leads.append(part)
                    case Tile():
                        section.tiles.append(part)
                    case Alert():
                        section.alerts.append(part)
    return section


def _leads(sections: Sequence[Section]) -> list[str]:
    leads = sorted((lead for section in sections for lead in section.leads), key=lambda lead: not lead.first)
    return [lead.text for lead in leads[:LEADS]]


def _tiles(sections: Sequence[Section]) -> list[tuple[Tile, Section]]:
    """The first section's two first tiles, then each section's in turn; shown in the order of the page."""
    places = [[(at, turn) for turn in range(len(section.tiles))] for at, section in enumerate(sections)]
    in_turn = [place for turn in zip_longest(*places) for place in turn if place]
    chosen = list(dict.fromkeys([*places[0][:2], *in_turn]))[:TILES]
    return [(sections[at].tiles[turn], sections[at]) for at, turn in sorted(chosen)]
