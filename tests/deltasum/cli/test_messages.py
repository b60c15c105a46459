import pytest


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("embed --counterexample 1,1 --exponent -0.12345678901234567891", "--exponent must"),
        (
            "embed --counterexample 1,1 --exponent -0.12345678901234567891",
            "-0.12345678901234567891",
        ),
        ("embed --counterexample 0,1", "--counterexample"),
        ("inhibit FILE --neighbours 0.1 --resting -1", "--resting"),
        ("inhibit FILE --deblur -1", "--deblur"),
        ("inhibit FILE --gaussian 1 --size 4", "--size"),
        ("chromatic square:3x3 --periodic z", "--periodic"),
        ("chromatic square:3x3 --dilute-bonds 2", "--dilute-bonds"),
    ],
)
def test_errors_use_the_words_that_were_typed(cli, tmp_path, command, words):
    path = tmp_path / "x.csv"
    path.write_text("1\n2\n3\n")
    assert cli(*(path if word == "FILE" else word for word in command.split())).refused(words)


@pytest.mark.parametrize("typed", ["5/4", "1.25", "125%", "10/8"])
def test_a_number_is_quoted_as_it_was_typed(cli, tmp_path, typed):
    (path := tmp_path / "x.csv").write_text(f"from,to,p\na,b,0.5\nb,c,{typed}\n")
    assert cli("reliability", path, "--probabilities", "p").refused(f"is {typed},")
    assert cli("reliability", "triangle", "--at", typed).refused(f"not {typed}")
