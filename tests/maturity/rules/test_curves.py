import math
import random

import pytest
from scipy.optimize import curve_fit

from maturity.rules.curves import Curve, Form, Outcome, Point, Residual, fit, overestimates, validate
from qcsite.core.figures import exact
from qcsite.core.refusal import Refusal

MATURITIES = (480, 1440, 3360, 6720, 13440)
# Utepov et al., Applied Sciences 2021, 11, 7712, Figure 6a.
UTEPOV = [Point(1, 9.67), Point(3, 16.06), Point(7, 22.17), Point(14, 23.99), Point(28, 31.72)]
# 20 MPa at a maturity of 1, where ln M is exactly 0.
LINE = Curve(Form.LOGARITHMIC, {"a": 20.0, "b": 5.0}, lowest=1, highest=100)


def points(*strengths):
    return [Point(*pair) for pair in zip(MATURITIES, strengths, strict=False)]


def hyperbola(maturity, su, k, m0):
    return su * k * (maturity - m0) / (1 + k * (maturity - m0))


def exponential(maturity, su, tau, beta):
    return su * math.e ** -((tau / maturity) ** beta)


def test_the_logarithmic_fit_matches_a_published_one():
    curve = fit(UTEPOV, "logarithmic")
    assert curve.parameters == pytest.approx({"a": 9.3363, "b": 6.3143}, abs=1e-3)
    assert curve.r2 == pytest.approx(0.9773, abs=1e-4)


@pytest.mark.parametrize("scale", [1e-6, 1 / 480, 1, 3600, 1e9])
def test_known_curves_are_recovered_in_any_unit_of_maturity(scale):
    found = fit([Point(m * scale, hyperbola(m, 48, 0.0007, 150)) for m in MATURITIES], "hyperbolic")
    assert found.parameters == pytest.approx({"su": 48, "k": 0.0007 / scale, "m0": 150 * scale}, rel=1e-5)
    found = fit([Point(m * scale, exponential(m, 65, 900, 0.6)) for m in MATURITIES], "exponential")
    assert found.parameters == pytest.approx({"su": 65, "tau": 900 * scale, "beta": 0.6}, rel=1e-5)


@pytest.mark.parametrize("seed", range(8))
def test_noisy_fits_are_as_close_as_a_solver_started_at_the_truth(seed):
    rng = random.Random(seed)
    for form, model, truth, upper in (
        ("hyperbolic", hyperbola, (rng.uniform(30, 90), rng.uniform(3e-4, 3e-3), rng.uniform(0, 300)), 480),
        ("exponential", exponential, (rng.uniform(30, 90), rng.uniform(300, 1500), rng.uniform(0.5, 1.2)), 20),
    ):
        noisy = [Point(m, model(m, *truth) * rng.gauss(1, 0.03)) for m in MATURITIES * 2]
        xs, ys = [p.maturity for p in noisy], [p.strength for p in noisy]
        best, _ = curve_fit(model, xs, ys, p0=truth, bounds=(0, (math.inf, math.inf, upper)))
        rmse = math.sqrt(sum((model(x, *best) - y) ** 2 for x, y in zip(xs, ys, strict=True)) / 10)
        assert fit(noisy, form).rmse == pytest.approx(rmse, rel=1e-4)


def test_the_offset_is_never_negative_and_can_be_held_at_zero():
    assert fit([Point(m, hyperbola(m, 48, 0.0007, -300)) for m in MATURITIES], "hyperbolic").parameters["m0"] == 0
    late = [Point(m, hyperbola(m, 48, 0.0007, 300)) for m in MATURITIES]
    assert fit(late, "hyperbolic", offset=False).parameters["m0"] == 0


@pytest.mark.parametrize("form", Form)
def test_the_order_of_entry_changes_nothing_and_a_curve_survives_storage(form):
    assert Curve.from_json(fit(UTEPOV[::-1], form).as_json()) == fit(UTEPOV, form)


@pytest.mark.parametrize("form", Form)
@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (points(10, 20, 30, 40) * 2, "This has 4"),
        (points(50, 40, 30, 20, 10), "falls"),
        (points(30.1, 30.1, 30.1, 30.1, 30.1), "stays level"),
        (points(10, 20, math.nan, 40, 50), "Point 3"),
        ([Point(0, 1), *points(10, 20, 30, 40, 50)], "Point 1"),
    ],
)
def test_points_that_make_no_curve_are_refused(form, given, cause):
    with pytest.raises(Refusal, match=cause):
        fit(given, form)


@pytest.mark.parametrize("form", ["hyperbolic", "exponential"])
def test_strengths_that_never_level_off_have_no_fit(form):
    with pytest.raises(Refusal, match="fit failed"):
        fit([Point(m, (m / 2000) ** 1.5) for m in MATURITIES], form)


def test_there_is_no_estimate_below_the_range_and_no_gain_above_it():
    assert LINE.estimate(0.999) is None
    assert LINE.estimate(math.nan) is None
    assert LINE.estimate(1) == 20
    assert LINE.estimate(1e6) == LINE.estimate(100) == pytest.approx(43.0259, abs=1e-4)


def test_the_maturity_for_a_strength():
    assert LINE.maturity_for(10) == 1
    assert LINE.maturity_for(30) == pytest.approx(math.e**2)
    assert LINE.estimate(LINE.maturity_for(30)) >= 30
    assert LINE.maturity_for(43.03) is None


@pytest.mark.parametrize(
    ("mean", "estimate", "barred"),
    [(20, 22.0, False), (20, 22.01, True), (5, 6.0, False), (5, 6.01, True), (20, 10.0, False)],
)
def test_an_overestimate_is_over_both_ten_percent_and_one_megapascal(mean, estimate, barred):
    assert Residual(500, exact(mean), estimate).overestimated is barred


def test_an_overestimate_is_judged_on_the_mean_of_the_cubes():
    assert overestimates(LINE, [Point(1, 17), Point(1, 21)]) == []
    [found] = overestimates(LINE, [Point(1, 17), Point(1, 19)])
    assert "18.0 MPa by 2.0 MPa (11.1%)" in found.notice


@pytest.mark.parametrize(
    ("strength", "outcome"),
    [(17.99, Outcome.LOW), (18, Outcome.WITHIN), (22, Outcome.WITHIN), (22.01, Outcome.HIGH)],
)
def test_the_validation_band_includes_its_edges(strength, outcome):
    assert validate(LINE, 1, strength).outcome is outcome


def test_a_cube_below_the_range_validates_nothing():
    with pytest.raises(Refusal, match="no estimate"):
        validate(LINE, 0.5, 10)
