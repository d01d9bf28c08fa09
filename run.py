#!/usr/bin/env python3
"""Runs qcsite from a checkout, installing what it needs into .venv first.

python3 run.py [--demo] [--host H] [--port P]    serve
python3 run.py test [PYTEST ARGUMENTS]           run the tests
python3 run.py COMMAND ...                       any other command; `help` lists them
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
INSTALLED = VENV / "installed.txt"  # The requirements met so far, so that a second start needs no network.


def requirements(extra: str) -> "set[str]":
    import tomllib

    extras = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["optional-dependencies"]
    lines = [*(ROOT / "requirements.txt").read_text("utf-8").splitlines(), *extras.get(extra, [])]
    return {line.partition("#")[0].strip() for line in lines} - {""}


def install(wanted: "set[str]") -> None:
    # A .venv whose Python has since been removed is made again.
    made = INSTALLED.exists() and PYTHON.exists()
    met = set(INSTALLED.read_text("utf-8").splitlines()) if made else set()
    if wanted <= met:
        return
    if not made:
        print("Making .venv ...", file=sys.stderr)
        try:
            venv.create(VENV, with_pip=True, symlinks=os.name != "nt", clear=not PYTHON.exists())
        except (OSError, subprocess.CalledProcessError) as error:
            sys.exit(f"Could not make {VENV}: {error}. On Debian or Ubuntu, install python3-venv.")
    print("Installing what qcsite needs, which takes a minute or two ...", file=sys.stderr)
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*pip, *sorted(wanted)], stdout=sys.stderr):
        sys.exit("The packages could not be installed. This step needs the internet: check it, and run this again.")
    # What was met before is forgotten if its version may have changed just now.
    kept = met & (requirements("test") | requirements("postgresql"))
    INSTALLED.write_text("\n".join(sorted(wanted | kept)), "utf-8")


def hand_over(*arguments: str) -> None:
    command = [str(PYTHON), *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)  # So that a service manager's signals reach the server.
    try:
        sys.exit(subprocess.call(command))
    except KeyboardInterrupt:
        sys.exit(130)


def main(arguments: "list[str]") -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"qcsite needs Python 3.11 or later. This is {sys.version.split()[0]}.")
    if arguments in (["--help"], ["-h"]):
        print(__doc__)
    elif arguments[:1] == ["test"]:
        install(requirements("test"))
        os.chdir(ROOT)
        hand_over("-m", "pytest", "--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile", *arguments[1:])
    else:
        install(requirements("postgresql" if os.environ.get("DATABASE_URL") else ""))
        named = arguments and (arguments[0] == "--version" or not arguments[0].startswith("-"))
        hand_over(str(ROOT / "manage.py"), *(arguments if named else ["serve", *arguments]))


if __name__ == "__main__":
    main(sys.argv[1:])
