"""What the home page and a pour's page show of striking."""

from typing import Any

from django import template
from django.utils.safestring import SafeString

from cubes.models import Pour
from maturity.models.elements import Element, Permit
from maturity.striking import display
from maturity.striking.display import Shown
from maturity.striking.states import states_of
from qcsite.core import clock
from qcsite.core.models import Project
from qcsite.core.templatetags.pages import status
from qcsite.core.words import say

register = template.Library()

_MOST_AT_HOME = 8


@register.simple_tag
def striking_today(project: Project) -> dict[str, Any]:
    cards = list(map(Shown, states_of(Element.objects.curing().filter(project=project).order_by("pk"), clock.now())))
    due = [shown for shown in cards if shown.needs_someone]
    flagged = project.permits.filter(flagged_at__isnull=False, flag_review="").prefetch_related("element__pour")
    return {
        "flagged": list(flagged.order_by("-flagged_at")[:_MOST_AT_HOME]),
        "due": due[:_MOST_AT_HOME],
        "more": len(due[_MOST_AT_HOME:]),
        "waiting": len(cards) - len(due),
        "alerts": len({shown.element.pour_id for shown in cards if shown.warnings}),
    }


@register.simple_tag
def stages_of(pour: Pour) -> list[tuple[Element, Shown | None]]:
    """A struck element needs no judging."""
    elements = list(Element.objects.live().filter(pour=pour).order_by("pk"))
    states = states_of([element for element in elements if not element.struck_at], clock.now())
    shown = {state.element.pk: Shown(state) for state in states}
    return [(element, shown.get(element.pk)) for element in elements]


@register.filter
def curing(pour: Pour) -> str:
    return say(display.curing_of(pour))


@register.simple_tag
def permit_status(permit: Permit) -> SafeString:
    return status(*display.permit_badge(permit))


@register.simple_tag
def struck_status(element: Element) -> SafeString:
    return status(*display.struck_badge(element))
