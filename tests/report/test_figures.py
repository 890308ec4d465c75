"""The report says what the warehouse holds."""

import re

import pytest
from tiny import FEBRUARY, JANUARY, MANUAL, MARCH


def with_current_rates(tiny, current):
    """Its other columns have names that the report's own queries use."""
    others = "".join(f"\n        {name}: {{value: -lives}}" for name in ("old", "new", "bin", "level", "id"))
    others += "\n        change: {value: lives < 20}"
    text = MANUAL.format(
        line="dental", base=100, top_plan=9, extra=f"in_force: {{value: '{current}'}}{others}"
    )
    text = text.replace("premium: annual_premium", "premium: annual_premium\n      current_premium: in_force")
    tiny.write("manuals/dental-2024/manual.yaml", text)


def test_a_users_own_line_is_shown_and_absent_sections_are_not(tiny, report_of):
    tiny.block(G3=(30, 1, 1))
    tiny.publish()
    page = report_of(tiny)
    assert "Dental premium is $12.00K a year, for 10 groups" in page.text
    assert "The largest group, G3, has 25.0% of premium" in page.text
    assert "Needs attention Nothing." in page.text
    assert re.findall('<section id="(.*?)"', page.html) == ["rates", "checks", "sources"]


def test_the_rate_change_is_weighted_and_leaves_out_groups_with_no_current_rates(tiny, report_of):
    with_current_rates(tiny, "CASE WHEN lives = 10 THEN 1000 WHEN lives = 20 THEN 1000 ELSE 0 END")
    tiny.block(G0=(20, 1, 1), G1=(50, 1, 1))  # nine groups pay 9,000 now, and 8 x 1,000 + 2,000 by the manual
    tiny.publish()
    page = report_of(tiny)
    assert "Dental premium is 11.1% above current rates: +$1,000 a year" in page.text
    assert "10 groups, 9 with current rates" in page.text
    assert "G0 moves most, by +$1,000 a year" in page.text
    assert "highest for change False, at +100.0%, and lowest for True, at 0.0%" in page.text
    assert "1 of 9 groups would rise by 25% or more" in page.text


def test_a_column_that_was_not_read_is_named(tiny, report_of):
    tiny.write(
        "dental/census.csv", "group_id,count,<b>Tier\n" + "".join(f"G{each},10,x\n" for each in range(10))
    )
    tiny.publish()
    assert "Parts of 1 file were not read, such as <b>Tier in dental/census.csv." in report_of(tiny).text


def test_the_headline_is_the_change_since_the_date_before_by_cause(tiny, report_of):
    tiny.publish(JANUARY)
    tiny.block(G0=(15, 1, 1), G1=(10, 1.2, 1), G2=None)
    tiny.publish(FEBRUARY)
    page = report_of(tiny)
    assert "<h1>Dental premium is down $300 since 31 January 2024</h1>" in page.html
    assert "Census +$500 Plan and experience +$200 Trend and dates $0" in page.text
    assert "Groups removed -$1,000 Net change -$300" in page.text
    assert "3 groups changed, G2 most" in page.text
    tiny.publish(MARCH)
    assert "No group's premium has changed since 29 February 2024" in report_of(tiny).text


def test_a_run_published_despite_errors_says_so_before_its_headline(tiny, report_of):
    tiny.block(G0=(10, 99, 1), G1=(10, 99, 1))
    tiny.publish(allow_findings=True)
    page = report_of(tiny)
    assert page.text.index("Published despite failed checks.") < page.text.index("Dental premium is")
    assert "No errors" not in page.text
    assert "2 input rows were rejected" in page.text
    assert "no such plan" in page.text


def test_allowing_findings_marks_nothing_when_there_are_none(tiny, report_of):
    tiny.publish(allow_findings=True)
    assert "despite" not in report_of(tiny).html.lower()


def test_the_sample_has_every_section_and_the_closing_summarys_figures(sample_page, sample_out):
    sections = "rates claims experience disability reserves projections accounts checks sources"
    assert re.findall('<section id="(.*?)"', sample_page.html) == sections.split()
    assert "could not be drawn" not in sample_page.text
    summary = (sample_out / "summary.txt").read_text()
    blocks = re.findall(r"(?:specific|renewal)_rates: (\S+) rated, annual premium (\S+), (\S+) on", summary)
    assert len(blocks) == 2
    assert [block for block in blocks if " ".join(block) not in sample_page.text] == []
    assert "LTD incidence A/E " + re.search(r"  LTD incidence: A/E (\S+)", summary)[1] in sample_page.text


def test_every_figure_has_sql_that_runs_as_shown(sample_page, warehouse):
    assert sample_page.html.count('class="sql"') == sample_page.tags.count("figure") > 40
    assert len(sample_page.queries) >= sample_page.tags.count("figure")
    assert [sql for sql in set(sample_page.queries) if not warehouse.execute(sql).fetchall()] == []


def test_the_histogram_counts_every_group_once(sample_page, warehouse):
    [sql] = [sql for sql in sample_page.queries if "AS bin" in sql and "specific_rates" in sql]
    [(groups,)] = warehouse.sql("SELECT count(rate_change) FROM stop_loss.specific_rates").fetchall()
    assert sum(count for _, count in warehouse.execute(sql).fetchall()) == groups


def test_every_link_leads_somewhere(sample_page):
    assert "checks/stop_loss_2013/index.html" in sample_page.links
    for link in sample_page.links:
        if link.startswith("#"):
            assert f'id="{link[1:]}"' in sample_page.html
        else:
            assert (sample_page.path.parent / link).is_file()


@pytest.mark.parametrize(("ae", "flagged"), [(1.5, "incidence"), (0.5, "termination")])
def test_more_claims_or_fewer_terminations_need_attention(scratch, report_of, ae, flagged):
    figures = f"{ae} AS ae, {ae - 0.1} AS ae_lower, {ae + 0.1} AS ae_upper"
    scratch.replace("studies.summary", f"SELECT * REPLACE ({figures}) FROM studies.summary")
    attention = report_of(scratch.db).html.partition("<aside")[2].partition("</aside>")[0]
    assert re.findall(rf"LTD (\w+) is {ae:.0%} of expected", attention) == [flagged]


def test_a_quarter_that_lacks_late_claims_is_not_called_low(sample_page):
    # The sample's 2001 Q4 is at 23% of expected so far. Only 1999 Q1 and Q2 are low with all claims in.
    assert re.search(
        r"A/E is clearly high in \d+ and low in 2 of 12 quarters; 2001 Q4 comes to", sample_page.text
    )


def test_a_finding_on_a_cell_gets_a_picture_of_its_page(scratch, report_of, sample_out):
    scratch.replace(
        "audit.findings",
        """FROM (FROM audit.findings LIMIT 0) UNION ALL BY NAME
        SELECT 'error' AS severity, manual, table_name, page, cell, 'out of order' AS message
        FROM manual.cells WHERE manual = 'stop-loss-2013' AND cell = 100""",
    )
    scratch.replace("manual.cells", "SELECT * REPLACE (NULL::VARCHAR AS erratum) FROM manual.cells")
    query = """SELECT inputs ->> '$."manuals/stop-loss-2013/filing.pdf"' FROM audit.current_run"""
    [(digest,)] = scratch.db.sql(query).fetchall()
    page = report_of(scratch.db, {"stop-loss-2013/filing.pdf": sample_out / "filings" / f"{digest}.pdf"})
    assert "The findings point to 1 printed cell" in page.text
    assert page.html.count('<img src="data:image/png') == 1
