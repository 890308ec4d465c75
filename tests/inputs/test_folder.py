import polars as pl
import pytest

from ratemill.errors import InputError
from ratemill.inputs import InputFolder, Settings, load_settings
from ratemill.outcome import Outcome
from ratemill.schema import Table, column
from ratemill.shares import Rate

COLUMNS = {"id": column("text", "An id."), "n": column("integer", "A number.")}
PEOPLE, PETS = (
    Table(name=f"home.{name}", description="", id="id", columns=COLUMNS) for name in ("people", "pets")
)
ROWS = "id,n\na,1\na,x\nb,3\nc,4\n"


@pytest.fixture
def folder_of(tmp_path):
    def write(*names):
        for name in names:
            (tmp_path / "home" / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / "home" / name).write_text(ROWS)
        return InputFolder(tmp_path / "home", Settings())

    return write


def counted(folder, outcome=None):
    outcome = outcome or Outcome()
    folder.record_counts(outcome)
    return outcome


def counts(outcome):
    return [(each.file, each.rows_in, each.used, each.rejected) for each in outcome.row_counts]


def test_rejects_reach_the_audit_though_the_step_never_counts_them(folder_of):
    folder = folder_of("people.csv")
    folder.read(PEOPLE).reject(pl.col("n") == 4, "n", "too many")
    outcome = counted(folder)
    assert counts(outcome) == [("home/people.csv", 4, 2, 2)]
    assert outcome.scan("audit.rejects").collect()["row"].to_list() == [3, 5]


def test_a_steps_own_count_stands_and_can_fail_to_balance(folder_of):
    folder, outcome = folder_of("people.csv"), Outcome()
    folder.read(PEOPLE).record_counts(outcome, used=2)
    assert counts(counted(folder, outcome)) == [("home/people.csv", 4, 2, 1)]
    assert not outcome.row_counts[0].balances


def test_a_file_is_used_once_its_rows_are_counted_or_it_is_taken_whole(folder_of):
    folder = folder_of("People.csv", "pets.csv", "bases/table.xml")
    folder.read(PEOPLE)
    folder.open(PETS)
    folder.take("./bases/table.xml")
    folder.find("plants")
    assert {each.file: each.status for each in counted(folder).ledger if each.part == "file"} == {
        "home/People.csv": "used",
        "home/bases/table.xml": "used",
        "home/pets.csv": "not_read",
        "home/plants": "absent",
    }
    with pytest.raises(InputError, match="outside home/"):
        folder.take("../table.xml")


def test_an_input_may_be_a_file_and_a_folder_of_files(folder_of):
    folder = folder_of("people.csv", "people/2024-02.csv", "people/2024-01.tsv", "people/notes.docx")
    files = [folder.read(PEOPLE, stem).file for stem in folder.stems("people")]
    assert files == ["home/people.csv", "home/people/2024-01.tsv", "home/people/2024-02.csv"]


def test_a_pair_is_both_files_or_neither(folder_of):
    assert folder_of().read_together(PEOPLE, PETS) is None
    with pytest.raises(InputError, match=r"home/pets\.csv needs home/people\.csv"):
        folder_of("pets.csv").read_together(PEOPLE, PETS)
    assert [rows.file for rows in folder_of("people.csv").read_together(PETS, PEOPLE)] == [
        "home/pets.csv",
        "home/people.csv",
    ]


def test_a_reject_spreads_to_the_rows_of_its_id(folder_of):
    folder = folder_of("people.csv", "pets.csv")
    people, pets = folder.read_together(PEOPLE, PETS)
    own = people.reject_related(because="all are needed").rejects.filter(row=2)
    assert own["reason"].item() == "row 3 of the same id was rejected, and all are needed"
    theirs = people.reject_related(pets).rejects.filter(row=2)
    assert theirs.select("column_name", "reason").row(0) == (
        "n",
        "home/pets.csv row 3: n x is not a whole number",
    )
    assert people.reject_related(pets, where=pl.col("n") > 1).frame.height == 3


class StudySettings(Settings):
    interest_rate: Rate = 0


def test_a_shared_folders_settings_may_hold_the_keys_of_each_reader_and_no_others(tmp_path):
    readers = [Settings, StudySettings]
    (tmp_path / "settings.yaml").write_text("decimal: comma\ninterest_rate: 6%")
    assert load_settings(tmp_path, Settings, readers) == Settings(decimal="comma")
    assert load_settings(tmp_path, StudySettings, readers).interest_rate == 0.06
    (tmp_path / "settings.yaml").write_text("decimal: comma\ninterest: 6%")
    with pytest.raises(InputError, match="line 2: interest: unknown key"):
        load_settings(tmp_path, Settings, readers)
