"""The register of outside laboratories."""

from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cubes.models.laboratories import Laboratory
from qcsite.core.acting import Actor, acting, needs_reason
from qcsite.core.models import Project, Role
from qcsite.core.refusal import Refusal


def add_laboratory(by: Actor, project: Project, **details: Any) -> Laboratory:
    with acting(by, project, Role.QA) as act:
        laboratory = Laboratory(project=project, **details)
        _check(laboratory)
        return act.create(laboratory, gettext_noop("Added a laboratory"))


def change_laboratory(
    by: Actor, laboratory: Laboratory, reason: str, seen: str | None = None, **details: Any
) -> Laboratory:
    with acting(by, laboratory.project, Role.QA) as act:
        act.reload(laboratory, seen)
        act.update(laboratory, gettext_noop("Changed a laboratory"), needs_reason(reason), **details)
        _check(laboratory)
    return laboratory


def _check(laboratory: Laboratory) -> None:
    if not laboratory.name.strip():
        raise Refusal(_("Give the laboratory's name."), "name")
    if laboratory.project.laboratories.exclude(pk=laboratory.pk).filter(name__iexact=laboratory.name).exists():
        raise Refusal(_("%(name)s is listed already.") % {"name": laboratory.name}, "name")
    if laboratory.accreditation and not laboratory.accredited_from:
        raise Refusal(_("Give the day that the accreditation began."), "accredited_from")
    if (
        laboratory.accredited_from
        and laboratory.accredited_to
        and laboratory.accredited_to < laboratory.accredited_from
    ):
        raise Refusal(_("The accreditation cannot end before it begins."), "accredited_to")
