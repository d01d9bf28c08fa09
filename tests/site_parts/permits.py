from decimal import Decimal

from cubes.actions.cases import report_suspect
from maturity.actions.elements import Plan, add_element
from maturity.actions.leaves import record_leave
from maturity.rules.stages import Stage
from qcsite.core import clock
from tests.core.security.roles import ENGINEER, QA, VIEWER

ROUTES = {(QA, QA): "leave-add", (ENGINEER, ENGINEER): "leave-withdraw", (VIEWER, VIEWER): "permit-pdf"}


def add(site):
    pour = site.pour(location=site.text("doubted slab"))
    props = add_element(site.engineer, pour, Plan(Stage.SLAB_PROPS, site.text("props"), Decimal(5)))
    report_suspect(site.engineer, site.project, site.text("honeycombing"), [pour])
    letter = {name: site.text(name) for name in ("rse", "reference", "conditions")}
    site.records["leave"] = record_leave(site.qa, props, given_on=clock.today(), **letter)
