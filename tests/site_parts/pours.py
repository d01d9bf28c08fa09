from decimal import Decimal

from cubes.actions import deliveries, plans
from qcsite.core import clock
from tests.core.security.roles import TECHNICIAN, VIEWER

ROUTES = {
    (VIEWER, VIEWER): "gate plan pour-record deliveries delivery-list delivery delivery-photo",
    (TECHNICIAN, TECHNICIAN): """
        pour-add pour-preview pour-repeat plan-add plan-preview plan-change plan-cancel plan-start
        pour-gate gate-save delivery-change delivery-withdraw delivery-photo-add
    """,
    (None, TECHNICIAN): "plan-labels delivery-sample",
}
OTHER_RECORDS = {name: {"pour": "pour with trucks"} for name in ("pour-gate", "gate-save", "pour-record")}


def add(site):
    by, today = site.technician, clock.today()
    details = {"element_type": "slab", "volume": Decimal(20), "reference": site.text("P")}
    parts = [{"mix": site.mix, "location": site.text(name), **details} for name in ("walls", "deck")]
    started, waiting = plans.plan_together(by, site.project, today, parts)
    plans.reserve_labels(by, waiting)
    pour = plans.start_plan(by, started)
    load = {"truck": site.text("")[:30], "mix": None, "mix_code": site.text("50X"), "grade": 50}
    truck = deliveries.record_delivery(
        by, pour, site.text("ticket"), Decimal(7), clock.now(), reason=site.text("why"), **load
    )
    deliveries.attach_photo(by, truck, site.text("photo"), b"\xff\xd8\xff")
    site.records |= {"plan": waiting, "delivery": truck, "pour with trucks": pour}
