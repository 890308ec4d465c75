"""No member's id, birth date or diagnosis leaves the warehouse, even from faulty rows."""

import polars as pl
from support import ratemill

from ratemill.assets.metadata import describe
from ratemill.warehouse.staging import Stage

SECRETS = ("SECRET", "1931-07-19", "19 July 1931")


def test_the_report_summary_logs_and_metadata_hold_no_private_value(plan, tmp_path):
    def secret(*names):
        return (("SECRET" + pl.col(name)).alias(name) for name in names)

    first = pl.int_range(pl.len())
    spans = plan.enrollment().with_columns(*secret("member_id", "subscriber_id"))
    spans = spans.with_columns(
        birth_date=pl.when(first < 5)
        .then(pl.lit("1931-07-19"))
        .when(first == 6)
        .then(pl.lit("SECRET"))
        .otherwise(pl.col("birth_date").cast(pl.String))
    )
    spans = pl.concat(
        [
            spans,
            spans.head(1).with_columns(
                group_id=pl.lit("Elm"), end_date=pl.col("start_date") + pl.duration(days=40)
            ),
        ]
    )
    lines = plan.paid_by(plan.spans["end_date"].max()).with_columns(
        *secret("member_id", "claim_id", "diagnosis")
    )
    faulty = lines.head(3).with_columns(
        member_id=pl.Series(["SECRET0", None, lines["member_id"][0]]), paid=90_000.0
    )
    early = lines.head(1).with_columns(paid_date=pl.date(2020, 1, 1))
    folder = tmp_path / "raw/claims"
    (folder / "lines").mkdir(parents=True)
    spans.write_csv(folder / "enrollment.csv")
    pl.concat([lines, faulty, early]).write_csv(folder / "lines/all.csv")
    lines.tail(50).write_csv(folder / "lines/again.csv")
    done = ratemill("run", "--raw", tmp_path / "raw", "--out", tmp_path / "out", "--as-of", "2023-12-31")
    assert done.returncode == 0, done.stderr
    assert "not in the enrollment" in done.stdout

    out = tmp_path / "out"
    stages = [Stage(out / ".work/stages/claims" / name) for name in ("experience", "excess")]
    assert stages[0].fetch("claims.claimants")["member_id"].str.starts_with("SECRET").all()
    page = (out / "report/index.html").read_text()
    assert "a member a month" in page
    texts = [done.stdout, done.stderr, *(repr(describe(stage)) for stage in stages)]
    texts += [*stages[0].fetch("audit.findings")["message"], *stages[0].fetch("audit.rejects")["reason"]]
    stored = (
        path for path in out.rglob("*") if path.is_file() and path.suffix not in (".parquet", ".duckdb")
    )
    texts += [path.read_bytes().decode(errors="ignore") for path in stored]
    assert not [
        (each, text[max(0, text.index(each) - 80) :][:160])
        for text in texts
        for each in SECRETS
        if each in text
    ]
