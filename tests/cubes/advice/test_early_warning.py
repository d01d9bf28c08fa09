from datetime import timedelta

import pytest

from cubes.actions import mixes, pour_changes
from cubes.actions.pours import NewCube
from cubes.actions.verdicts import judged_together
from cubes.models import Cube, Sample
from qcsite.core.acting import THE_APP, acting
from qcsite.core.models import Notice, Role
from tests.site import FIRST_DAY


def sample_with(site, early, result=None, age=7, **pour):
    sample = site.pour([site.new_sample(extra=[NewCube("", Cube.Purpose.EARLY, age)])], **pour).samples.get()
    site.crush(sample.cubes.get(purpose="early"), early)
    for cube in site.cubes(sample) if result else ():
        site.crush(cube, result)
    return sample


def page(site, name, *args):
    return site.client(site.viewer).get(site.url(name, *args)).text


@pytest.mark.parametrize(("binder", "level"), [("portland", 26), ("unstated", 26), ("pfa", 22), ("ggbs", 22)])
def test_the_7_day_alert_is_under_its_level_and_not_on_it(site, binder, level):
    mix = site.add_mix("M", 40, binder=binder)
    sample_with(site, level, mix=mix)
    sample_with(site, 5, age=3, mix=mix)
    assert "7-day alert" not in page(site, "home")
    low = sample_with(site, f"{level - 1}.99", mix=mix)
    for text in (page(site, "home"), page(site, "pour", low.pour), page(site, "series", site.series(mix))):
        assert f"The 7-day strength of S3 is {level - 1}.99, under {level} (" in text
    assert set(Sample.objects.values_list("verdict", flat=True)) == {"pending"}


def test_an_alert_follows_its_mix_and_its_pour_and_is_told_once(site, day_28):
    low = sample_with(site, 24, on=day_28 - timedelta(days=7))
    site.sample(50, 50)
    assert Notice.objects.filter(user=site.qa, key__startswith="early-warning").count() == 1
    mixes.change_mix(site.qa, site.mix, "It has pfa", binder="pfa")
    assert "7-day alert" not in page(site, "home")
    pour_changes.change_pour(site.engineer, low.pour, "Wrong mix", mix=site.add_mix("50D", 50))
    assert "under 32.5 (65% of C50" in page(site, "home")
    pour_changes.withdraw_pour(site.engineer, low.pour, "Logged twice")
    assert "7-day alert" not in page(site, "home")


def test_a_likely_failure_is_foretold_and_judges_nothing(site):
    assert site.mix
    with acting(THE_APP, site.project, Role.QA) as act, judged_together(act):
        for result in (46.8, 50.4, *[48.6] * 17):  # Ratios of 1.3, 1.4 and 1.35.
            sample_with(site, 36, result)
    weak = sample_with(site, 28, on=FIRST_DAY + timedelta(days=30))
    assert "This series has 19." in page(site, "series", site.series())
    sample_with(site, 36, 48.6)
    for text in (page(site, "home"), page(site, "pour", weak.pour), page(site, "series", site.series())):
        assert "The result of S20 is predicted at 37.8 (36.4 to 39.2), under 38." in text
        assert "The mean of S18–S20 is predicted at 45.9, under 47." in text
    weak.refresh_from_db()
    assert (weak.verdict, weak.result, site.series().counted, site.series().failed) == ("pending", None, 20, 0)


def test_headroom_names_the_next_sample(site):
    site.results(60, 48, 46.5, 47)
    assert "The next result must be at least 46.5 MPa." in page(site, "series", site.series())
    site.sample()
    assert "The next result, of S5, must be at least 46.5 MPa." in page(site, "series", site.series())
