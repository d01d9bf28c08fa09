from django import template

from qcsite.core.access import notices_of
from qcsite.core.models import User

register = template.Library()

MOST_COUNTED = 99


@register.simple_tag
def unread_count(user: User) -> str:
    count = notices_of(user).filter(read_at=None)[: MOST_COUNTED + 1].count()
    return f"{MOST_COUNTED}+" if count > MOST_COUNTED else str(count or "")
