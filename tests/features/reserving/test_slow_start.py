"""A newest month that has paid too little. All data is made up."""

from datetime import date

import polars as pl

SETTINGS = """
triangles:
  accepted: {accept_warnings: [slow_start]}
methods:
  by_members: {kind: completion, pmpm: {below: 0.5, trend: 0}, triangles: [slow]}
"""


def test_a_newest_month_at_a_third_of_the_usual_warns_unless_members_or_noise_explain_it(run, long):
    def block(name, sizes, members=100):
        rows = [[size * share for share in [30, 80, *[100] * 10][: 12 - n]] for n, size in enumerate(sizes)]
        cells = long(rows, [f"2024-{month:02}" for month in range(1, 13)], name, first=1, step=1)
        return cells.with_columns(exposure=pl.when(origin="2024-12").then(members).otherwise(100))

    steady = [100, 104, 97, 101, 95, 103, 99, 106, 98, 102, 100]
    blocks = [
        block("slow", [*steady, 35]),
        block("accepted", [*steady, 35]),
        block("shrunk", [*steady, 35], members=35),
        block("holidays", [*steady, 75]),
        block("noisy", [100, 60, 150, 80, 130, 50, 170, 100, 70, 140, 90, 35]),
    ]
    found = run(pl.concat(blocks), SETTINGS, date(2024, 12, 31))("findings", check_name="slow_start")
    assert found["id"].to_list() == ["slow"]
    assert found["message"].item().startswith("chain_ladder: origin 2024-12 has paid 1,050, where")
    assert "point to 3,000" in found["message"].item()
