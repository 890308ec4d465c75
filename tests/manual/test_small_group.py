"""The small-group example, on two pages of each of two real files, against rates read by other means."""

import re
from datetime import date

import pypdfium2
import pytest
from pytest import approx
from support import ROOT, shared
from tiny import Tiny

EXAMPLE = ROOT / "docs/examples/small-group"
ON = date(2017, 5, 15)
FAMILIES = {
    # The births of a family's members, and the ages that are charged on 15 May 2017.
    "TWINS": (
        {"employee": ["1970-01-01"], "child": ["2001-01-01", "2003-01-01", *["2005-01-01"] * 2]},
        [47, 16, 14, 12],
    ),
    "FIVE": (
        {
            "employee": ["1950-01-01"],
            "child": ["2010-01-01", "1994-01-01", "2008-01-01", "2000-01-01", "2002-01-01"],
        },
        [67, 23, 17, 15, 9],
    ),
    "BIRTHDAY": (
        {
            "employee": ["1972-05-15"],
            "spouse": ["1972-05-16"],
            "child": ["1996-05-15", "1996-05-16", *["2004-01-01"] * 3],
        },
        [45, 44, 21, 20, 13, 13],
    ),
    "YOUNG": (
        {"employee": ["1997-01-01"], "spouse": ["1998-01-01"], "child": ["2016-01-01"] * 3},
        [20, 19, 1, 1, 1],
    ),
}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """The project, and each page's rates by age as PDFium gives its text."""
    root, printed = tmp_path_factory.mktemp("small-group"), {}
    project = Tiny(root / "raw", root / "out")
    project.write("manuals/pa/manual.yaml", (EXAMPLE / "manual.yaml").read_text())
    for area in ("PARA01", "PARA02"):
        with pypdfium2.PdfDocument(shared(f"filings/real/aetna_pa/{area.lower()}.pdf")) as whole:
            part = pypdfium2.PdfDocument.new()
            part.import_pages(whole, [0, 1])
            part.save(project.raw / f"manuals/pa/{area}.pdf")
            for plan, page in (("14034282", 0), ("14034283", 1)):
                pairs = re.findall(r"(\d\d)\+? (\d+\.\d\d)", whole[page].get_textpage().get_text_range())
                printed[area, plan] = {int(age): float(rate) for age, rate in pairs}
    groups = [f"{name},{ON},PARA02,14034282" for name in FAMILIES] + [f"ALL,{ON},para01,14034283"]
    groups += [
        "LAST_DAY,2017-06-30,PARA01,14034282",
        "LATE,2017-07-01,PARA01,14034282",
        "EARLY,2017-03-31,PARA01,14034282",
    ]
    members = [f"{name},F1,1,employee,1977-01-01" for name in ("LAST_DAY", "LATE", "EARLY")]
    for name, (family, _) in FAMILIES.items():
        people = [(role, birth) for role, births in family.items() for birth in births]
        for number, (role, birth) in enumerate(people):
            members += [f"{name},F1,{number},{role},{birth}", f"ALL,{name},{number},{role},{birth}"]
    for name, rows in (("groups", groups), ("members", members)):
        project.write(f"small_group/{name}.csv", (EXAMPLE / f"{name}.csv").read_text() + "\n".join(rows))
    project.write("settings.yaml", "reject_limit: 50%")
    project.publish(ON)
    return project, printed


def premium(rates, ages):
    return approx(sum(rates[min(max(age, 20), 64)] for age in ages), abs=0.001)


def test_each_family_pays_for_its_adults_and_three_oldest_children(run):
    project, printed = run
    expected = {
        name: premium(printed["PARA02", "14034282"], ages) for name, (_, ages) in FAMILIES.items()
    } | {
        "ALL": premium(printed["PARA01", "14034283"], [age for _, ages in FAMILIES.values() for age in ages]),
        "LAST_DAY": premium(printed["PARA01", "14034282"], [40]),
        "BAKERY": premium(printed["PARA01", "14034282"], [45, 42, 21, 17, 15, 10, 66]),
        "GARAGE": premium(printed["PARA02", "14034283"], [20, 0, 36, 36]),
    }
    assert dict(project.query("SELECT group_id, monthly_premium FROM small_group.rates")) == expected
    assert printed["PARA02", "14034282"][21] == 382.52


def test_a_date_outside_the_pages_validity_is_rejected(run):
    rejects = dict(run[0].query("SELECT id, reason FROM audit.rejects WHERE file LIKE '%groups.csv'"))
    assert rejects.keys() == {"EARLY", "LATE"}
    assert "2017-07-01" in rejects["LATE"]


def test_the_pages_pass_their_checks(run):
    assert run[0].query("SELECT message FROM audit.findings WHERE manual IS NOT NULL") == []


def test_the_manual_is_short():
    assert sum(len(path.read_text().splitlines()) for path in EXAMPLE.glob("*.yaml")) <= 120
