"""A formula is arithmetic, and nothing else."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from msirv_fenicsx.scenario.formula import Parsed

AT = {"x": np.array([3.0]), "y": np.array([-4.0]), "t": 2.0}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("2 * x^2", 18),
        ("-x^2", -9),
        ("2^3^2", 512),
        ("2 × π − x", 2 * np.pi - 3),
        ("hypot(x, y) / t", 2.5),
        ("0.4 if x < 1 else 0.1", 0.1),
        ("where(0 < x <= 3 and not y > 0, 7, 8)", 7),
        ("1 < x < 2 or y > 0", 0),
        ("(x > 1) - (y > 1) + (t > 1)", 2),
        ("max(x, y) + min(x, y) + 7 % 4", 2),
        ("exp(log(x)) * 1e-3", 0.003),
        ("9^9^9^9", np.inf),
    ],
)
def test_what_it_means(text, value):
    assert Parsed(text)(AT) == approx(value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("open('notes.txt')", "no function 'open'"),
        ("x.real", "cannot hold"),
        ("x[0]", "cannot hold"),
        ("(lambda: 1)()", "cannot hold"),
        ("'text'", "cannot hold"),
        ("1,5 * x", "decimal points"),
        ("exp(1,5)", "decimal points"),
        ("2x", "not a formula"),
        ("", "not a formula"),
        ("z", "no 'z'"),
        ("expp(x)", "Did you mean 'exp'"),
        ("x+" * 1000 + "x", "MSIRV_MAX_FORMULA_LENGTH"),
        ("-" * 150 + "x", "MSIRV_MAX_FORMULA_DEPTH"),
        ("(" * 900 + "x" + ")" * 900, "not a formula"),
    ],
    ids=lambda value: value[:20],
)
def test_what_is_refused(text, message):
    with pytest.raises(ValueError, match=message):
        Parsed(text)


@given(st.text("xyt12.e+-*/^()<, _[]'", max_size=12))
def test_any_text_is_a_formula_or_has_a_message(text):
    try:
        formula = Parsed(text)
    except ValueError as error:
        assert "formula" in str(error)
    else:
        assert np.asarray(formula(AT)).dtype == float
