"""A load of the wrong grade yesterday, a pour under way, and tomorrow's plan."""

from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from cubes.actions.deliveries import record_delivery, sample_from
from cubes.actions.mixes import change_mix, change_settings
from cubes.actions.plans import plan_pour, plan_together, reserve_labels, start_plan
from cubes.building.suggestions import Places
from cubes.models import Pour
from cubes.models.plans import PourPlan
from qcsite.core import clock
from qcsite.demo.tower import Tower

TURN = 70

_MINUTE = timedelta(minutes=1)
_BETWEEN_TRUCKS = 25 * _MINUTE


def add(tower: Tower) -> None:
    with clock.held_at(tower.at(2, 17)):
        _set_limits(tower)
        columns = _part(tower, "39/F core walls, zone A", "60D", Pour.Element.SHEAR_WALL, 14)
        yesterday = plan_pour(tower.people["engineer"], planned_on=tower.at(1).date(), **columns)
    slab_mix = {"mix": tower.mixes["45D"], "reason": "The slab's truck was pumped before its ticket was read."}
    _pour(tower, yesterday, tower.at(1, 15), [{"sample": True}, slab_mix])

    started = tower.now.replace(second=0, microsecond=0) - 3 * _BETWEEN_TRUCKS + 10 * _MINUTE
    below = tower.project.pours.filter(location="38/F slab and beams, zone B", sensors__isnull=False).last()
    with clock.held_at(started - timedelta(hours=16)):
        slab = _part(tower, "39/F slab and beams, zone B", "45D", Pour.Element.SLAB, 70)
        today = plan_pour(tower.people["engineer"], planned_on=started.date(), repeats=below, **slab)
        reserve_labels(tower.people["technician"], today)
    _pour(tower, today, started, [{"sample": True}, {"slump": 215, "rejected": True}, {"ended_at": None}])

    parts = [
        _part(tower, "40/F columns, zone A", "60D", Pour.Element.COLUMN, 28),
        _part(tower, "40/F slab and beams, zone A", "45D", Pour.Element.SLAB, 48),
    ]
    plan_together(tower.people["engineer"], tower.project, tower.at(-1).date(), parts)


def _set_limits(tower: Tower) -> None:
    qa, why = tower.people["qa"], "From the specification."
    change_settings(qa, tower.project, why, discharge_minutes=150)
    change_mix(qa, tower.mixes["45D"], why, target_slump=150, slump_tolerance=35)
    change_mix(qa, tower.mixes["60D"], why, target_slump=150, slump_tolerance=35, other_ages=[56])


def _part(tower: Tower, location: str, code: str, element: Pour.Element, volume: int) -> dict[str, Any]:
    place = Places(tower.project).suggest(location)
    details = {"mix": tower.mixes[code], "location": location, "element_type": element, "volume": Decimal(volume)}
    return details | {"floor": place.floor, "zone": place.zone}


def _pour(tower: Tower, plan: PourPlan, started: datetime, trucks: list[dict[str, Any]]) -> None:
    technician = tower.people["technician"]
    with clock.held_at(started):
        pour = start_plan(technician, plan)
    for n, own in enumerate(trucks):
        arrived = started + n * _BETWEEN_TRUCKS
        details: dict[str, Any] = {
            "truck": f"DM {2041 + 17 * n}",
            "slump": 140 + 5 * n,
            "temperature": Decimal(26 + n % 2),
        }
        details["batched_at"] = arrived - 35 * _MINUTE
        if not own.get("rejected"):
            details |= {"began_at": arrived + 5 * _MINUTE, "ended_at": arrived + 15 * _MINUTE}
        sampled = own.pop("sample", False)
        with clock.held_at(arrived + 15 * _MINUTE):
            ticket = f"DN{started:%m%d}{plan.pk}{n + 1}"
            truck = record_delivery(technician, pour, ticket, Decimal(7), arrived, **details | own)
            if sampled:
                sample_from(technician, truck)
