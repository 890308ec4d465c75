"""A rate impact, laid out for the terminal."""

from collections.abc import Sequence
from typing import Any

from ratemill import formatting as fmt
from ratemill.pipelines.tabulate import print_table

ROWS_LISTED = 15


def _percent(share: float | None) -> str:
    return fmt.percent(share, 2, signed=True)


def _dollars(amount: float, *, signed: bool = False) -> str:
    return fmt.number(amount, 2, signed=signed, unit="$")


def print_impact(title: str, figures: dict[str, Any]) -> None:
    headline = [
        ("Overall rate impact", _percent(figures["rate_impact"])),
        ("Written premium change", _dollars(figures["premium_change"], signed=True)),
        ("Written premium", _dollars(figures["written_premium"])),
        ("Groups affected", f"{fmt.number(figures['groups_affected'])} of {fmt.number(figures['groups'])}"),
        ("Maximum change", _percent(figures["max_change"])),
        ("Minimum change", _percent(figures["min_change"])),
    ]
    if figures["cap"] is not None:
        headline += [
            (
                f"Given up by capping {fmt.number(figures['groups_capped'])}",
                _dollars(figures["premium_given_up"]),
            )
        ]
    if figures["floor"] is not None:
        headline += [
            (f"Kept by flooring {fmt.number(figures['groups_floored'])}", _dollars(figures["premium_kept"]))
        ]
    print(f"{title}: annual premium on the {figures['worksheet']} worksheet.")
    if figures["errors"]:
        print(f"Priced despite {fmt.count(figures['errors'], 'failed check')}.")
    _section(("Filing field", ""), "<>", headline)
    causes = [(each["table"], _dollars(each["premium_change"], signed=True)) for each in figures["by_table"]]
    _section(("Change by table", "Premium change"), "<>", causes, len(causes))
    bands = [
        (band, fmt.number(groups), _dollars(written), _dollars(change, signed=True))
        for band, groups, written, change in map(dict.values, figures["dislocation"])
    ]
    _section(("Dislocation", "Groups", "Written premium", "Premium change"), "<>>>", bands)
    movers = [
        (name, _dollars(current), _dollars(proposed), _percent(change))
        for name, current, proposed, change in map(dict.values, figures["largest_movers"])
    ]
    _section(("Largest movers", "Current", "Proposed", "Change"), "<>>>", movers)
    cells = [
        [*cell, fmt.page(page, filing, address) if filing else page]
        for *cell, page, filing, address in map(dict.values, figures["changed_cells"])
    ]
    _section((fmt.count(len(cells), "changed cell"), "Keys", "Current", "Proposed", "Page"), "<<>>>", cells)
    absent = [[*each.values()] for each in figures["left_out"]]
    _section((f"{fmt.number(len(absent))} left out", "Not rated by", "Reason"), "<<<", absent)


def _section(
    header: Sequence[str], align: str, rows: Sequence[Sequence[object]], most: int = ROWS_LISTED
) -> None:
    if rows:
        print()
        print_table(header, align, rows[:most])
    if len(rows) > most:
        print(f"... and {fmt.number(len(rows) - most)} more in --format json.")
