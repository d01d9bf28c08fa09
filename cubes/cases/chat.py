"""A case in a few lines, for a chat group."""

from django.utils.translation import gettext as _

from cubes.cases.evidence import Evidence
from cubes.models.cases import Case
from qcsite.core.words import say

_MOST_POURS = 4


def chat_text(case: Case, found: Evidence) -> str:
    """It is read with no page around it, so it says if the cause has gone or the case is closed."""
    state = [case.get_status_display(), *([_("Cause removed")] if case.cause_gone else [])]
    head = [case.project.code, str(case), case.get_kind_display(), *([str(case.series)] if case.series else [])]
    lines = [f"{' · '.join(head)} ({', '.join(state)})", say(case.summary)]
    lines += [f"- {one['facts']['location']}, {say(one['facts']['cast_on'])}" for one in found["pours"][:_MOST_POURS]]
    if more := len(found["pours"][_MOST_POURS:]):
        lines.append(_("More pours: %(count)d") % {"count": more})
    return "\n".join(lines)
