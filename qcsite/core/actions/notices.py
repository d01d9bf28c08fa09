from collections.abc import Iterable

from django.db.models import QuerySet

from qcsite.core import clock
from qcsite.core.access import members as members
from qcsite.core.access import notices_of as notices_of
from qcsite.core.models import Notice, Project, User
from qcsite.core.words import Phrase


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
