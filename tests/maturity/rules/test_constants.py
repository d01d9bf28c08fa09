import math

import pytest

from maturity.rules.constants import Specimen, derive
from qcsite.core.refusal import Refusal

# Ryu et al. (2024), as tabulated by Park, Choe, Kim and Rhee (CC BY 4.0): days and MPa.
RYU = {
    5: [(9.88, 5.9), (22.42, 10.1), (31.44, 12.0), (43.64, 13.8), (153.98, 23.3)],
    20: [(1.68, 7.8), (3.24, 10.9), (4.735, 12.9), (10.87, 17.3), (43.695, 24.5)],
    40: [(1.2725, 10.4), (2.5325, 12.8), (3.795, 15.4), (5.055, 17.0), (17.695, 20.7)],
}


def cured(rate, temperatures=(10, 20, 35), ages=(12, 24, 72, 168, 672), delay=0):
    gains = [(t, age, rate(t) * (age - delay)) for t in temperatures for age in ages]
    return [Specimen(t, age, 50 * gain / (1 + gain)) for t, age, gain in gains]


def test_the_published_activation_energy():
    found = derive([Specimen(t, 24 * days, strength) for t, rows in RYU.items() for days, strength in rows])
    assert found.q * 8.314 == pytest.approx(67936, rel=2e-4)


def test_the_datum_is_where_the_rate_reaches_zero():
    assert derive(cured(lambda t: 0.001 * (t + 4))).datum == pytest.approx(-4, abs=1e-4)


def test_q_is_recovered_with_a_fitted_offset():
    specimens = cured(lambda t: 0.02 * math.exp(-4500 * (1 / (t + 273.15) - 1 / 293.15)), delay=6)
    assert derive(specimens, offset=True).q == pytest.approx(4500, rel=1e-5)


@pytest.mark.parametrize(
    ("specimens", "cause"),
    [
        (cured(lambda t: 0.001 * t, temperatures=(10, 30)), "These have 2"),
        (cured(lambda t: 0.001 * t, ages=(24, 72, 168)), "at 10 °C needs 4"),
        (cured(lambda t: 0.5 / t), "no faster"),
        (cured(lambda t: 0.02, (10, 20)) + [Specimen(30, age, 90 / age) for age in (2, 3, 4, 5)], "30 °C: The curve"),
    ],
)
def test_sets_that_give_no_constants_are_refused(specimens, cause):
    with pytest.raises(Refusal, match=cause):
        derive(specimens)
