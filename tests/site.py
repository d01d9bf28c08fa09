"""A small site for tests, built through the real actions."""

from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property
from itertools import count

from django.test import Client
from django.urls import reverse

from cubes.actions import mixes, pours, results
from cubes.models import Cube, Mix, Pour, Series
from qcsite.core.acting import THE_APP
from qcsite.core.actions import people
from qcsite.core.models import Role

PASSWORD = "slump-cone-rod-25"
FIRST_DAY = date(2025, 1, 6)


class Site:
    def __init__(self, code="T1", **settings):
        self.project = people.add_project(THE_APP, code=code, name=f"Test tower {code}", **settings)
        self._numbers = count(1)
        self._days = count()

    def person(self, name, role, **details):
        username = f"{name}-{self.project.pk}"
        user = people.add_person(THE_APP, PASSWORD, username=username, name=name.replace("-", " ").title(), **details)
        people.set_role(THE_APP, self.project, user, role)
        return user

    viewer = cached_property(lambda self: self.person("viewer", Role.VIEWER))
    technician = cached_property(lambda self: self.person("technician", Role.TECHNICIAN))
    engineer = cached_property(lambda self: self.person("engineer", Role.ENGINEER))
    qa = cached_property(lambda self: self.person("qa", Role.QA))
    second_qa = cached_property(lambda self: self.person("second-qa", Role.QA))
    outsider = cached_property(lambda self: Site(f"{self.project.code}-OTHER").qa)
    administrator = cached_property(lambda self: self.person("administrator", None, is_administrator=True))

    @cached_property
    def mix(self):
        """C40, 100 mm cubes: each result at least 38, and a mean of 47 under C1."""
        return self.add_mix("40D", 40)

    def add_mix(self, code, grade, **details):
        return mixes.add_mix(self.qa, self.project, code=code, grade=grade, **{"binder": Mix.Binder.PORTLAND} | details)

    def series(self, mix=None):
        return Series.objects.of_mix(mix or self.mix).get()

    def pour(self, samples=(), mix=None, on=None, **details):
        """Each pour is a day after the last, unless `on` says otherwise."""
        on = on or FIRST_DAY + timedelta(days=next(self._days))
        details = {"location": "3/F slab", "element_type": Pour.Element.SLAB} | details
        return pours.log_pour(self.engineer, mix or self.mix, on, samples, **details)

    def new_sample(self, number=None, extra=(), **details):
        number = number or f"S{next(self._numbers)}"
        return pours.NewSample(number, [pours.NewCube(f"{number}A"), pours.NewCube(f"{number}B"), *extra], **details)

    def sample(self, *strengths, number=None, taken_at=None, **pour):
        """A pour with one sample. Give no strength, one cube's, or both."""
        sample = self.pour([self.new_sample(number, taken_at=taken_at)], **pour).samples.get()
        for cube, strength in zip(self.cubes(sample), strengths, strict=False):
            self.crush(cube, strength)
        sample.refresh_from_db()
        return sample

    def results(self, *values, **pour):
        """A sample a day, with both cubes at each value. They come back with their final verdicts."""
        samples = [self.sample(value, value, **pour) for value in values]
        for sample in samples:
            sample.refresh_from_db()
        return samples

    def cubes(self, sample):
        return list(sample.cubes.filter(purpose=Cube.Purpose.COMPLIANCE).order_by("pk"))

    def crush(self, cube, strength, by=None, **details):
        details = {"tested_on": cube.due_on} | details
        return results.record_result(by or self.technician, cube, strength=Decimal(str(strength)), **details)

    def url(self, name, *args):
        return reverse(name, args=[self.project.pk, *(getattr(arg, "pk", arg) for arg in args)])

    def client(self, user):
        client = Client()
        client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
        return client
