"""Pours' verdicts, and the sentences that explain a sample's."""

from datetime import date, datetime, time, timedelta

import pytest

from cubes.verdicts.explanations import working
from cubes.verdicts.groups import failed_groups, pours_within, standings
from qcsite.core.clock import HONG_KONG

FIRST, LAST = date(2025, 3, 10), date(2025, 3, 16)


def at(day, hour):
    return datetime.combine(day, time(hour), HONG_KONG)


def verdict_of(pour):
    return standings([pour])[pour.pk].verdict


@pytest.fixture
def failing(site):
    """A failed group from noon on FIRST to noon on LAST."""
    site.sample(70, 70, on=FIRST - timedelta(days=9))
    return [site.sample(46, 46, on=FIRST + timedelta(days=n), taken_at=time(12)) for n in (0, 2, 4, 6)]


def test_an_unsampled_pour_fails_unless_it_is_shown_to_lie_outside(site, failing):
    eve = FIRST - timedelta(days=1)
    expected = {
        site.pour(on=eve): "unsampled",
        site.pour(on=eve, started_at=at(eve, 20), ended_at=at(FIRST, 13)): "fail",
        site.pour(on=FIRST): "fail",
        site.pour(on=FIRST, started_at=at(FIRST, 8), ended_at=at(FIRST, 11)): "unsampled",
        site.pour(on=FIRST + timedelta(days=1)): "fail",
        site.pour(on=FIRST + timedelta(days=1), mix=site.add_mix("40WP", 40)): "unsampled",
        site.pour(on=LAST): "fail",
        site.pour(on=LAST, started_at=at(LAST, 13), ended_at=at(LAST, 15)): "unsampled",
        site.pour(on=LAST + timedelta(days=1)): "unsampled",
    }
    assert {pour: verdict_of(pour) for pour in expected} == expected
    assert {pour: standings(list(expected))[pour.pk].verdict for pour in expected} == expected
    affected = {sample.pour for sample in failing} | {pour for pour, verdict in expected.items() if verdict == "fail"}
    assert set(pours_within(site.series(), list(failed_groups()))) == affected


@pytest.mark.parametrize(("ended", "verdict"), [(11, "pass"), (14, "fail")])
def test_a_pour_with_a_passing_sample_fails_if_placing_ran_on_into_the_group(site, failing, ended, verdict):
    sample = site.sample(70, 70, on=FIRST, taken_at=time(9), started_at=at(FIRST, 8), ended_at=at(FIRST, ended))
    assert (sample.verdict, verdict_of(sample.pour)) == ("pass", verdict)


def test_the_working_gives_numbers_and_clause(site):
    samples = site.results(50, 51, 50.2, 52, mix=site.add_mix("45D", 45))
    assert [line.text for line in working(samples[1])] == [
        "Mean of S1–S4 is 50.8, under 52 (C45 + 7, C1, Table 10.2).",
        "Result of S2 is 51.0, at least 43 (C45 − 2, Table 10.2).",
    ]


def test_a_narrow_failure_is_not_rounded_into_a_pass(site):
    site.results(47, 47, 47)
    assert working(site.sample(47, 46.9))[0].text.startswith("Mean of S1–S4 is 46.99, under 47")


def test_a_pair_crushed_off_its_day_counts_and_says_so(site):
    sample = site.sample()
    for cube in site.cubes(sample):
        site.crush(cube, 30, tested_on=sample.cast_on + timedelta(days=35))
    sample.refresh_from_db()
    assert sample.verdict == "fail"
    assert "Crushed at 35 days, outside 27 to 29" in " ".join(line.text for line in working(sample))
