"""Makes the database on first use. After an upgrade, migrates it and judges it again."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path

from django.conf import settings
from django.core.management import call_command

from qcsite.core import clock
from qcsite.core.actions.upgrades import judge_again, out_of_date, record_filled_fields
from qcsite.core.refusal import Refusal
from qcsite.core.storage.backup import keep_backup
from qcsite.core.storage.lock import is_held, shared
from qcsite.core.storage.schema import Schema, changing_schema, create_present_tables


def bring_up_to_date(say: Callable[[str], None]) -> None:
    if present_schema().is_behind:
        with changing_schema():
            schema = present_schema()  # Another process may have had its turn meanwhile.
            if schema.is_behind:
                if is_held(_serving()):
                    raise Refusal("An older qcsite is still serving these records. Stop it, then run this again.")
                if schema.holds_data():
                    path = keep_backup(f"before-upgrade-{clock.now():%Y-%m-%d-%H%M%S}")
                    say(f"Upgrading the database. It is backed up in {path}")
                migrate()
    if out_of_date().exists():
        if is_held(_serving()):
            # It would go on judging by its own rules, and the next start would not know.
            say("Another version of qcsite is still serving these records. Restart it to use these rules.")
        else:
            judge_again(say)


def while_serving() -> AbstractContextManager[None]:
    """No other process upgrades the store meanwhile, whatever its port."""
    return shared(_serving())


def _serving() -> Path:
    return Path(settings.DATA_DIR, "serving")


def present_schema() -> Schema:
    schema = Schema()
    if schema.is_ahead:
        raise Refusal("This database was written by a newer version of qcsite. Upgrade qcsite to use it.")
    return schema


def migrate() -> None:
    before = Schema().migrations
    if not before:
        create_present_tables()
        return
    call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
    record_filled_fields(Schema().migrations - before)
