import contextlib
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mstest_core import InputError, multiscale_test
from mstest_core.curves.formula import parse


@pytest.mark.parametrize(
    ("text", "at_three"),
    [
        ("2*x + 1", 7),
        ("3*exp(-x/2)", 3 * math.exp(-1.5)),
        ("-x^2", -9),
        ("2^x^2", 512),
        ("2**-x", 1 / 8),
        ("1 - x - 1", -3),
        ("12/x/2", 2),
        ("y = 2x²−1.5E+1", 3),
        ("f(x) = (X + 1)(x - 1)", 8),
        ("=2 sin(π/2) × x", 6),
        ("exp[-.5*x]", math.exp(-1.5)),
        ("max(x, 5) + LN(e)", 6),
        ("+".join(["x"] * 450), 1350),
    ],
)
def test_formulas_as_people_write_them(text, at_three):
    assert parse(text).of_x(np.array(3.0)) == pytest.approx(at_three)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" ", "empty"),
        ("a*x", "unknown name 'a'"),
        ("2*", "missing after"),
        ("(x", "never closed"),
        ("x)", "not expected"),
        ("0,5*x", "decimals with a point"),
        ("exp(0,5)", "takes one value"),
        ("sin x", "needs brackets"),
        ("x 2", "operator"),
        ("1/2x", "unclear"),
        ("e^-2x", "unclear"),
        ("__import__('os')", "not expected"),
        ("x.real", "not expected"),
        ("open(x)", "not a function"),
        ("(" * 100 + "x" + ")" * 100, "nested more than 40"),
        ("-" * 500 + "x", "nested more than 40"),
        ("x+" * 600 + "x", "limit is 1,000"),
    ],
)
def test_refusals_name_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        parse(text)


def test_a_tower_of_powers_is_just_infinite():
    with pytest.raises(InputError, match="infinite"):
        multiscale_test([1, 2, 3], [1, 2, 3], null="9^9^9^9")


PIECES = [*"x()+-*/^,.e019 ", "**", "exp(", "max(", "1e999", "pi", "²"]


@settings(max_examples=500)
@given(st.text() | st.lists(st.sampled_from(PIECES)).map("".join))
def test_any_text_gives_numbers_or_an_input_error(text):
    with contextlib.suppress(InputError):
        assert parse(text).of_x(np.arange(3.0)).dtype == np.float64
