"""A rate impact, laid out for the terminal."""

from collections.abc import Sequence
from typing import Any

from ratemill.pipelines.tabulate import print_table

SHOWN = 15


def _percent(share: float | None) -> str:
    return "n/a" if share is None else f"{share:+.2%}"


def _dollars(amount: float, sign: str = "") -> str:
    return f"{'-' if amount < 0 else sign if amount else ''}${abs(amount):,.2f}"


def print_impact(title: str, figures: dict[str, Any]) -> None:
    headline = [
        ("Overall rate impact", _percent(figures["rate_impact"])),
        ("Written premium change", _dollars(figures["premium_change"], "+")),
        ("Written premium", _dollars(figures["written_premium"])),
        ("Groups affected", f"{figures['groups_affected']:,} of {figures['groups']:,}"),
        ("Maximum change", _percent(figures["max_change"])),
        ("Minimum change", _percent(figures["min_change"])),
    ]
    if figures["cap"] is not None:
        headline += [
            (f"Given up by capping {figures['groups_capped']:,}", _dollars(figures["premium_given_up"]))
        ]
    if figures["floor"] is not None:
        headline += [(f"Kept by flooring {figures['groups_floored']:,}", _dollars(figures["premium_kept"]))]
    print(f"{title}: annual premium on the {figures['worksheet']} worksheet.")
    if figures["errors"]:
        print(f"Priced despite {figures['errors']:,} failed checks.")
    _section(("Filing field", ""), "<>", headline)
    causes = [(each["table"], _dollars(each["premium_change"], "+")) for each in figures["by_table"]]
    _section(("Change by table", "Premium change"), "<>", causes, len(causes))
    bands = [
        (band, f"{groups:,}", _dollars(written), _dollars(change, "+"))
        for band, groups, written, change in map(dict.values, figures["dislocation"])
    ]
    _section(("Dislocation", "Groups", "Written premium", "Premium change"), "<>>>", bands)
    movers = [
        (name, _dollars(current), _dollars(proposed), _percent(change))
        for name, current, proposed, change in map(dict.values, figures["largest_movers"])
    ]
    _section(("Largest movers", "Current", "Proposed", "Change"), "<>>>", movers)
    cells = [[*each.values()] for each in figures["changed_cells"]]
    _section((f"{len(cells):,} changed cells", "Keys", "Current", "Proposed", "Page"), "<<>>>", cells)
    absent = [[*each.values()] for each in figures["left_out"]]
    _section((f"{len(absent):,} left out", "Not rated by", "Reason"), "<<<", absent)


def _section(header: Sequence[str], align: str, rows: Sequence[Sequence[object]], most: int = SHOWN) -> None:
    if rows:
        print()
        print_table(header, align, rows[:most])
    if len(rows) > most:
        print(f"... and {len(rows) - most:,} more in --format json.")
