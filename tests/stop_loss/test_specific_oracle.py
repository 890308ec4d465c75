"""Every line of the specific worksheet, against an independent calculation in exact fractions."""

from collections import defaultdict

import numpy as np
import polars as pl
import pytest
from stop_loss import printed_tables
from stop_loss.quoting import Folder
from stop_loss.specific_oracle import TIERS, Quote

from benchmarks.samples.stop_loss import block

SIZE = 900
BAND_EDGES = [20_000, 25_000, 50_000, 99_000, 100_000, 150_000, 200_000, 249_000, 250_000, 300_000, 450_000]


def awkward(groups):
    """Move two thirds of the groups off the tables' grid, and onto the edges of their bands."""
    random = np.random.default_rng(8)
    sic, naics = (
        [str(row[end]).zfill(n) for row in printed_tables.industries(n) for end in (1, 2)] for n in (4, 6)
    )
    for group in groups[SIZE // 3 :]:
        edge = random.choice(BAND_EDGES) + random.choice([-1, 0, 1, 500])
        group["deductible"] = int(
            random.choice([edge, random.integers(6_200, 60_000), random.integers(6_200, 500_000)])
        )
        group["out_of_pocket"] = random.choice([None, 0, 600, 1200, 6350])
        group["annual_maximum"] = random.choice([None, 750_000, 1_000_000, 3_333_333, 10_000_000])
        group["contract_months"] = int(random.integers(6, 19))
        group["dependent_participation"] = random.choice(
            [None, 0, 0.499, 0.5, 0.6, 0.7, 0.79, 0.8, 0.9, 0.995, 1]
        )
        group["employer_contribution"] = random.choice([None, 0, 0.01, 0.195, 0.2, 0.4, 0.6, 0.8, 0.9, 1])
        group["family_deductible_multiple"] = random.choice([None, 1, 1.5, 2, 3, 4])
        group["infertility_covered"] = random.choice(["Y", "N"])
        group["prior_employee_extension"] = group["prior_dependent_extension"] = None
        group["sic" if group["sic"] else "naics"] = str(random.choice(sic if group["sic"] else naics))
        for period in ("run_in_months", "run_out_months"):
            group[period] = group[period] and int(random.choice([1, 2, 3, 6, 12, 24]))
    return groups


@pytest.fixture(scope="module")
def quotes():
    groups, census = block(SIZE, seed=1)
    lives = defaultdict(list)
    for row in census.iter_rows(named=True):
        lives[row["group_id"]].append(row)
    return {group["group_id"]: Quote(group, lives[group["group_id"]]) for group in awkward(groups.to_dicts())}


@pytest.fixture(scope="module")
def rated(quotes, sample_manual, tmp_path_factory):
    folder = Folder()
    for quote in quotes.values():
        folder.add("groups", quote.group)
        folder.add("census", quote.census)
    return folder.rate(tmp_path_factory.mktemp("oracle"), sample_manual("stop-loss-2013"))


def test_every_line_and_premium_equals_the_oracles(quotes, rated):
    assert rated("audit.rejects").rows() == []
    steps = rated("manual.steps").filter(worksheet="specific")
    premiums = dict(rated("specific_rates").select("group_id", "annual_premium").iter_rows())
    assert premiums.keys() == quotes.keys()
    for row in rated("specific_lines").iter_rows(named=True):
        quote = quotes[row["group_id"]]
        lines = {tier: quote.lines(tier) for tier in TIERS}
        expected = {(line, tier): float(value) for tier in TIERS for line, value in lines[tier].items()}
        stored = {
            (line, tier): row[column]
            for line, own, column in steps.select("line", "tier", "column_name").iter_rows()
            for tier in TIERS
            if own in (tier, None)
        }
        assert stored == expected, quote.group
        premium = 12 * sum(quote.units(tier) * lines[tier]["29"] for tier in TIERS)
        assert premiums[row["group_id"]] == float(premium)


def test_the_made_up_block_uses_every_option(sample_manual, rated):
    groups, census = block(SIZE, seed=1)
    declared = sample_manual("stop-loss-2013").spec.inputs["groups"].columns
    used = {name for name in groups.columns if groups[name].null_count() < SIZE}
    assert declared.keys() - used == {"current_employee_rate", "current_dependent_rate"}
    assert set(census["sex"]) == {"M", "F", "U"}
    variety = rated("specific_lines").select(pl.col(pl.Float64).n_unique()).row(0, named=True)
    constant = {name for name, values in variety.items() if values == 1}
    assert constant == {"family_deductible_factor_employee", "participation_factor_employee"}
