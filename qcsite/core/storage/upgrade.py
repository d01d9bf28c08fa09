"""Makes the database on first use. After an upgrade, migrates it and judges it again."""

from collections.abc import Callable

from django.core.management import call_command

from qcsite.core import clock
from qcsite.core.actions.upgrades import judge_again, record_filled_fields
from qcsite.core.refusal import Refusal
from qcsite.core.storage.backup import keep_backup
from qcsite.core.storage.schema import Schema, changing_schema


def bring_up_to_date(say: Callable[[str], None]) -> None:
    if present_schema().is_behind:
        with changing_schema():
            schema = present_schema()  # Another process may have had its turn meanwhile.
            if schema.is_behind:
                if schema.holds_data():
                    path = keep_backup(f"before-upgrade-{clock.now():%Y-%m-%d-%H%M%S}")
                    say(f"Upgrading the database. It is backed up in {path}")
                migrate()
    judge_again(say)


def present_schema() -> Schema:
    schema = Schema()
    if schema.is_ahead:
        raise Refusal("This database was written by a newer version of qcsite. Upgrade qcsite to use it.")
    return schema


def migrate() -> None:
    before = Schema().migrations
    call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
    record_filled_fields(Schema().migrations - before)
