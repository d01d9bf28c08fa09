"""The menu of a project's pages."""

from typing import Any, NamedTuple

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from qcsite.core.forms import Text
from qcsite.core.models import Role


class Link(NamedTuple):
    label: Text
    route: str
    role: Role = Role.VIEWER


MENU: list[tuple[Text, list[Link]]] = [
    ("", [Link(_("Today"), "home")]),
    (
        _("Cubes"),
        [
            Link(_("Pours"), "pours"),
            Link(_("Cubes due"), "due"),
            Link(_("Enter results"), "grid", Role.TECHNICIAN),
            Link(_("Register"), "register"),
            Link(_("Series"), "series-list"),
            Link(_("Sampling"), "sampling"),
            Link(_("Import a register"), "imports"),
        ],
    ),
    (
        _("Formwork"),
        [
            Link(_("Striking board"), "board"),
            Link(_("Permits"), "permits"),
            Link(_("Calibrations"), "calibrations"),
            Link(_("Apparatus"), "apparatus"),
        ],
    ),
    (
        _("Review"),
        [
            Link(_("Cases"), "cases"),
            Link(_("Changes to approve"), "amendments"),
            Link(_("Submissions"), "submissions"),
            Link(_("Compare mixes"), "compare"),
            Link(_("Site checks"), "checks"),
            Link(_("Audit trail"), "audit"),
        ],
    ),
    (
        _("Project"),
        [
            Link(_("Mixes"), "mixes"),
            Link(_("Suppliers"), "suppliers"),
            Link(_("People"), "members"),
            Link(_("Settings"), "settings", Role.QA),
        ],
    ),
]


def context(request: HttpRequest) -> dict[str, Any]:
    project, role = getattr(request, "project", None), getattr(request, "role", None)
    if project is None or role is None:
        return {}
    menu = [
        (heading, [(link.label, reverse(link.route, args=[project.pk])) for link in links if role.covers(link.role)])
        for heading, links in MENU
    ]
    above = [url for _heading, links in menu for _label, url in links if request.path.startswith(url)]
    here = max(above, key=len, default="")
    return {"menu": menu, "menu_here": "" if here == project.get_absolute_url() != request.path else here}
