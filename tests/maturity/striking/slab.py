"""A slab for tests. By S = 10 ln(M / 200), 12 MPa corrected needs 200 e^1.5 = 896.3 °C·h: 30 h at 30 °C."""

from datetime import datetime, timedelta
from decimal import Decimal

from cubes.actions.pours import NewCube, add_cubes
from cubes.models import Cube
from maturity.actions.apparatus import add_apparatus
from maturity.actions.elements import Plan, add_element
from maturity.actions.permits import approve_permit, request_permit
from maturity.actions.readings import add_readings
from maturity.actions.sensors import add_sensor
from maturity.rules.routes import Route
from maturity.rules.stages import Stage
from maturity.striking.states import state_of
from qcsite.core import clock
from qcsite.core.models import Notice
from qcsite.core.words import say
from tests.maturity.calibrating import approved

CAST = datetime(2025, 3, 1, 14, tzinfo=clock.HONG_KONG)


def at(hours):
    return CAST + timedelta(hours=hours)


def aged(hours):
    return clock.held_at(at(hours))


def told(user):
    return " ".join(say(notice.text) for notice in Notice.objects.filter(user=user))


class Slab:
    def __init__(self, site, plan=None, mix=None, **pour):
        self.site = site
        with aged(0):
            mix = mix or site.mix
            self.calibration = mix.calibrations.first() or approved(site, mix)
            self.pour = site.pour([site.new_sample()], mix=mix, on=CAST.date(), **{"ended_at": CAST} | pour)
            self.element = add_element(site.engineer, self.pour, plan or Plan(Stage.SLAB_SOFFIT, "Soffit", Decimal(6)))

    def sensor(self, name="T1", celsius=None, until=40, due=None, **details):
        with aged(0):
            dates = {"calibrated_on": at(-4000).date(), "calibration_due": due or at(4000).date()}
            probe = {"name": "Probe", "serial_number": f"{self.pour.pk}-{name}", "certificate": "C1"}
            apparatus = add_apparatus(self.site.engineer, self.site.project, **probe, **dates)
            sensor = add_sensor(self.site.engineer, self.pour, name, **{"apparatus": apparatus} | details)
        if celsius is not None:
            self.log(sensor, celsius, until)
        return sensor

    def log(self, sensor, celsius, until, start=0, reason="", now=None):
        readings = [(at(half / 2), celsius) for half in range(int(2 * start), int(2 * until) + 1)]
        with aged(now or until):
            return add_readings(self.site.engineer, sensor, readings, reason)

    def crush(self, hours, *strengths):
        with aged(hours):
            made = [NewCube("", Cube.Purpose.STRIKING, 2)] * len(strengths)
            cubes = add_cubes(self.site.technician, self.pour.samples.get(), made)
            for cube, strength in zip(cubes, strengths, strict=True):
                self.site.crush(cube, strength, tested_on=at(hours).date(), tested_time=at(hours).time())
        return cubes

    def state(self, hours):
        return state_of(self.element, at(hours))

    def why(self, hours, route=Route.MATURITY):
        answer = self.state(hours).answer(route)
        assert answer.since is None
        return " ".join(map(say, answer.reasons))

    def request(self, hours=40, route=Route.MATURITY, by=None):
        with aged(hours):
            return request_permit(by or self.site.engineer, self.element, route, deflection=True, protection=True)

    def permit(self, hours=40, route=Route.MATURITY):
        with aged(hours):
            return approve_permit(self.site.qa, self.request(hours, route))
