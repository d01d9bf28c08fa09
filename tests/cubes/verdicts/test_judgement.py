"""The stored verdicts, kept up a tail at a time, equal a judgement of the whole series."""

import random
from datetime import timedelta
from decimal import Decimal

import pytest

from cubes.actions import mixes
from cubes.actions.verdicts import refresh
from cubes.models import Cube, Pour, Sample, Series
from cubes.verdicts.judgement import judge_stored
from qcsite.core.acting import THE_APP, acting
from qcsite.core.models import Role
from tests.cubes.cases.steps import seconded
from tests.site import FIRST_DAY


def assert_stored_equals_fresh(project):
    for series in Series.objects.current(project):
        fresh = judge_stored(series)
        assert fresh.differing == []
        assert fresh.summary == {name: getattr(series, name) for name in fresh.summary}


def lay_samples(site, chance, count):
    pour = Pour.objects.create(project=site.project, mix=site.mix, cast_on=FIRST_DAY)
    days = [FIRST_DAY + timedelta(days=n * 2 // 3) for n in range(count)]
    samples = Sample.objects.bulk_create(
        Sample(project=site.project, pour=pour, number=f"S{n}", cast_on=day, cube_size=100)
        for n, day in enumerate(days)
    )
    results = [Decimal(round(52 + chance.gauss(0, (4, 6, 11)[n // 50 % 3]))) for n in range(count)]
    Cube.objects.bulk_create(
        Cube(project=site.project, sample=sample, mark=f"{sample}{letter}", purpose="compliance", age=28,
             due_on=sample.cast_on, status="tested", strength=result)
        for sample, result in zip(samples, results, strict=True)
        for letter in "AB"
    )  # fmt: skip
    with acting(THE_APP, site.project, Role.QA) as act:
        refresh(act, Sample.objects.all())
    return samples


@pytest.mark.parametrize("sets", ["rolling", "blocks"])
def test_any_change_anywhere_leaves_a_fresh_judgement(site, sets):
    chance = random.Random(sets)
    mixes.change_settings(site.qa, site.project, sets=sets)
    samples = lay_samples(site, chance, 200)
    assert site.series().changes
    assert site.series().stopped_by
    for _ in range(25):
        sample = Sample.objects.filter(pk=chance.choice(samples).pk)
        cubes = Cube.objects.filter(sample__in=sample)
        change = chance.randrange(5)
        if change == 0:
            cubes.update(status="tested", strength=chance.randrange(30, 80))
        elif change == 1:
            cubes.filter(mark__endswith="A").update(strength=chance.randrange(30, 80))
        elif change == 2:
            cubes.update(status="void")
        elif change == 3:
            sample.update(cast_on=chance.choice(samples).cast_on)
        else:
            sample.update(withdrawn=True)
        with acting(THE_APP, site.project, Role.QA) as act:
            refresh(act, sample)
        assert_stored_equals_fresh(site.project)


def test_a_late_result_fails_its_neighbours(site):
    early = site.results(47, 47)
    late = site.sample()
    later = site.results(47, 60, 60)
    assert {sample.verdict for sample in Sample.objects.exclude(pk=late.pk)} == {"pass"}
    for cube in site.cubes(late):
        site.crush(cube, "46.9")
    assert set(Sample.objects.filter(verdict="fail")) == {*early, late, later[0]}


def test_pooling_and_parting_mixes_judges_again(site):
    site.results(46, 46)
    site.results(60, 60, mix=site.add_mix("40WP", 40))
    assert Sample.objects.filter(verdict="fail").count() == 2
    mixes.change_settings(site.qa, site.project, "As the contract asks", series_by="grade")
    seconded(site)
    assert set(Sample.objects.values_list("verdict", "series__mix")) == {("pass", None)}
    mixes.change_settings(site.qa, site.project, "Back again", series_by="mix")
    assert Sample.objects.filter(verdict="fail").count() == 2
    assert_stored_equals_fresh(site.project)
