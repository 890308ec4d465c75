"""The `settings.yaml` that any input folder may hold."""

from collections.abc import Iterable
from datetime import date
from difflib import get_close_matches
from pathlib import Path
from typing import Literal, TypeVar

from pydantic import Field, field_validator

from ratemill.errors import InputError
from ratemill.expectations.spec import InputCheck
from ratemill.files import visible_files
from ratemill.inputs.documents import read_yaml, validate
from ratemill.schema import Model

SETTINGS_FILE = "settings.yaml"
M = TypeVar("M", bound=Model)


class Settings(Model):
    """What every folder's settings may say. A folder with more to say subclasses this."""

    valuation_date: date | None = None
    """Defaults to the run's as-of date."""
    columns: dict[str, str | tuple[str, ...]] = {}
    """For a column of ratemill's, the name or names that it has in this folder's files."""
    values: dict[str, dict[str, str]] = {}
    """For a column of codes, text, or yes or no: each of the files' own values, and what it is read as."""
    date_order: Literal["month_first", "day_first"] | None = None
    """How to read 01/04/2013, where the file's other dates do not show it."""
    two_digit_years_from: int | None = Field(default=None, ge=1900, le=2000)
    """The first of the hundred years that a two-digit year can mean.

    By default it is 1940 in dates, 1950 in a study's quarters, and 1960 in reserving's periods.
    """
    decimal: Literal["point", "comma"] | None = None
    """The decimal mark, where the file's other numbers do not show it."""
    percent_columns: tuple[str, ...] = ()
    """Shares that are written as percentages without the sign: 27.5 for 27.5%."""
    as_written: tuple[str, ...] = ()
    """Columns that are right, though they seem to hold two spellings, a stand-in or a second sending."""
    encoding: str | None = None
    """The encoding of CSV files that are neither Unicode nor Windows-1252."""
    sheets: dict[str, tuple[str, ...]] = {}
    """For an input such as `groups`, the sheet of its workbook to read, or the sheets to join."""
    reviewed: tuple[str, ...] = ()
    """Unread columns, headings, notes and rows' labels that change no figure, and so need no warning."""
    checks: dict[str, tuple[InputCheck, ...]] = {}
    """For an input such as `groups`, the built-in expectations of Great Expectations that it must meet."""

    @field_validator("values", mode="before")
    @classmethod
    def _value_texts(cls, stated: object) -> object:
        if not isinstance(stated, dict):
            return stated
        return {name: _texts(each) if isinstance(each, dict) else each for name, each in stated.items()}

    @field_validator("sheets", mode="before")
    @classmethod
    def _sheet_names(cls, stated: object) -> object:
        """One name needs no list, and a name such as 2013 needs no quotation marks."""
        if not isinstance(stated, dict):
            return stated
        lists = {
            str(stem): each if isinstance(each, list | tuple) else [each] for stem, each in stated.items()
        }
        return {
            stem: [str(name) if isinstance(name, int | float | date) else name for name in names]
            for stem, names in lists.items()
        }


def _texts(meanings: dict[object, object]) -> dict[object, object]:
    """A number needs no quotation marks. YAML does not keep the spelling of a bare `yes` or `off`."""
    texts: dict[object, object] = {}
    seen = set()
    for own, meant in meanings.items():
        if isinstance(own, bool) or own is None:
            raise ValueError("put a value such as Yes, No, On or Null in quotation marks")
        if (spelling := "".join(str(own).lower().split())) in seen:
            raise ValueError(f"'{own}' is listed twice, in another case or spacing: keep one")
        seen.add(spelling)
        word = ("Y" if meant else "N") if isinstance(meant, bool) else meant
        texts[str(own)] = str(word) if isinstance(word, int | float) else word
    return texts


def as_written_remedy(column: str) -> str:
    return f"if the file is right, set `as_written: [{column}]` in the folder's settings.yaml"


def as_list(value: object) -> object:
    """For a setting that is a list: one value needs no brackets."""
    return value if value is None or isinstance(value, list | tuple) else [value]


def load_settings(folder: Path, model: type[M], others: Iterable[type[Model]] = ()) -> M:
    """A folder's settings. Where `others` read the same file, the keys that only they know are theirs."""
    path = folder / SETTINGS_FILE
    if not path.exists():
        _refuse_misnamed(folder)
    stated = read_yaml(path) if path.exists() else None
    if isinstance(stated, dict):
        theirs = {key for other in others for key in other.model_fields} - model.model_fields.keys()
        stated = {key: value for key, value in stated.items() if key not in theirs}
    return validate(stated, model, path)


def _refuse_misnamed(folder: Path) -> None:
    """Without its settings a folder would be read by the defaults, and might give other figures."""
    for path in visible_files(folder, deep=False):
        name, *endings = path.name.lower().split(".")
        is_yaml = bool({*endings} & {"yaml", "yml"})
        is_settings = (is_yaml and "setting" in name) or get_close_matches(name, ["settings"], cutoff=0.8)
        if is_settings and {*endings} <= {"yaml", "yml", "txt", "json"}:
            raise InputError(f"{path} is not read: name it {SETTINGS_FILE}, or move it away")
