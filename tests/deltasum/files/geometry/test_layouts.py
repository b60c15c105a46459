from fractions import Fraction

import pytest

from deltasum.files.geometry.distances import read_distances
from graphs import InputError

RECTANGLE = [[0, 3, 5, 4], [3, 0, 4, 5], [5, 4, 0, 3], [4, 5, 3, 0]]


@pytest.fixture
def read(tmp_path):
    def invoke(text, **options):
        (tmp_path / "d").write_text(text)
        return read_distances(tmp_path / "d", **options)

    return invoke


@pytest.mark.filterwarnings("ignore:.*padding")
@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("4\nA\nB 3\nC 5\n 4\nD 4 5\n 3\n", "A"),
        ("4\nA 0\nB 3 0\nC 5 4 0\nD 4 5 3 0\n", "A"),
        ("4\nA 3 5 4\nB 4 5\nC 3\nD\n", "A"),
        ("4\nA 0 3 5 4\nB 0 4 5\nC 0 3\nD 0\n", "A"),
        ("4\n7\n8 3\n9 5 4\n10 4 5 3\n", "7"),
        (
            "4\nH. sapiens0 3 5 4\nP. panis 23 0 4 5\nGorilla   5 4 0 3\nPongo     4 5 3 0\n",
            "H. sapiens",
        ),
        ("4\nLong taxon 1\nLong taxon 2 3\nLong taxon 3 5 4\nLong taxon 4 4 5 3\n", "Long taxon 1"),
        ("4\n0 3 5 4\n3 0 4 5\n5 4 0 3\n4 5 3 0\n", "1"),
        ("4\n0\n3 0\n5 4 0\n4 5 3 0\n", "1"),
        ("4\n0 3 5 4\n0 4 5\n0 3\n0\n", "1"),
        ("0 3 5 4\n0 4 5\n0 3\n0\n", "1"),
        ("3 5 4\n4 5\n3\n", "1"),
        (",a,b,c,d\na,0,NA,NA,NA\nb,3,0,NA,NA\nc,5,4,0,NA\nd,4,5,3,0\n", "a"),
        ("nan 3 5 4\nnan nan 4 5\nnan nan nan 3\nnan nan nan nan\n", "1"),
        ("3\n5 4\n4 5 3\n", "1"),
        ("3,5,4\n,4,5\n,,3\n", "1"),
        ("A 0 3 5 4\nB 0 4 5\nC 0 3\nD 0\n", "A"),
        ("A 3 5 4\nB 4 5\nC 3\nD\n", "A"),
        (",B,C,D\nA,3,5,4\nB,,4,5\nC,,,3\n", "A"),
        ("A B C D\nA 0 3 5 4\nB 0 4 5\nC 0 3\nD 0\n", "A"),
        ("  A B C\nB 3\nC 5 4\nD 4 5 3\n", "A"),
        ("0,0,0,0\n3,0,0,0\n5,4,0,0\n4,5,3,0\n", "1"),
        (
            "array([[0., 3., 5., 4.],\n [3., 0., 4.,\n 5.], [5., 4., 0., 3.], [4., 5., 3., 0.]])",
            "1",
        ),
        ("{{0, 3, 5, 4}, {3, 0, 4, 5}, {5, 4, 0, 3.`}, {4, 5, 30.*^-1, 0}}", "1"),
    ],
)
def test_layouts(read, text, first):
    found = read(text)
    assert (found.rows, found.labels[0]) == (RECTANGLE, first)


@pytest.mark.parametrize(
    "text",
    [
        "4\nA 0 3 5 4\nB 3 0 4 5\n",
        "4\nA\nB 3\nC 5 4\n",
        "4\nA 0 3 5\n 4\nB 3 0 4\nC 5 4 0\n 3\nD 4 5 3\n 0\n",
        "0 3 5 4\n0 4\n0 3\n0\n",
        "0\n3 0\n5 0\n4 5 3 0\n",
    ],
)
def test_a_missing_entry_is_refused(read, text):
    with pytest.raises(InputError):
        read(text)


def test_rounding_is_quoted_as_typed_and_mended_on_request(read):
    text = "0,1.2,1.3\n1.2,1e-17,2.2000000000000006\n1.3,2.2,0\n"
    with pytest.raises(InputError, match=r"2\.2000000000000006 differs from 2\.2 .*--tolerance"):
        read(text.replace("1e-17", "0"))
    with pytest.warns(UserWarning, match="made symmetric"):
        assert read(text, tolerance=1e-6).rows[1][1:] == [0, Fraction("2.2000000000000003")]
    with pytest.raises(InputError, match="differs"):
        read(text.replace("2.2,", "2.3,"), tolerance=1e-6)


def test_a_missing_corner_makes_labels_of_the_entries_only_with_a_note(read):
    with pytest.warns(UserWarning, match="number in the corner"):
        assert read(",1.5,2\n1.5,0,2.5\n2,2.5,0\n").labels == ["1.5", "2"]
