from datetime import timedelta

from maturity.actions import rebound, rebound_members
from maturity.actions.apparatus import add_apparatus
from tests.core.security.roles import ENGINEER, TECHNICIAN, VIEWER

ROUTES = {
    (VIEWER, VIEWER): "rebound rebound-pour rebound-form rebound-test",
    (TECHNICIAN, TECHNICIAN): "rebound-add rebound-correct rebound-void anvil-check",
    (ENGINEER, ENGINEER): "rebound-members rebound-draw anvil-void hammer-add",
}
_OF_A_POUR = ("rebound-pour", "rebound-form", "rebound-add", "rebound-members")
OTHER_RECORDS = {
    **{name: {"pour": "rebound pour"} for name in _OF_A_POUR},
    **{f"rebound-{name}": {"test": "rebound test"} for name in ("test", "correct", "void")},
    "rebound-draw": {"group": "member group"},
    "anvil-void": {"check": "anvil check"},
}


def add(site):
    today, by = site.now.date(), site.engineer
    named = {name: site.text(f"hammer {name}") for name in ("name", "serial_number", "certificate")}
    days = {"calibrated_on": today - timedelta(days=30), "calibration_due": today + timedelta(days=300)}
    scale = {"conversion": [(20, 10), (50, 60)], "anvil_low": 78, "anvil_high": 82}
    hammer = add_apparatus(by, site.project, kind="hammer", **named, **days, **scale)
    pour = site.pour(mix=site.add_mix(site.text("60D"), 60), on=today - timedelta(days=8), element_type="column")
    mark = site.text("")[:30]
    group = rebound_members.set_members(by, pour, "on_transfer", marks=[mark, "C2", "C3"], kickers=True)
    rebound_members.draw_members(by, group)
    words = {name: site.text(name) for name in ("witness", "remarks", "size_measured")}
    site.records |= {
        "rebound pour": pour,
        "member group": group,
        "anvil check": rebound.check_on_anvil(by, hammer, 80),
        "rebound test": rebound.record_test(by, pour, mark, hammer, [25] * 9, site.text("tester"), **words),
    }
