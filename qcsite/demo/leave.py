"""A pour that a case doubts: its props are held, and its soffit has the RSE's leave."""

from decimal import Decimal

from cubes.cases.doubts import doubts_on
from maturity.actions.elements import Plan, add_element
from maturity.actions.leaves import record_leave
from maturity.rules.stages import Stage
from qcsite.core import clock
from qcsite.demo.tower import Tower

TURN = 85


def add(tower: Tower) -> None:
    flat = tower.project.pours.filter(element_type__in=("slab", "beam", "stair"), elements=None, ended_at__isnull=False)
    pour = flat.filter(pk__in=doubts_on(flat)).latest("cast_on", "pk")
    with clock.held_at(tower.now):
        soffit, _props = (
            add_element(tower.people["engineer"], pour, Plan(stage, name, Decimal(8), stated_period_h=Decimal(hours)))
            for stage, name, hours in ((Stage.SLAB_SOFFIT, "Slab soffit", 168), (Stage.SLAB_PROPS, "Slab props", 336))
        )
        letter = {"rse": tower.project.rse or "Demo RSE", "reference": "RSE/L/041", "conditions": "Leave all props in."}
        record_leave(tower.people["qa"], soffit, given_on=clock.today(), file=None, **letter)
