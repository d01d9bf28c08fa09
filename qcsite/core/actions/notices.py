from collections.abc import Iterable

from django.db.models import QuerySet

from qcsite.core import clock
from qcsite.core.access import notices_of as notices_of  # Released under this name too.
from qcsite.core.models import Notice, Project, Role, User
from qcsite.core.words import Phrase


def members(project: Project, role: Role = Role.VIEWER) -> list[User]:
    """The project's people in that role or above."""
    people = User.objects.filter(is_active=True, memberships__project=project, memberships__role__in=role.and_above())
    return list(people)


def tell(project: Project, people: Iterable[User], key: str, text: Phrase, url: str) -> None:
    """Puts a notice in each person's inbox, once for each `key`. The worker mails it once it has committed."""
    now = clock.now()
    notices = [
        Notice(user=user, project=project, key=key, text=text, url=url, created_at=now, mail_due_at=now)
        for user in people
    ]
    Notice.objects.bulk_create(notices, ignore_conflicts=True)


def mark_read(notices: QuerySet[Notice]) -> None:
    notices.filter(read_at=None).update(read_at=clock.now())
