from cubes.actions.approvals import add_approval, add_condition, assign_pours
from cubes.building.places import floors_of
from tests.core.security.roles import QA, VIEWER
from tests.site import FIRST_DAY

TURN = 80

ROUTES = {
    (VIEWER, VIEWER): "approvals half-yearly submission-pdf submission-hub",
    (VIEWER, QA): "approval-pours",
    (QA, QA): """
        approval-add approval-edit approval-withdraw condition-add condition-edit condition-remove submission-lodge
    """,
}


def add(site):
    named = {name: site.text(name) for name in ("name", "reference", "appendix", "wording")}
    floors = [(floor, None) for floor in floors_of(site.project)[:1]]
    approval = add_approval(site.qa, site.project, floors, approved_on=FIRST_DAY, days_allowed=30, **named)
    assign_pours(site.qa, site.project, [site.records["sample"].pour], approval)
    condition = add_condition(site.qa, approval, **{name: site.text(name) for name in ("text", "letter", "remarks")})
    site.records |= {"approval": approval, "condition": condition}
