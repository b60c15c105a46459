import contextlib
import io
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from pytest import approx
from scipy import ndimage

from deltasum.files.fields import pictures
from deltasum.files.fields.stimuli import read_stimulus
from graphs.runtime.errors import InputError, TooLargeError
from numeric.inhibition import gaussian_kernel

A3 = "0,1/2,0.25\n1/3,0,1/3\n1/4,1/2,0\n"
NAMED = ",a,b,c\na,0,1/2,0.25\nb,1/3,0,1/3\nc,1/4,1/2,0\n"
NOISE = np.random.default_rng(0).integers(0, 256, (12, 16, 4), np.uint8)


@pytest.fixture
def inhibit(cli, tmp_path, monkeypatch):
    """Run the command in a folder in which each keyword is a file."""
    monkeypatch.chdir(tmp_path)

    def invoke(line, **files):
        for name, text in files.items():
            (tmp_path / name).write_text(text)
        return cli("inhibit", *line.split())

    return invoke


def encoded(image, kind="PNG", **options):
    image.save(stream := io.BytesIO(), kind, **options)
    return stream.getvalue()


def test_the_general_field_exactly_and_in_floating_point(inhibit):
    line = "x --coupling a --thresholds s --scales d --resting c --stimulus-thresholds 1 --json"
    files = {"x": "8\n2\n9\n", "a": A3, "s": "1,1,2", "d": "2 1 2", "c": "0,5;0,5;1"}
    (found,) = inhibit(f"{line} --exact", **files).records
    assert found["solutions"] == [["23/7", "1/2", "26/7"]] and found["stable"] and found["unique"]
    (found,) = inhibit(line).records
    assert found["solutions"][0] == approx([23 / 7, 1 / 2, 26 / 7], abs=found["error_bound"])


@pytest.mark.parametrize(
    ("stimulus", "coupling"),
    [
        ("4,3,5", A3),
        ("stimulus\n4\n3\n5\n", NAMED),
        ("neuron,x\n2,3\n1,4\n3,5\n", A3),
        ("Stimulus\n4,0\n3\n5\n", A3),
        ("stimulus,remark,neuron\n3,,b\n4,ok,a\n5,,c\n", NAMED),
        ("Stimulus\n4,3,5\n", A3),
        (",0\n0,4\n1,3\n2,5\n", A3),
        ("C,5\nA,4\nB,3\n", NAMED),
        ("b,c,a\n3,5,4\n", ",c,a,b\na,1/4,0,1/2\nb,1/3,1/3,0\nc,0,1/4,1/2\n"),
    ],
)
def test_layouts_and_names(inhibit, stimulus, coupling):
    outcome = inhibit("x --coupling a --thresholds s --exact", x=stimulus, a=coupling, s="1,1,2")
    assert "solution: (35/11, 17/11, 46/11)" in outcome.out


def test_several_solutions_and_a_continuum(inhibit, tmp_path):
    (found,) = inhibit("x --neighbours 3/4 --exact --json --csv out", x="8,11,8").records
    assert found["solutions"] == [["0", "11", "0"], ["2", "8", "2"], ["8", "0", "8"]]
    assert found["chain_threshold"] == approx(0.5**0.5) and found["unique"] is False
    assert (tmp_path / "out").read_text().splitlines()[2] == "1,11,11,8,0"
    assert "hull of (0, 1), (1, 0)" in inhibit("x --neighbours 1 --exact", x="1,1").out
    assert "other solutions" in inhibit("x --neighbours 1").err


def test_unique_but_not_stable(inhibit):
    line = "x --neighbours 0.75 --boundary periodic"
    (found,) = inhibit(f"{line} --exact --json", x="1,1,1").records
    assert (found["solutions"], found["stable"], found["unique"]) == ([["2/5"] * 3], False, True)
    assert found["enclosure"] == {"lower": ["0"] * 3, "upper": ["1"] * 3}
    assert "2-cycle (0, 0, 0), (1, 1, 1)" in inhibit(f"{line} --exact").out
    assert "solution: 0.4, 0.4, 0.4\n" in inhibit(f"{line} --tolerance 1e-12").out


def test_what_else_can_be_asked(inhibit):
    line = "x --neighbours 1/2 --exact --piece --normal-form --compare y --enclosures 2"
    (found,) = inhibit(f"{line} --json", x="4,3", y="5,3").records
    assert found["piece"]["matrix"][0] == ["4/3", "-2/3"]
    assert found["sensitivity_bound"] == ["4/3", "2/3"]
    assert found["enclosures"][0] == {"lower": ["5/2", "1"], "upper": ["4", "3"]}
    assert "normal form, stimulus: (4, 3)" in inhibit(line).out
    assert inhibit("x --neighbours 1/2 --inverse --exact").out == "stimulus: (11/2, 5)\n"
    assert inhibit("x --neighbours 1/2 --inverse").out == "stimulus: 5.5, 5\n"
    (found,) = inhibit(
        "x --neighbours 1/2 --thresholds s --exact --one --json", x="4,4", s="0,0\n2,2"
    ).records
    assert found["solutions"] == [["2", "4"]]


def test_a_written_response_leads_back_to_its_stimulus(inhibit):
    assert inhibit("x --coupling a --exact --csv out", x="4,3,5", a=NAMED).code == 0
    assert inhibit("out --coupling a --exact --inverse").out.endswith("stimulus: (4, 3, 5)\n")


def test_a_grid_by_neighbours_and_by_their_kernel(inhibit):
    files = {"x": "1,2,3\n4,5,9\n", "k": "0,.2,0\n.2,0,.2\n0,.2,0\n"}
    (exact,) = inhibit("x --neighbours 0.2 --exact --json", **files).records
    (found,) = inhibit("x --kernel k --boundary zero --json").records
    assert found["solutions"][0] == approx(
        [float(Fraction(z)) for z in exact["solutions"][0]], abs=1e-9
    )


@pytest.mark.parametrize("mode", ["1", "L", "LA", "P", "RGB", "RGBA"])
def test_without_inhibition_a_picture_comes_back(inhibit, mode):
    image = Image.fromarray(NOISE).convert("RGB" if mode == "P" else mode).convert(mode)
    image.save("in.png")
    assert inhibit("in.png --strength 0 --output out.png").code == 0
    with Image.open("out.png") as written:
        assert np.array_equal(written.convert("RGBA"), image.convert("RGBA"))


def test_a_blurred_picture_of_sixteen_bits_is_restored(inhibit):
    sharp = NOISE[..., 0] / 255
    blurred = ndimage.convolve(sharp, gaussian_kernel(0.6, centre=True))
    Image.fromarray(np.rint(65535 * blurred).astype(np.uint16)).save("in.png")
    (found,) = inhibit("in.png --deblur 0.6 --damping 0 --white 1 --output out.png --json").records
    assert (found["stable"], found["unique"], found["shape"]) == (False, True, [12, 16])
    assert pictures.read_picture("out.png").channels[0] == approx(sharp, abs=2e-4)


def test_a_photograph_is_turned_upright_and_gets_mach_bands(inhibit):
    exif, step = Image.Exif(), np.repeat(np.uint8([80, 160]), 24)
    exif[0x0112] = 3  # upside down
    Image.fromarray(np.tile(step, (8, 1))).convert("RGB").save("in.JPG", exif=exif)
    assert inhibit("in.JPG --output out.jpg --plot plot.png").code == 0
    row = 255 * pictures.read_picture("out.jpg").channels[1, 4]
    assert row[[0, -1]] == approx([160, 80], abs=2) and row[23] > 180 and row[24] < 60


def test_the_plot_of_a_row(inhibit, tmp_path):
    line = "x --coupling a --exact --enclosures 3 --plot p.svg"
    assert inhibit(line, x="$a^,4\nb,3\nc,5\n", a=A3).code == 0
    assert "enclosures" in (tmp_path / "p.svg").read_text()


@pytest.mark.parametrize(
    ("line", "files", "words"),
    [
        ("x", {}, "give one of --coupling"),
        ("x --coupling a", {"a": "0,1\n1,0"}, "1 × 3 numbers, but there are 2 neurons"),
        ("x --coupling a", {"a": "0,1\n-1,0"}, "a, line 2, column 1: must not be negative"),
        ("x --coupling a", {"a": "0,1\n1,1"}, "a, line 2, column 2: must be 0"),
        ("x --coupling a", {"a": NAMED, "x": "a,1\nb,2\nd,3"}, "no label is 'c'"),
        ("x --neighbours 1", {"x": "1\n1e999\n"}, "x, line 2"),
        ("x --neighbours 1", {"x": "neuron,x\n1,1\n1,2"}, "neuron 1 is listed twice"),
        ("x --coupling a", {"a": A3, "x": "1,5\n2,5\n3,5"}, "if its commas are decimal"),
        ("x --coupling a", {"a": ",0.5,1\n0.5,0,1\n1.5,1,0"}, "first number is missing"),
        ("x --neighbours -1", {}, "--neighbours must not be negative"),
        ("x --neighbours 1 --thresholds nan", {}, "--thresholds: 'nan' is not a number"),
        ("x --neighbours 1 --scales 0 --exact", {}, "must be positive"),
        ("x --neighbours 1 --strength 2", {}, "--strength does not go"),
        ("x --neighbours 1 --piece", {}, "--piece needs --exact"),
        ("x --neighbours 1 --output out.gif", {}, ".png"),
        ("x --gaussian nan", {}, "--gaussian must"),
        ("x --gaussian 1 --exact", {}, "--exact needs --coupling"),
        ("x --kernel k", {"k": "1,1,1"}, "k, line 1, column 2: the centre"),
        ("x --kernel k", {"k": "1,0"}, "odd length"),
        ("x.png", {"x.png": "GIF89a"}, "not in PNG or JPEG format"),
    ],
)
def test_refusals(inhibit, line, files, words):
    assert inhibit(line, **{"x": "1,2,3"} | files).refused(words)


def test_limits(inhibit, monkeypatch):
    assert inhibit("x --neighbours 1 --exact", x="1\n" * 1001).refused("1,000", code=3)
    monkeypatch.setattr(pictures, "MAX_PIXELS", 100)
    with pytest.raises(TooLargeError, match="shrink it"):
        pictures.decode_picture(encoded(Image.fromarray(NOISE)), "big.png")


SAMPLES = [encoded(Image.fromarray(NOISE[..., :3]), kind) for kind in ("PNG", "JPEG")]


@given(st.sampled_from([*SAMPLES, b"neuron,x\n1,2\n"]), st.integers(0, 700), st.binary(max_size=4))
def test_any_bytes_give_a_stimulus_or_a_clear_error(tmp_path, data, at, junk):
    for damaged in (data[:at], data[:at] + junk + data[at + len(junk) :]):
        (tmp_path / "x").write_bytes(damaged)
        with contextlib.suppress(InputError, TooLargeError):
            found = read_stimulus(tmp_path / "x")
            assert found.channels.size if isinstance(found, pictures.Picture) else found.rows


def test_a_row_of_totals_is_no_neuron(inhibit):
    result = inhibit("x --neighbours 1/4", x="neuron,stimulus\na,8\nb,11\nTotal,19\n")
    assert result.refused("line 4", "'Total'")
