"""The `qcsite` command."""

import io
import os
import sys


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "qcsite.settings")
    for stream in (sys.stdout, sys.stderr):
        # A Windows pipe would otherwise fail on a Chinese location.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8")
    from django.core.management import execute_from_command_line

    execute_from_command_line(sys.argv)
