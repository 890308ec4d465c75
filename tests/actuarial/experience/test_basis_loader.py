import shutil
from dataclasses import replace
from datetime import date

import polars as pl
import pytest
from support import RAW, shared

from ratemill.actuarial.experience.basis_loader import BasisLoader
from ratemill.actuarial.experience.decrements import INCIDENCE, MORTALITY, TERMINATION
from ratemill.actuarial.experience.proposed_manual import write_manual
from ratemill.actuarial.experience.settings import BasisSpec
from ratemill.errors import InputError
from ratemill.features import disability, general_study, life, ltd_grouped
from ratemill.inputs import InputFolder, Settings
from ratemill.manual import read_manual


@pytest.fixture
def basis(ltd_manual):
    def load(decrement, folder=None, manuals=(ltd_manual,), **spec):
        path = folder or (shared("peers/xtbml") if "xtbml" in spec else RAW)
        loader = BasisLoader(InputFolder(path, Settings()), manuals, date(2020, 1, 1))
        return loader.bases([BasisSpec(name="test", **spec)], decrement)[0]

    return load


def rates(basis, *cells):
    columns = ["sex", "elimination_months", "age", "duration_month"][: len(cells[0])]
    return basis.at(pl.DataFrame(cells, columns, orient="row"))["rate"].to_list()


def test_the_filings_tables_are_the_soa_tables_rounded(basis):
    filed, published = basis(INCIDENCE).rates.filter(sex="M"), basis(INCIDENCE, xtbml=["t1492.xml"])
    found = rates(published, *filed.select("sex", "elimination_months", "age").rows())
    assert found == pytest.approx(filed["rate"].to_list(), abs=0.00501 / 1000)
    filed, published = basis(TERMINATION).rates, basis(TERMINATION, xtbml=["t1478.xml"])
    month = pl.coalesce("duration_month", 12 * pl.col("duration_year"))
    found = rates(published, *filed.select("sex", "elimination_months", "age", month).rows())
    assert found == pytest.approx(filed["rate"].to_list(), abs=0.00501)


def test_a_valuation_tables_incidence_row_is_not_a_termination_rate(basis):
    table = basis(TERMINATION, xtbml=["t1482.xml"])
    cells = [("M", 3, 22, 3), ("M", 3, 22, 4), ("M", 9, 22, 25), ("M", 9, 22, 24), ("F", 3, 22, 4)]
    assert rates(table, *cells) == [None, 0.116, 0.1764, None, None]


def test_an_elimination_period_in_days_is_read_as_months(basis):
    assert rates(basis(TERMINATION, xtbml=["t1163.xml"]), ("M", 3, 21, 4)) == [0.21148]


def test_a_table_whose_label_and_values_disagree_needs_its_scale(basis):
    with pytest.raises(InputError, match="unit is in doubt"):
        basis(MORTALITY, xtbml=["t1473.xml"])
    with pytest.raises(InputError, match="two rates"):
        basis(MORTALITY, xtbml=[{"file": "t1473.xml", "tables": [1, 2], "scale": 1}])
    with pytest.raises(InputError, match="too high for its age"):
        basis(MORTALITY, xtbml=[{"file": "t1473.xml", "tables": [3]}])
    table = basis(MORTALITY, xtbml=[{"file": "t1473.xml", "tables": [1], "scale": 1}], factor=2)
    assert rates(table, ("M", None, 43)) == pytest.approx([2 * (0.8 * 0.000095 + 0.2 * 0.000143)])
    assert table.rates["months"].unique().to_list() == [1]


@pytest.mark.parametrize(
    ("decrement", "spec", "message"),
    [
        (INCIDENCE, {"manual": "group-life-ltd-2020"}, "did you mean 'group-life-ltd-2002'"),
        (INCIDENCE, {"tables": ["absent"]}, "lacks absent"),
        (INCIDENCE, {"tables": ["termination_yearly"]}, "goes by duration"),
        (INCIDENCE, {"tables": ["termination_incidence"]}, "key 'row'"),
        (INCIDENCE, {"scale": 1}, "not a probability"),
        (TERMINATION, {"tables": ["life_rates"], "scale": 0.001}, "has no duration"),
        (INCIDENCE, {"xtbml": ["../table.xml"]}, "is outside"),
        (INCIDENCE, {"xtbml": ["absent.xml"]}, "cannot be read"),
        (INCIDENCE, {"xtbml": ["cut.xml"]}, "cannot be read"),
    ],
)
def test_a_basis_that_does_not_fit_is_refused(basis, tmp_path, decrement, spec, message):
    (tmp_path / "cut.xml").write_text("<XTbML><Table>")
    with pytest.raises(InputError, match=message):
        basis(decrement, tmp_path, **spec)


def test_two_manuals_with_the_table_must_be_told_apart(basis, ltd_manual):
    both = [ltd_manual, replace(ltd_manual, id="other")]
    with pytest.raises(InputError, match="all have incidence_rates"):
        basis(INCIDENCE, manuals=both)
    assert basis(INCIDENCE, manuals=both, manual="other").rates.height == 54


def test_another_typesetting_gives_the_same_tables(ltd_manual, tmp_path, pdf_cache):
    folder = shutil.copytree(
        RAW / "manuals" / ltd_manual.id, tmp_path / "manual", copy_function=shutil.copyfile
    )
    shutil.copyfile(shared(f"filings/report/{ltd_manual.id}.pdf"), folder / "filing.pdf")
    other = read_manual(folder, pdf_cache)
    for name, spec in ltd_manual.spec.tables.items():
        assert (
            other.tables[name]
            .select(*spec.keys, "value")
            .equals(ltd_manual.tables[name].select(*spec.keys, "value"))
        )


XTBML = """<XTbML><Table>
<MetaData><TableDescription>Male</TableDescription><AxisDef><AxisName>Age</AxisName></AxisDef></MetaData>
<Values><Axis><Y t="40">0.002</Y></Axis></Values>
</Table></XTbML>"""


def test_an_xtbml_file_is_unread_only_if_no_basis_names_it(study, tmp_path):
    files = {name: tmp_path / f"{name}.xml" for name in ("named", "spare")}
    for path in files.values():
        path.write_text(XTBML)
    settings = {"mortality": [{"name": "soa", "xtbml": ["named.xml"]}]}
    result = study("life", settings=settings, grouped=["age,sex,volume,claim_amount", "40,M,1000,3"], **files)
    assert result.overall("life_grouped", "amount")["ae"] == pytest.approx(1.5)
    used = {
        each.file for each in result.outcome.ledger if each.status == "used" and each.file.endswith(".xml")
    }
    assert len(used) == 1 and "life/spare.xml" not in used


@pytest.mark.parametrize("feature", [disability, general_study, life, ltd_grouped])
def test_every_study_may_use_a_manual_of_a_studied_line_or_with_a_usual_table(feature, tmp_path):
    manuals = {line: (line, "own") for line in ("disability", "life", "experience", "dental")}
    for name, (line, table) in (manuals | {"usual": ("dental", "life_rates")}).items():
        write_manual(tmp_path / "manuals" / name, name, {table: pl.DataFrame({"value": [0.1]})})
        path = tmp_path / "manuals" / name / "manual.yaml"
        path.write_text(path.read_text().replace("line: experience", f"line: {line}"))
    [step] = feature.steps(tmp_path)
    assert step.uses == tuple(f"manual_{name}.*" for name in ("disability", "experience", "life", "usual"))
