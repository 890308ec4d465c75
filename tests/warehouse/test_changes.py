from decimal import Decimal

from tiny import FEBRUARY, JANUARY, MARCH

from ratemill.rating import stored

CAUSES = "census, plan, trend, manual, added, removed"


def changes(tiny, start=JANUARY, end=FEBRUARY, columns=CAUSES):
    rows = tiny.query(
        f"SELECT group_id, {columns} FROM history.premium_changes "
        f"WHERE from_date = '{start}' AND to_date = '{end}'"
    )
    return {row[0]: row[1:] for row in rows}


def test_a_single_change_goes_to_its_own_cause(tiny):
    tiny.publish(JANUARY)
    tiny.block(G0=(12, 1, 1), G1=(10, 1.5, 1), G2=(10, 1, 4), G3=None, NEW=(7, 1, 1))
    tiny.publish(FEBRUARY)
    found = changes(tiny)
    assert found["G0"] == (200, 0, 0, 0, 0, 0)
    assert found["G1"] == (0, 500, 0, 0, 0, 0)
    assert found["G2"] == (0, 0, 30, 0, 0, 0)
    assert found["G3"] == (0, 0, 0, 0, 0, -1000)
    assert found["NEW"] == (0, 0, 0, 0, 700, 0)
    assert found["G4"] == (0, 0, 0, 0, 0, 0)


def test_changes_that_come_together_are_told_apart_even_in_a_packed_census(tiny, monkeypatch):
    tiny.publish(JANUARY)
    monkeypatch.setattr(stored, "MOST_IN_A_TABLE", 1)
    tiny.block(G0=(12, 1.5, 4))
    tiny.manual(base=110)
    tiny.publish(FEBRUARY)
    assert tiny.query("SELECT count(*) FROM audit.packed_inputs") == [(1,)]
    # 1,000 -> 1,200 -> 1,800 -> 1,854 -> 2,039.40
    assert changes(tiny)["G0"] == (200, 600, 54, Decimal("185.40"), 0, 0)
    assert changes(tiny)["G1"] == (0, 0, 0, 100, 0, 0)


def test_a_plan_that_only_the_new_manual_offers_counts_as_the_manuals_with_a_note(tiny):
    tiny.manual(top_plan=1)
    tiny.publish(JANUARY)
    tiny.manual(top_plan=2)
    tiny.block(G0=(12, 2, 1))
    tiny.publish(FEBRUARY)
    assert changes(tiny, columns="census, plan, manual, note IS NOT NULL")["G0"] == (200, 0, 1200, True)


def test_any_two_dates_add_up_exactly_after_a_date_is_put_between_them(tiny):
    tiny.publish(JANUARY)
    tiny.block(G0=(13, 1.337, 7), G1=(3, 0.911, 2))
    tiny.manual(base=103.77)
    tiny.publish(MARCH)
    tiny.block(G0=(11, 1.013, 3), G1=None, G2=(17, 1.1, 12), BRIEF=(1, 1, 1))
    tiny.publish(FEBRUARY)
    total = CAUSES.replace(",", " +")
    assert tiny.query(f"SELECT count(*), bool_and(change = {total}) FROM history.premium_changes") == [
        (32, True)
    ]
    # 13 x 103.77 x 1.337 x 1.06
    assert changes(tiny, JANUARY, MARCH, "old_premium, new_premium")["G0"] == (1000, Decimal("1911.84"))
