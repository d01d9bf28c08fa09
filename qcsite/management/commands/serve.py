import socket
import time
from argparse import ArgumentParser
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.contrib.sessions.backends.db import SessionStore
from django.db import connection

from qcsite import server
from qcsite.core import commands, mail, upkeep, worker
from qcsite.core.first_start import setup_path
from qcsite.core.storage.backup import back_up_daily
from qcsite.core.storage.upgrade import bring_up_to_date, while_serving
from qcsite.demo import renewal
from qcsite.demo.striking import feed_sensors
from qcsite.demo.tower import ACCOUNTS


class Command(commands.Command):
    help = "Migrates, then serves the app on a production server."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="0.0.0.0 serves the local network (default 127.0.0.1)")
        parser.add_argument("--port", type=int, default=8000, help="default 8000; 0 takes any free port")
        parser.add_argument("--demo", action="store_true", help="serve a made-up tower, from a data folder of its own")

    def handle(self, *args: Any, host: str, port: int, demo: bool, **options: Any) -> None:
        # The port first: an older version still serving on it must not have its database migrated under it.
        with server.listen(host, port) as listener:
            bring_up_to_date(self.notice)
            if demo:
                self._open_demo()
                worker.every(timedelta(minutes=10), "demo", renewal.renew_if_stale)
                worker.every(timedelta(minutes=5), "demo-sensors", feed_sensors)
            else:
                worker.every(timedelta(hours=1), upkeep.BACKUP, back_up_daily)
            worker.every(timedelta(days=1), "sessions", SessionStore.clear_expired)
            mail.try_again_now()
            for warning in upkeep.folder_warnings():
                self.notice(warning)
            with while_serving():
                self._announce(listener)
                connection.close()
                server.run(listener)

    def _open_demo(self) -> None:
        if building := renewal.is_stale():
            self._say("Building the demo: ten months of a made-up tower, up to today ... ", ending="")
        started = time.monotonic()
        renewal.renew_if_stale()
        if building:
            self._say(f"done in {time.monotonic() - started:.0f} s.")
        self._say("\nThe demo is made up. It starts afresh each day, and what you enter in it is then dropped.\n\n")
        logins = [(role.label if role else "Administrator", name) for name, (_, role) in ACCOUNTS.items()]
        self.print_table(["Role", "User name", "Password"], [(*login, renewal.password()) for login in logins])

    def _announce(self, listener: socket.socket) -> None:
        addresses = server.addresses(listener)
        self._say(f"\nData folder: {settings.DATA_DIR}")
        if connection.vendor == "postgresql":
            self._say(f"Database: PostgreSQL, {connection.settings_dict['NAME']}")
        self._say(f"Log: {server.log_path(listener)}\n\n")
        if path := setup_path():
            self._say(f"Nobody has an account. This link creates the administrator, once:\n{addresses[0]}{path}\n\n")
        between = " through a proxy to " if settings.BEHIND_HTTPS else " and "
        self._say(f"qcsite is serving at {between.join(f'{address}/' for address in addresses)} (Ctrl+C stops it)")

    def _say(self, text: str, ending: str = "\n") -> None:
        self.stdout.write(text, ending=ending)
        self.stdout.flush()  # A service manager reads through a pipe.
