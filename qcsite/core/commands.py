"""What every public command shares."""

import json
from collections.abc import Iterable, Sequence
from typing import Any
from unicodedata import east_asian_width

from django.core.management.base import BaseCommand, CommandError, CommandParser

from qcsite.core.refusal import Refusal


class Command(BaseCommand):
    """Refused input ends in one paragraph on standard error and exit status 1."""

    requires_system_checks: list[str] = []

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        parser = super().create_parser(prog_name, subcommand, **kwargs)
        # argparse would exit 2 on a bad flag.
        parser.error = lambda message: parser.exit(1, f"{subcommand}: {message}\n")  # type: ignore[method-assign]
        return parser

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            return super().execute(*args, **options)
        except Refusal as refusal:
            raise CommandError(refusal.message) from refusal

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


def _width(text: str) -> int:
    return len(text) if text.isascii() else sum(2 if east_asian_width(c) in "WF" else 1 for c in text)
