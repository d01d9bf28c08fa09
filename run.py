#!/usr/bin/env python3
"""Runs qcsite from a checkout, installing what it needs into .venv first.

python3 run.py [--demo] [--host H] [--port P]    serve
python3 run.py test [PYTEST ARGUMENTS]           run the tests
python3 run.py install ocr                       add the reading of scans and photos
python3 run.py COMMAND ...                       any other command; `help` lists them
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
INSTALLED = VENV / "installed.txt"  # The requirements met so far, so that a second start needs no network.
LOCK = ROOT / "qcsite" / "versions.lock"  # The versions that were tested.
EXTRAS = ("ocr", "postgresql", "test")


def requirements(extra: str) -> "set[str]":
    import tomllib

    extras = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["optional-dependencies"]
    lines = [*(ROOT / "requirements.txt").read_text("utf-8").splitlines(), *extras.get(extra, [])]
    return {line.partition("#")[0].strip() for line in lines} - {""}


def is_usable() -> bool:
    """A .venv has packages for one version of Python, but its link may since have been removed or lead to another."""
    if not PYTHON.exists():
        return False
    settings = VENV / "pyvenv.cfg"
    lines = settings.read_text("utf-8").splitlines() if settings.exists() else []
    made_by = {name.strip(): value.strip() for name, _, value in (line.partition("=") for line in lines)}
    version = made_by.get("version", "").split(".")[:2]
    if version not in ([""], [str(part) for part in sys.version_info[:2]]):
        return False
    return not PYTHON.is_symlink() or PYTHON.resolve() == Path(made_by.get("executable", PYTHON)).resolve()


def install(wanted: "set[str]") -> None:
    met = set(INSTALLED.read_text("utf-8").splitlines()) if INSTALLED.exists() else set()
    lock = f"# lock {hashlib.sha256(LOCK.read_bytes()).hexdigest()[:16]}" if LOCK.exists() else "# no lock"
    usable = is_usable()
    if usable and wanted | {lock} <= met:
        return
    # An extra that was asked for once comes again, after an upgrade or in a new .venv.
    wanted = wanted.union(*(own for own in map(requirements, EXTRAS) if own - requirements("") <= met))
    if not usable or not met:
        print("Making .venv ...", file=sys.stderr)
        try:
            venv.create(VENV, with_pip=True, symlinks=os.name != "nt", clear=not usable)
        except (OSError, subprocess.CalledProcessError) as error:
            sys.exit(f"Could not make {VENV}: {error}. On Debian or Ubuntu, install python3-venv.")
    print("Installing what qcsite needs, which takes a minute or two ...", file=sys.stderr)
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    locked = ["--constraint", str(LOCK.relative_to(ROOT))] if LOCK.exists() else []
    if subprocess.call([*pip, *locked, *sorted(wanted)], stdout=sys.stderr, cwd=ROOT):
        sys.exit("The packages could not be installed. This step needs the internet: check it, and run this again.")
    INSTALLED.write_text("\n".join(sorted(wanted | {lock})), "utf-8")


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
    elif arguments[:1] == ["install"]:
        if not set(arguments[1:]) <= set(EXTRAS):
            sys.exit(f"The extras that can be installed are: {', '.join(EXTRAS)}.")
        install(requirements("").union(*map(requirements, arguments[1:])))
        print("Installed. If qcsite is running, start it again.")
    elif arguments[:1] == ["test"]:
        install(requirements("test") | requirements("ocr"))
        os.chdir(ROOT)
        hand_over("-m", "pytest", "--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile", *arguments[1:])
    else:
        install(requirements("postgresql" if os.environ.get("DATABASE_URL") else ""))
        named = arguments and (arguments[0] == "--version" or not arguments[0].startswith("-"))
        hand_over(str(ROOT / "manage.py"), *(arguments if named else ["serve", *arguments]))


if __name__ == "__main__":
    main(sys.argv[1:])
