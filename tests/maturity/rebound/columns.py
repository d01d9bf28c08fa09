"""C60 columns, with an alert level of 39. The hammer's table is 2 MPa a number, and gives 39 at 34.5."""

from datetime import date, datetime, time, timedelta

from maturity.actions.apparatus import add_apparatus
from maturity.actions.rebound import record_test
from maturity.actions.rebound_members import set_members
from maturity.rebound.coverage import storey_of
from qcsite.core import clock

MONDAY = date(2025, 3, 3)


def on_day(day, cast=MONDAY):
    return clock.held_at(datetime.combine(cast + timedelta(days=day), time(15), clock.HONG_KONG))


def add_hammer(site, cast=MONDAY, **details):
    details = {"conversion": [(25, 20), (55, 80)], "anvil_low": 78, "anvil_high": 82, "serial_number": "H1"} | details
    dates = {"calibrated_on": cast - timedelta(days=100), "calibration_due": cast + timedelta(days=200)}
    return add_apparatus(site.engineer, site.project, kind="hammer", name="Type N", certificate="C1", **dates | details)


class Columns:
    def __init__(self, site, marks="C1-C4", kind="on_transfer", cast=MONDAY, kickers=False, **pour):
        self.site, self.cast = site, cast
        mix = pour.pop("mix", None) or site.project.mixes.filter(grade=60).first() or site.add_mix("60D", 60)
        self.hammer = site.project.apparatus.filter(kind="hammer").first() or add_hammer(site, cast)
        with on_day(0, cast):
            self.pour = site.pour(mix=mix, on=cast, **{"location": "5/F columns", "element_type": "column"} | pour)
            self.group = set_members(site.engineer, self.pour, kind, marks=marks, kickers=kickers)

    def test(self, mark="C1", number=45, day=7, **details):
        readings = number if isinstance(number, list) else [number] * 9
        hammer = details.pop("hammer", self.hammer)
        with on_day(day, self.cast):
            return record_test(self.site.technician, self.pour, mark, hammer, readings, "Site TCP", **details)

    def storey(self, day=7):
        with on_day(day, self.cast):
            return storey_of(self.pour)
