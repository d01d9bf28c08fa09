from django import template

from cubes.models import Pour
from maturity.rebound.coverage import Storey, storey_of
from maturity.rebound.elsewhere import standing_of
from qcsite.core.templatetags.pages import status

register = template.Library()


@register.simple_tag
def rebound_storey(pour: Pour) -> Storey | None:
    """One query for a pour that calls for no tests."""
    return storey_of(pour) if pour.member_groups.exists() and not pour.withdrawn else None


@register.simple_tag
def rebound_standing(storey: Storey) -> str:
    return status(*standing_of(storey))
