from datetime import date

from cubes.actions.dispatches import send_cubes
from cubes.actions.laboratories import add_laboratory
from tests.core.security.roles import QA, TECHNICIAN, VIEWER

ROUTES = {
    (VIEWER, VIEWER): "laboratories dispatches dispatch-log dispatch dispatch-pdf",
    (TECHNICIAN, TECHNICIAN): "dispatch-add dispatch-take-off",
    (QA, QA): "laboratory-add laboratory-change",
}


def add(site):
    named = {name: site.text(name) for name in ("accreditation", "contact")}
    laboratory = add_laboratory(
        site.qa, site.project, name=site.text("laboratory"), accredited_from=date(2020, 1, 1), tests_cubes=True, **named
    )
    dispatch = send_cubes(site.technician, laboratory, [site.records["awaited cube"]], remarks=site.text("remarks"))
    site.records |= {"laboratory": laboratory, "dispatch": dispatch}
