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
    unasked = list(supplies.unasked_mixes())
    examples = [(pour, supplies.why(pour)) for pour in supplies.flagged().exclude(mix__in=unasked)[:_EXAMPLES]]
    return {
        "unnamed": [mix for mix in unasked if not mix.supplier],
        "no_certificate": list(dict.fromkeys(mix.supplier for mix in unasked if mix.supplier)),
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
    why = found != Supply.CERTIFIED and supplies.why(pour)
    return {"flagged": found.flagged, "unasked": supplies.is_unasked(pour), "why": why, "volume": volume}
