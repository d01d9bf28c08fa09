"""The `qcsite` command."""

import gc
import io
import os
import sys
from pathlib import Path

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line, load_command_class

USAGE = """\
usage: qcsite COMMAND [--help]

Concrete cube compliance and formwork striking.

With no database:
  check_cubes FILE       judge a cube register, or a laboratory's PDF certificates
  read_logger FILE       show what is read from a temperature logger's export
  check_maturity FILE    work out striking from a logger file and calibration points

With a database (QCSITE_DATA_DIR, or DATABASE_URL for PostgreSQL):
  serve                  serve the app; --demo serves a made-up tower
  import_cubes FILE      import a register or certificates into a project
  export_submission      write a project's submission, as a PDF or a workbook
  backup FILE            write every record and upload to one file
  restore FILE           fill an empty store from a backup
  verify                 check the audit trail, the stored files and the verdicts
  reset_account NAME     give a locked-out person a new password
"""

# These run with no data folder and without loading the apps, which halves their start.
_WITHOUT_DATABASE = {"check_cubes": "cubes", "read_logger": "maturity", "check_maturity": "maturity"}

_NOT_FOR_THE_DEMO = ("DATABASE_URL", "QCSITE_BACKUP_DIR", "QCSITE_EMAIL_HOST")


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # A Windows pipe would otherwise fail on a Chinese location.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        _run(sys.argv)
        sys.stdout.flush()
    except ImproperlyConfigured as error:
        sys.exit(str(error))
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough. Python would try the pipe again as it ends.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        sys.exit(130)


def _run(argv: list[str]) -> None:
    arguments = argv[1:]
    if arguments in ([], ["help"], ["--help"], ["-h"]):
        print(USAGE, end="")
    elif arguments in (["version"], ["--version"]):
        print(f"qcsite {_version()}")
    elif app := _WITHOUT_DATABASE.get(arguments[0]):
        gc.disable()  # Nearly all that they make lives until they end, so looking for garbage is wasted.
        settings.configure(USE_I18N=False, TIME_ZONE=None)
        load_command_class(app, arguments[0]).run_from_argv(argv)
        gc.freeze()  # Python would look once more as it ends.
    else:
        if arguments[0] == "serve" and "--demo" in arguments:
            _turn_to_the_demo()
        gc.set_threshold(20_000)  # At Python's 700, much of a start or an import goes in looking for garbage.
        os.environ["DJANGO_SETTINGS_MODULE"] = "qcsite.settings"
        execute_from_command_line(argv)


def _turn_to_the_demo() -> None:
    """Before the settings are read, so that nothing can reach the real records."""
    from qcsite.store import data_dir

    os.environ.update(QCSITE_DATA_DIR=str(data_dir() / "demo"), QCSITE_DEMO="1")
    for name in _NOT_FOR_THE_DEMO:
        os.environ.pop(name, None)


def _version() -> str:
    import tomllib
    from importlib.metadata import version

    checkout = Path(__file__).resolve().parents[1]
    if (checkout / "run.py").exists():
        return str(tomllib.loads((checkout / "pyproject.toml").read_text("utf-8"))["project"]["version"])
    return version("qcsite")
