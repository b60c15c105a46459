import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from deltasum.files.output import replacing
from deltasum.files.text.tables import parse_table
from graphs import InputError


@pytest.mark.parametrize(
    "text",
    [
        "unit,time_ms\na,1.5\nb,1200.25\n",
        "Recording 7\n\nUnit ; Time (ms)\na;1,5\n;\nb;1.200,25\n",
        'sep=,\n"unit","TIME MS"\n"a","1,5"\n"b","1200,25"\n',
        "# unit time_ms\n1   1.5\n2\t1200.25\n",
        "# time_ms is in milliseconds\nunit\ttime_ms\na\t15e-1\nb\t1\u00a0200.25\n",
        "time_ms\n1,5\n1200,25\n",
    ],
)
def test_dialects(text):
    table = parse_table(text, "t.csv", columns=["unit", "time_ms"])
    assert table.floats(table.require("time_ms")) == [1.5, 1200.25]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("unit,time\na,1\n\nb,nan\n", "line 4, column 'time': 'nan' is not a number"),
        ("unit,time\na,1\nb,1,5\n", "line 3: 3 cells"),
        ('unit,time\na,"1,500"\nb,2\n', "decimal mark or group thousands"),
        ('unit,time\n"a,1\nb,2\n', "line 2: a quote"),
        ("unit,moment\na,1\n", "no column time"),
    ],
)
def test_errors(text, message):
    with pytest.raises(InputError, match=message):
        table = parse_table(text, "t.csv", columns=["unit", "time"])
        table.floats(table.require("time"))


@settings(max_examples=300)
@given(st.text('01.,;"#= \t\nsepx-', max_size=30), st.booleans())
def test_any_text_gives_numbers_or_a_clear_error(text, ragged):
    try:
        table = parse_table(text, "t.csv", columns=["x"], ragged=ragged)
        assert len(table.floats(0)) == len(table.rows)
    except InputError as error:
        assert str(error).startswith("t.csv")


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (tmp_path / "out.txt").write_text("old")
    with pytest.raises(KeyboardInterrupt), replacing(tmp_path / "out.txt") as temporary:
        temporary.write_text("half")
        raise KeyboardInterrupt
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_guessed_code_page_is_told_and_changes_no_number(cli, tmp_path):
    path = tmp_path / "cities.csv"
    path.write_bytes(",Омск,Тула\nОмск,0,3\nТула,3,0\n".encode("cp1251"))
    result = cli("embed", path, "--json")
    assert result.records[0]["squared_volume"] == "9"
    assert result.err.count("read as Windows-1252") == 1
