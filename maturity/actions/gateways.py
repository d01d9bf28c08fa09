"""Tokens for gateways, and the readings that they send."""

import secrets
from collections.abc import Mapping
from hashlib import sha256

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from maturity.actions.readings import take
from maturity.models.readings import Batch, Temperatures, Token
from maturity.models.sensors import Sensor
from maturity.sensors.comparison import Comparison, compare
from qcsite.core import clock
from qcsite.core.acting import Actor, Agent, acting
from qcsite.core.models import Project, Role
from qcsite.core.models.audit import Source
from qcsite.core.refusal import Refusal

MOST_REQUESTS_A_MINUTE = 60


class Revoked(Refusal):
    pass


def make_token(by: Actor, project: Project, name: str) -> tuple[Token, str]:
    """The token, and its secret, which can never be shown again."""
    secret = f"qcs_{secrets.token_urlsafe(32)}"
    with acting(by, project, Role.ENGINEER) as act:
        token = Token(project=project, name=name, secret_hash=_hashed(secret), ending=secret[-4:], made_at=act.at)
        return act.create(token, gettext_noop("Made a gateway token")), secret


def revoke_token(by: Actor, token: Token) -> None:
    with acting(by, token.project, Role.ENGINEER) as act:
        act.reload(token)
        if not token.revoked_at:
            act.update(token, gettext_noop("Revoked a gateway token"), revoked_at=act.at)


def token_for(secret: str) -> Token | None:
    return Token.objects.filter(secret_hash=_hashed(secret), revoked_at=None).select_related("project").first()


def count_request(token: Token) -> bool:
    """Whether the token is within its rate. The count is in the database, so that it holds across processes."""
    with transaction.atomic():
        stored = Token.objects.select_for_update().get(pk=token.pk)
        now = clock.now()
        same_minute = stored.last_used_at and stored.last_used_at.timestamp() // 60 == now.timestamp() // 60
        count = stored.requests_that_minute + 1 if same_minute else 1
        Token.objects.filter(pk=token.pk).update(last_used_at=now, requests_that_minute=count)
    return count <= MOST_REQUESTS_A_MINUTE


def receive(token: Token, offered: Mapping[int, Temperatures]) -> list[Comparison]:
    """Stores the readings of each sensor, by its number, or none of them."""
    with acting(Agent(f"gateway {token.name}", Source.API), token.project, Role.ENGINEER) as act:
        act.reload(token)
        if token.revoked_at:
            raise Revoked(_("The token has been revoked."))
        sensors = Sensor.objects.filter(pour__project=act.project, pour__withdrawn=False).in_bulk(offered)
        if unknown := offered.keys() - sensors.keys():
            raise Refusal(_("This project has no sensor %(number)d.") % {"number": min(unknown)})
        comparisons = {sensors[number]: compare(sensors[number], readings) for number, readings in offered.items()}
        take(act, comparisons, Batch.Origin.GATEWAY, name=token.name)
    return list(comparisons.values())


def _hashed(secret: str) -> str:
    """The secret is 256 random bits, so a slow hash would add nothing."""
    return sha256(secret.encode()).hexdigest()
