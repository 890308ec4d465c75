def test_increments_are_accumulated_and_may_be_negative_or_absent(run, long):
    cells = long([[100, 50, -10, 8], [200, None, 40], [200, 100], [400]])
    result = run(cells, "triangles: {a: {incremental: true}}")
    assert result("cells")["paid"].to_list() == [100, 150, 140, 148, 200, 200, 240, 200, 300, 400]
    assert "origin 2021 lacks increments" in result.messages()


def test_increments_that_start_late_give_no_reserve(run, long):
    result = run(long([[None, 50, 10], [200, 100], [200]]), "incremental: true")
    assert result.total("status") == "withheld"


def test_increments_that_are_not_declared_are_pointed_out(run, long):
    assert "incremental: true" in run(long([[100, 50, 10], [200, 100], [200]])).messages()


def test_months_are_added_up_to_a_stated_grain(run, long):
    months = [f"2023-{month:02}" for month in range(1, 9)]
    cells = long([range(1, 9 - number) for number in range(8)], months, first=1, step=1)
    result = run(cells.with_columns(exposure=10), "grain: quarter")
    assert result("cells").select("origin", "development", "paid", "exposure").rows() == [
        ("2023Q1", 2, 2 + 1, 30),
        ("2023Q1", 5, 5 + 4 + 3, 30),
        ("2023Q1", 8, 8 + 7 + 6, 30),
        ("2023Q2", 2, 2 + 1, 30),
        ("2023Q2", 5, 5 + 4 + 3, 30),
        ("2023Q3", 2, 2 + 1, 30),
    ]
