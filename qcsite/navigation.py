"""The menu: an entry for each job, whose pages are tabs. A role's own jobs come first, and the rest fold away."""

from functools import lru_cache
from typing import Any, NamedTuple

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from qcsite.core.forms import Text
from qcsite.core.models import Role

VIEWER, TECHNICIAN, ENGINEER, QA = Role


class Link(NamedTuple):
    label: Text
    route: str
    role: Role = Role.VIEWER


class Job(NamedTuple):
    label: Text
    links: list[Link]
    used_by: tuple[Role, ...] = tuple(Role)


class Shown(NamedTuple):
    label: Text
    url: str
    current: bool


JOBS = [
    Job(_("Today"), [Link(_("Today"), "home")]),
    Job(_("Gate and plans"), [Link(_("Gate and plans"), "gate")], (TECHNICIAN, ENGINEER)),
    Job(_("Pours"), [Link(_("Pours"), "pours"), Link(_("Deliveries"), "deliveries"), Link(_("Sampling"), "sampling")]),
    Job(
        _("Building"),
        [
            Link(_("Building"), "building"),
            Link(_("Floors and grades"), "blocks"),
            Link(_("Place pours"), "places", ENGINEER),
        ],
        (VIEWER, ENGINEER, QA),
    ),
    Job(
        _("Cubes due"),
        [
            Link(_("Cubes due"), "due"),
            Link(_("At the laboratory"), "dispatches"),
            Link(_("Dispatches"), "dispatch-log"),
        ],
        (TECHNICIAN,),
    ),
    Job(
        _("Results"),
        [
            Link(_("Enter results"), "grid", TECHNICIAN),
            Link(_("Import"), "imports"),
            Link(_("Laboratory certificates"), "lab-certificates"),
        ],
        (TECHNICIAN, QA),
    ),
    Job(
        _("Register"),
        [Link(_("Register"), "register"), Link(_("Series"), "series-list"), Link(_("Compare mixes"), "compare")],
    ),
    Job(
        _("Striking board"),
        [
            Link(_("Striking board"), "board"),
            Link(_("Permits"), "permits"),
            Link(_("Calibrations"), "calibrations"),
            Link(_("Apparatus"), "apparatus"),
            Link(_("Devices heard"), "devices"),
        ],
    ),
    Job(_("Rebound tests"), [Link(_("Rebound tests"), "rebound")], (TECHNICIAN, ENGINEER)),
    Job(
        _("Cases"),
        [Link(_("Cases"), "cases"), Link(_("Changes to approve"), "amendments"), Link(_("Site checks"), "checks")],
        (VIEWER, ENGINEER, QA),
    ),
    Job(
        _("Submissions"),
        [
            Link(_("Submissions"), "submissions"),
            Link(_("Approvals and deadlines"), "approvals"),
            Link(_("Half-yearly table"), "half-yearly"),
        ],
        (VIEWER, QA),
    ),
    Job(
        _("Project"),
        [
            Link(_("Mixes"), "mixes"),
            Link(_("Suppliers"), "suppliers"),
            Link(_("Laboratories"), "laboratories"),
            Link(_("People"), "members"),
            Link(_("Settings"), "settings", QA),
            Link(_("Audit trail"), "audit"),
        ],
        (QA,),
    ),
]

# Every page that the menu leads to, under its job.
MENU: list[tuple[Text, list[Link]]] = [(job.label, job.links) for job in JOBS]


def context(request: HttpRequest) -> dict[str, Any]:
    project, role = getattr(request, "project", None), getattr(request, "role", None)
    if project is None or role is None:
        return {}
    jobs = _open_to(role, project.pk)
    above = [url for _job, pages in jobs for _label, url in pages if request.path.startswith(url)]
    here = max(above, key=len, default="")
    if here == project.get_absolute_url() != request.path:
        here = ""
    menu: list[Shown] = []
    more: list[Shown] = []
    tabs: list[Shown] = []
    for job, pages in jobs:
        own = [Shown(label, url, url == here) for label, url in pages]
        current = any(page.current for page in own)
        (menu if role in job.used_by else more).append(Shown(job.label, own[0].url, current))
        if current and here == request.path and len(own) > 1:
            tabs = own
    return {"menu": menu, "menu_more": more, "in_more": any(job.current for job in more), "menu_tabs": tabs}


@lru_cache(maxsize=256)
def _open_to(role: Role, project_id: int) -> list[tuple[Job, list[tuple[Text, str]]]]:
    def pages(job: Job) -> list[tuple[Text, str]]:
        return [(link.label, reverse(link.route, args=[project_id])) for link in job.links if role.covers(link.role)]

    return [(job, own) for job in JOBS if (own := pages(job))]
