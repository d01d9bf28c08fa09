from decimal import Decimal

import pytest

from qcsite.core.reading.cells import Unreadable, decimal_mark, fold, is_missing, number, quantity, text


@pytest.mark.parametrize(
    ("cell", "mark", "value", "unit"),
    [
        ("55.5", None, "55.5", ""),
        (" 55,5 ", None, "55.5", ""),
        ("５５．５", None, "55.5", ""),
        (55.1, ",", "55.1", ""),
        (23.994, ",", "23.994", ""),
        (0.1 + 0.2, None, "0.3", ""),
        ("−3.5℃", None, "-3.5", "°c"),
        ("+ 25.1", None, "25.1", ""),
        ("56,9 MPa", ",", "56.9", "mpa"),
        ("56.9N/mm²", None, "56.9", "n/mm2"),
        ("1,234.5 kN", None, "1234.5", "kn"),
        ("1.234,5", None, "1234.5", ""),
        ("1\u00a0234,5", None, "1234.5", ""),
        ("1'234.5", None, "1234.5", ""),
        ("1,234", ".", "1234", ""),
        ("1,234", ",", "1.234", ""),
        ("1.234", ",", "1234", ""),
        ("1.234", None, "1.234", ""),
        ("0,125", None, "0.125", ""),
        ("55.5", ",", "55.5", ""),
        ("2.55E+01", None, "25.5", ""),
        ('="45"', None, "45", ""),
    ],
)
def test_numbers_are_exact(cell, mark, value, unit):
    assert quantity(cell, mark) == (Decimal(value), unit)


@pytest.mark.parametrize(
    "cell", ["", "abc", "5O.1", "55.5.1", "55 56", "45/20", ">60", "1,234", "nan", "5,5,5", "1e999"]
)
def test_what_is_not_plainly_a_number_is_not_guessed(cell):
    with pytest.raises(Unreadable):
        quantity(cell)


def test_a_bare_number_takes_no_unit():
    with pytest.raises(Unreadable, match="55 psi"):
        number("55 psi")


def test_a_column_shows_its_decimal_mark():
    assert decimal_mark(["1,234", "55,5", "x"]) == ","
    assert decimal_mark(["1,234", "987.5 kN"]) == "."
    assert decimal_mark(["1,234", "55", 5.5]) is None
    assert decimal_mark(["5.5", "5,5"]) is None


def test_text_is_tidied():
    assert text("\u3000Ｓ１\u200b \n a ") == "S1 a"
    assert text(12.0) == "12"
    assert fold("Strength (N/mm²) ºC") == "strength (n/mm2) °c"
    assert [is_missing(cell) for cell in ("", " — ", "NAN", "0", 0.0, "x")] == [True, True, True, False, False, False]
