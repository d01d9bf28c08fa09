"""What every public command shares."""

import json
from argparse import SUPPRESS
from collections.abc import Iterable, Sequence
from typing import Any
from unicodedata import east_asian_width

from django.core.management.base import BaseCommand, CommandError, CommandParser

from qcsite.core.faults import fault_in
from qcsite.core.refusal import Refusal


class Command(BaseCommand):
    """Refused input ends in one paragraph on standard error and exit status 1."""

    requires_system_checks: list[str] = []

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        parser = super().create_parser(prog_name, subcommand, allow_abbrev=False, **kwargs)
        # argparse would exit 2 on a bad flag.
        parser.error = lambda message: parser.exit(1, f"{subcommand}: {message}\n")  # type: ignore[method-assign]
        return parser

    def add_base_argument(self, parser: CommandParser, *args: Any, **kwargs: Any) -> None:
        """Django's own flags work, but would bury ours in the help."""
        parser.add_argument(*args, **kwargs | {"help": SUPPRESS})

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            self.prepare()
            return super().execute(*args, **options)
        except Refusal as refusal:
            raise CommandError(refusal.message) from refusal
        except Exception as error:
            if fault := fault_in(error):
                raise CommandError(f"{fault.message} ({' '.join(str(error).split())})") from error
            raise

    def prepare(self) -> None:
        """What must be done before `handle`."""

    def notice(self, message: str) -> None:
        self.stderr.write(message, style_func=str)

    def print_json(self, value: object) -> None:
        self.stdout.write(json.dumps(value, allow_nan=False))

    def print_table(self, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        lines = [list(headings), *(["" if cell is None else str(cell) for cell in row] for row in rows)]
        widths = [max(map(_width, column)) for column in zip(*lines, strict=True)]
        for line in lines:
            cells = (cell + " " * (width - _width(cell)) for cell, width in zip(line, widths, strict=True))
            self.stdout.write("  ".join(cells).rstrip())


class StoreCommand(Command):
    """A command with a database, which is made or brought up to date first."""

    def prepare(self) -> None:
        # Imported here, so that the commands with no database start without it.
        from qcsite.core.storage.upgrade import bring_up_to_date

        bring_up_to_date(self.notice)


def _width(text: str) -> int:
    return len(text) if text.isascii() else sum(2 if east_asian_width(c) in "WF" else 1 for c in text)
