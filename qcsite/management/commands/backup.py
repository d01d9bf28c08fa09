from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings

from qcsite.core import commands
from qcsite.core.faults import fault_in
from qcsite.core.refusal import Refusal
from qcsite.core.storage.backup import write_backup


class Command(commands.StoreCommand):
    help = "Writes every record and upload to one file. The app may go on running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="the zip file to write")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        if file.is_dir():
            raise Refusal(f"{file} is a folder. Name a file in it, such as {file / 'qcsite.zip'}.")
        if file.exists() and file.resolve().parent == settings.DATA_DIR and file.suffix != ".zip":
            raise Refusal(f"{file} may be part of the store. Give the backup another name.")
        try:
            contents = write_backup(file)
        except OSError as error:
            if fault_in(error):
                raise
            raise Refusal(f"{file} cannot be written: {error.strerror}.") from error
        self.stdout.write(f"Backed up {contents.records} records and {contents.files} files to {file}")
        if not contents.records:
            self.notice(f"The store is empty. Is {settings.DATA_DIR} the right data folder, and is DATABASE_URL right?")
