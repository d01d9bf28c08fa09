"""Parts of a page that are drawn once for each state of a project's records.

Every write moves the audit trail's hash, so a part that rests only on records is never shown out of date.
A part is kept only until the minute ends. Nothing about striking goes here, as that rests on the time and on readings.
"""

from hashlib import sha256

from django import template
from django.core.cache import caches
from django.template import Context
from django.template.base import Parser, Token
from django.utils.translation import get_language

from qcsite.core import clock
from qcsite.core.models import AuditHead

register = template.Library()


class Reused(template.Node):
    def __init__(self, part: template.NodeList, line: int | None) -> None:
        self.nodelist, self.line = part, line

    def render(self, context: Context) -> str:
        request = context["request"]
        if not hasattr(request, "project"):
            return self.nodelist.render(context)
        if not hasattr(request, "trail_hash"):  # Read before the part is, which can then only be newer than its key.
            request.trail_hash = AuditHead.objects.filter(chain=request.project.pk).values_list("hash").first()
        reader = (request.get_full_path(), request.role, get_language())
        key = repr((self.origin.name, self.line, request.trail_hash, f"{clock.now():%Y%m%d%H%M}", reader))
        drawn = caches["parts"].get_or_set(sha256(key.encode()).hexdigest(), lambda: self.nodelist.render(context))
        return str(drawn)


@register.tag
def reuse(parser: Parser, token: Token) -> Reused:
    """What it encloses must be the same for everyone in a role, and hold no POST form."""
    part = parser.parse(["endreuse"])
    parser.delete_first_token()
    return Reused(part, token.lineno)
