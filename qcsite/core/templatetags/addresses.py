"""Links that are read outside the app."""

from django import template
from django.conf import settings

register = template.Library()


@register.simple_tag(takes_context=True)
def whole_address(context: template.RequestContext, path: str) -> str:
    return f"{(settings.SITE_URL or context.request.build_absolute_uri('/')).rstrip('/')}{path}"
