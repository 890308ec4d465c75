from html import unescape


def test_a_study_that_no_feature_displays_is_drawn_with_plain_defaults(scratch, report_of):
    copy = "SELECT * REPLACE ('waiver_claims' AS study) FROM studies.summary WHERE study = 'ltd_incidence'"
    scratch.replace("studies.summary", f"FROM studies.summary UNION ALL {copy}")
    text = report_of(scratch.db).text
    assert "Waiver claims, by count" in text
    assert "Waiver claims is 129% of expected" in text


def test_every_study_and_reserve_shows_its_window(warehouse, sample_out):
    windows = warehouse.sql("""
        SELECT table_name, min(statement) FROM audit.assumptions WHERE topic = 'window' GROUP BY 1
    """).fetchall()
    page = unescape((sample_out / "report" / "index.html").read_text())
    assert len(windows) == 10 and [table for table, window in windows if window not in page] == []
