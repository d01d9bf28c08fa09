import secrets
from argparse import ArgumentParser
from typing import Any

from qcsite.core import commands
from qcsite.core.acting import COMMAND_LINE
from qcsite.core.actions.security import reset_account
from qcsite.core.models import User
from qcsite.core.refusal import Refusal


class Command(commands.StoreCommand):
    help = "Prints a new password for a person, removes their authenticator app and lifts their sign-in lock."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name", help="the person's user name")

    def handle(self, *args: Any, name: str, **options: Any) -> None:
        person = User.objects.filter(username__iexact=name).first()
        if person is None:
            known = ", ".join(User.objects.filter(is_administrator=True).values_list("username", flat=True))
            hint = f"Administrators: {known}." if known else "`serve` prints a link that creates the administrator."
            raise Refusal(f"Nobody has the user name {name}. {hint}")
        password = "-".join(secrets.token_hex(2) for _ in range(4))
        reset_account(COMMAND_LINE, person, password)
        self.stdout.write(f"New password for {person.username}: {password}")
