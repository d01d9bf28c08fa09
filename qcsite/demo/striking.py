"""Formwork by all three routes, with one slab ready for a permit and one that has a day or more to go."""

import math
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from cubes.actions.pours import NewCube, NewSample, add_cubes, log_pour, usual_set
from cubes.actions.results import correct_result, record_result
from cubes.models import Cube, Pour
from maturity.actions.apparatus import add_apparatus
from maturity.actions.elements import Plan, add_element, record_striking
from maturity.actions.permits import approve_permit, request_permit
from maturity.actions.readings import take
from maturity.actions.sensors import add_sensor
from maturity.models.apparatus import Apparatus
from maturity.models.elements import Element, Permit
from maturity.models.readings import Batch
from maturity.models.sensors import Sensor
from maturity.rules.history import LATEST_H
from maturity.rules.routes import Route
from maturity.rules.stages import Stage
from maturity.sensors.comparison import compare
from qcsite.core import clock
from qcsite.core.acting import Agent, acting
from qcsite.core.models import Role
from qcsite.core.models.audit import Source
from qcsite.demo.tower import Tower

TURN = 30

HOUR = timedelta(hours=1)
GATEWAY = Agent("demo gateway", Source.API)
GATEWAY_NAME = "Demo gateway"
# Each sensor's name, and the most that hydration warms it above the air.
PROBES = {"Mid-span": 19, "Slab edge": 11, "Air": 0}


def add(tower: Tower) -> None:
    probes = _register_probes(tower)
    _slab_struck_by_maturity(tower, probes[6:])
    _columns_struck_by_period(tower)
    _stairs_awaiting_approval(tower)

    ready = _new_slab(tower, "38/F slab and beams, zone B", tower.now - 58 * HOUR)
    _element(tower, ready, Plan(Stage.SLAB_SOFFIT, "Slab soffit", stress=Decimal(8)))
    _element(tower, ready, Plan(Stage.SLAB_PROPS, "Slab props", stress=Decimal(17), stated_period_h=Decimal(288)))
    _follow(tower, ready, probes[:3], tower.now)

    young = _new_slab(tower, "39/F slab and beams, zone A", tower.now - 22 * HOUR)
    _element(tower, young, Plan(Stage.SLAB_SOFFIT, "Slab soffit", stress=Decimal(11)))
    _follow(tower, young, probes[3:6], tower.now)


def _register_probes(tower: Tower) -> list[Apparatus]:
    day = tower.at(60).date()
    details: dict[str, Any] = {
        "name": "Demo wireless probe",
        "calibrated_on": day,
        "calibration_due": day + timedelta(days=365),
    }
    with clock.held_at(tower.at(58)):
        return [
            add_apparatus(
                tower.people["engineer"], tower.project, serial_number=f"DP-{n}", certificate=f"CAL-{n}", **details
            )
            for n in range(101, 110)
        ]


def _slab_struck_by_maturity(tower: Tower, probes: list[Apparatus]) -> None:
    pour = _recent_pour(tower, "45D", 8)
    soffit = _element(tower, pour, Plan(Stage.SLAB_SOFFIT, "Slab soffit", stress=Decimal(8)))
    _follow(tower, pour, probes, tower.at(6, 14))
    _strike(tower, _request(tower, soffit, Route.MATURITY, tower.at(6, 14, 10)))


def _columns_struck_by_period(tower: Tower) -> None:
    sides = _element(tower, _recent_pour(tower, "60D", 3), Plan(Stage.VERTICAL, "Column and wall forms"))
    _strike(tower, _request(tower, sides, Route.PERIOD, tower.at(2, 8)))


def _stairs_awaiting_approval(tower: Tower) -> None:
    """The mix has ggbs and no approved calibration, so the engineer had cubes cured beside it."""
    pour, technician = _recent_pour(tower, "35D", 4), tower.people["technician"]
    soffit = _element(tower, pour, Plan(Stage.SLAB_SOFFIT, "Stair soffit", stress=Decimal(6)))
    with clock.held_at(tower.at(4, 14, 30)):
        pair = add_cubes(technician, pour.samples.get(), [NewCube("", Cube.Purpose.STRIKING, 3)] * 2)
    with clock.held_at(crushed := tower.at(1, 15)):
        for cube, strength in zip(pair, ("6.4", "17.2"), strict=True):
            record_result(
                technician, cube, strength=Decimal(strength), tested_on=crushed.date(), tested_time=crushed.time()
            )
    with clock.held_at(tower.at(1, 15, 30)):  # So its approver has a change to read.
        correct_result(technician, pair[0], "The first digit was left out.", strength=Decimal("16.4"))
    _request(tower, soffit, Route.CUBES, tower.at(1, 16))


def _recent_pour(tower: Tower, code: str, days_ago: int) -> Pour:
    return tower.mixes[code].pours.filter(cast_on=tower.at(days_ago).date()).earliest("pk")


def _new_slab(tower: Tower, location: str, ended: datetime) -> Pour:
    ended = ended.replace(minute=0, second=0, microsecond=0)
    started, mix = ended - 2 * HOUR, tower.mixes["45D"]
    with clock.held_at(ended):
        return log_pour(
            tower.people["engineer"],
            mix,
            started.date(),
            [NewSample("", usual_set(mix), started.time(), slump=140)],
            started_at=started,
            ended_at=ended,
            location=location,
            element_type=Pour.Element.SLAB,
            volume=Decimal(24),
            batches=4,
        )


def _element(tower: Tower, pour: Pour, plan: Plan) -> Element:
    assert pour.ended_at
    with clock.held_at(pour.ended_at + 2 * HOUR):
        return add_element(tower.people["engineer"], pour, plan)


def _follow(tower: Tower, pour: Pour, probes: list[Apparatus], until: datetime) -> None:
    engineer, cast = tower.people["engineer"], pour.ended_at
    assert cast
    with clock.held_at(cast + HOUR):
        sensors = [
            add_sensor(engineer, pour, name, ambient=not heat, apparatus=probe)
            for (name, heat), probe in zip(PROBES.items(), probes, strict=True)
        ]
    with clock.held_at(until):
        _send(pour, sensors)


def feed_sensors() -> None:
    """Plays the gateway while the demo is served, for its own sensors under formwork that is still standing."""
    fed = Sensor.objects.filter(name__in=PROBES, parts__batch__name=GATEWAY_NAME, parts__batch__added_by=None)
    for pour in Pour.objects.filter(pk__in=Element.objects.curing().values("pour"), ended_at__isnull=False):
        if sensors := list(fed.filter(pour=pour).distinct()):
            _send(pour, sensors)


def _send(pour: Pour, sensors: list[Sensor]) -> None:
    """A reading for each quarter of an hour since the sensor's last."""
    cast = pour.ended_at
    assert cast
    with acting(GATEWAY, pour.project, Role.ENGINEER) as act:
        times = [cast + quarter * HOUR / 4 for quarter in range(int(4 * min((act.at - cast) / HOUR, LATEST_H)) + 1)]
        comparisons = {}
        for sensor in sensors:
            due = [at for at in times if not sensor.last_reading_at or at > sensor.last_reading_at]
            log = {int(at.timestamp()): _celsius(at, (at - cast) / HOUR, PROBES[sensor.name]) for at in due}
            comparisons[sensor] = compare(sensor, log)
        take(act, comparisons, Batch.Origin.GATEWAY, name=GATEWAY_NAME)


def _celsius(at: datetime, age_h: float, heat: float) -> float:
    local = at.astimezone(clock.HONG_KONG)
    day_swing = math.cos((local.hour + local.minute / 60 - 15) * math.pi / 12)
    hydration = math.pow(age_h / 18, 1.5) * math.exp(1.5 * (1 - age_h / 18))
    return round(26 + (1.2 if heat else 3.5) * day_swing + heat * hydration, 1)


def _request(tower: Tower, element: Element, route: Route, at: datetime) -> Permit:
    in_flexure = Stage(element.stage).in_flexure
    with clock.held_at(at):
        return request_permit(tower.people["engineer"], element, route, deflection=in_flexure, protection=in_flexure)


def _strike(tower: Tower, permit: Permit) -> None:
    with clock.held_at(permit.requested_at + HOUR / 2):
        approve_permit(tower.people["qa"], permit)
    with clock.held_at(permit.requested_at + 2 * HOUR):
        record_striking(tower.people["engineer"], permit.element, permit.requested_at + HOUR)
