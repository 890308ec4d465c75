def test_the_filings_example_comes_out_to_the_cent(warehouse):
    rates = warehouse.sql(
        "SELECT net_employee, net_dependent, gross_employee, gross_dependent FROM stop_loss.specific_rates "
        "WHERE group_id LIKE 'JONES%' ORDER BY group_id"
    ).fetchall()
    assert rates == [(101.45, 207.50, 150.30, 307.41), (101.45, 207.50, 160.84, 328.98)]
