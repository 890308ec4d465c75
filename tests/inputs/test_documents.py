import pytest

from ratemill.errors import InputError
from ratemill.inputs import Settings, load_settings, read_yaml

LAUGHS = "a0: &a0 [x, x]\n" + "".join(f"a{n}: &a{n} [{f'*a{n - 1}, ' * 9}]\n" for n in range(1, 12))
CHAIN = "a0: &a0 [x]\n" + "".join(f"a{n}: &a{n} [*a{n - 1}]\n" for n in range(1, 60))


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("\ndate_ordr: day_first", "line 2: date_ordr: unknown key 'date_ordr'; did you mean 'date_order'"),
        ("decimal: coma", "line 1: decimal: .*did you mean 'comma'"),
        ("decimal: point\ndecimal: comma", "line 2: the key 'decimal' is given twice"),
        ("valuation_date: 2013-02-30", "line 1: 2013-02-30 is not a date"),
        ("columns: [a\nb: c", "line 2: "),
        ("a: !!python/object/apply:os.getcwd []", "line 1: could not determine a constructor"),
        ("a: " + "[" * 200 + "]" * 200, "limit of 40 levels"),
        (CHAIN, "limit of 40 levels"),
        (LAUGHS, "limit of 200,000 values"),
        ("a: &a [*a]", "inside itself"),
        ("#" * 3_000_000, "past the limit of 2 MB"),
    ],
    ids=lambda text: text[:20],
)
def test_a_mistake_in_yaml_is_named_with_its_line(tmp_path, text, says):
    (tmp_path / "settings.yaml").write_text(text)
    with pytest.raises(InputError, match=f"settings.yaml.*{says}"):
        load_settings(tmp_path, Settings)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_codes_stay_text_in_any_encoding(tmp_path, encoding):
    (tmp_path / "a.yaml").write_text("café: [0711, 12:15, 12]", encoding=encoding)
    assert read_yaml(tmp_path / "a.yaml") == {"café": ["0711", "12:15", 12]}
