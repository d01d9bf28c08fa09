from datetime import timedelta
from typing import Any

from django import template

from cubes.models import Pour
from cubes.pours.grades import grades_of
from cubes.pours.plans import others_with, plan_of
from cubes.pours.trucks import Tally, trucks_of
from qcsite.core import clock

register = template.Library()


@register.simple_tag(takes_context=True)
def how_it_went(context: template.Context, pour: Pour) -> dict[str, Any]:
    """Read once for a page, however many of its blocks ask."""
    key = f"how it went {pour.pk}"
    if key not in context.render_context:
        context.render_context[key] = _read(pour)
    found: dict[str, Any] = context.render_context[key]
    return found


def _read(pour: Pour) -> dict[str, Any]:
    plan = plan_of(pour)
    return {
        "grades": grades_of([pour])[pour.pk],
        "plan": plan,
        "others": others_with(plan),
        "tally": Tally(list(trucks_of(pour))),
    }


@register.filter
def is_recent(pour: Pour) -> bool:
    return clock.today() - pour.cast_on <= timedelta(days=1)
