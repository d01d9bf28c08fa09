from typing import Any

from django import template

from cubes.checks.supply import Supply
from cubes.lab.supply import Supplies
from cubes.models import Pour
from qcsite.core import clock
from qcsite.core.models import Project

register = template.Library()

_EXAMPLES = 3


@register.simple_tag
def supply_warnings(project: Project) -> dict[str, Any]:
    supplies = Supplies(project)
    # Neither counted nor sorted, so that the home page stays as quick with many such pours as with few.
    examples = [(pour, supplies.why(pour)) for pour in supplies.flagged()[:_EXAMPLES]]
    return {
        "pours": examples,
        "expiring": supplies.expiring(clock.today()),
        "volume": supplies.volume if supplies.nearing_limit else None,
    }


@register.simple_tag
def supply_of(pour: Pour) -> dict[str, Any]:
    if pour.withdrawn or pour.element_type == Pour.Element.NON_STRUCTURAL:
        return {}
    supplies = Supplies(pour.project)
    found = supplies.of(pour)
    volume = supplies.volume if supplies.nearing_limit else None
    return {"flagged": found.flagged, "why": found != Supply.CERTIFIED and supplies.why(pour), "volume": volume}
