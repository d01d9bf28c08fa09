"""Who may see and do what."""

from collections.abc import Callable
from functools import wraps
from typing import Any, Concatenate, ParamSpec

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from django_htmx.middleware import HtmxDetails

from qcsite.core.models import Membership, Notice, Project, Role, User
from qcsite.core.refusal import Refusal

P = ParamSpec("P")


class Request(HttpRequest):
    """A signed-in request. `project` and `role` are set inside a `project_view`."""

    user: User
    htmx: HtmxDetails
    project: Project
    role: Role


def projects_of(user: User) -> QuerySet[Project]:
    return Project.objects.all() if user.is_administrator else Project.objects.filter(memberships__user=user)


def members(project: Project, role: Role = Role.VIEWER) -> list[User]:
    """The project's people in that role or above."""
    people = User.objects.filter(is_active=True, memberships__project=project, memberships__role__in=role.and_above())
    return list(people)


def notices_of(user: User) -> QuerySet[Notice]:
    """A person who has left a project no longer reads its notices."""
    return Notice.objects.filter(user=user, project__in=projects_of(user))


def role_in(user: User, project: Project) -> Role | None:
    """An administrator reads every project, and writes only where they have been given a role."""
    if not user.is_active:
        return None
    role = Membership.objects.filter(user=user, project=project).values_list("role", flat=True).first()
    return Role(role) if role else Role.VIEWER if user.is_administrator else None


def membership_of(request: HttpRequest, project_id: int) -> Membership | None:
    """The signed-in person's, with its project. It is read once in a request; an action checks the role again."""
    known: dict[int, Membership | None] = request.__dict__.setdefault("memberships", {})
    if project_id not in known:
        # By `project__pk`, a key too large for the database finds nothing. By `project`, it would overflow.
        own = Membership.objects.filter(user=request.user.pk, project__pk=project_id).select_related("project")
        known[project_id] = next(iter(own), None) if request.user.is_active else None
    return known[project_id]


def require(user: User, project: Project, needed: Role) -> None:
    _check(role_in(user, project), needed)


def _check(role: Role | None, needed: Role) -> None:
    if role is None or not role.covers(needed):
        raise PermissionDenied(_("This needs the role %(role)s on the project.") % {"role": needed.label})


def project_by_code(code: str) -> Project:
    """For commands."""
    if project := Project.objects.filter(code__iexact=code.strip()).first():
        return project
    known = ", ".join(Project.objects.values_list("code", flat=True)) or _("none yet")
    raise Refusal(_("No project has the code %(code)s. Projects: %(known)s.") % {"code": code, "known": known})


def project_view(
    needed: Role = Role.VIEWER,
) -> Callable[[Callable[Concatenate[Request, Project, P], HttpResponseBase]], Callable[..., HttpResponseBase]]:
    """Turns the URL's `project_id` into the project. It is a 404 to outsiders and a 403 to a lower role."""

    def decorate(view: Callable[..., HttpResponseBase]) -> Callable[..., HttpResponseBase]:
        @wraps(view)
        def guarded(request: Request, project_id: int, **kwargs: Any) -> HttpResponseBase:
            membership = membership_of(request, project_id)
            project = membership.project if membership else get_object_or_404(Project, pk=project_id)
            role = Role(membership.role) if membership else role_in(request.user, project)
            if role is None:
                raise Http404
            request.project, request.role = project, role
            _check(role, needed)
            return view(request, project, **kwargs)

        return guarded

    return decorate


def administrator_view(view: Callable[..., HttpResponseBase]) -> Callable[..., HttpResponseBase]:
    @wraps(view)
    def guarded(request: Request, **kwargs: Any) -> HttpResponseBase:
        if not request.user.is_administrator:
            raise PermissionDenied(_("Only an administrator can do this."))
        return view(request, **kwargs)

    return guarded


def context(request: HttpRequest) -> dict[str, Any]:
    """Gives templates `project`, and `can.technician`, `can.engineer` and `can.qa`."""
    role: Role | None = getattr(request, "role", None)
    if role is None:
        return {}
    return {"project": getattr(request, "project", None), "role": role, "can": {r.value: role.covers(r) for r in Role}}
