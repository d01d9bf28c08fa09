from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from qcsite.core import commands
from qcsite.core.storage.restore import restore_backup


class Command(commands.Command):
    """Not a StoreCommand: the backup says which tables to make, and a refusal must change nothing."""

    help = "Fills an empty store from a backup, and migrates it. A store that holds data is refused."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="a file that `backup` or `serve` wrote")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        contents = restore_backup(file)
        self.stdout.write(f"Restored {contents.records} records and {contents.files} files. `verify` checks them.")
