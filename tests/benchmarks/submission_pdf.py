"""Times the submission's PDF at two sizes, and finds the most memory that the command needs for the larger."""

import subprocess
import sys
import time

from cubes.actions.imports import import_register
from cubes.submission.contents import gather
from cubes.submission.imprint import Imprint
from cubes.submission.pdf import pdf
from cubes.submission.scope import Scope
from qcsite.core import clock
from qcsite.core.acting import COMMAND_LINE
from tests.benchmarks.registers import write_csv
from tests.benchmarks.stores import Store
from tests.processes import ROOT

SAMPLES = 5_000
ROUNDS = 2

# The peak that the system reports for a child would include this process's own, which it inherits.
_EXPORT = """
import pathlib, re, sys, django
django.setup()
from django.core.management import call_command
from django.db import connection
connection.settings_dict["NAME"] = sys.argv[1]
call_command("export_submission", project="T1", out=pathlib.Path(sys.argv[2]))
print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
"""


def submission_pdf(folder, samples=SAMPLES, rounds=ROUNDS):
    """From the database to the file's bytes. The memory is Linux's own figure."""
    stores = []
    for count in (samples // 10, samples):
        stores.append(store := Store(folder / f"{count}.sqlite3"))
        with store as site:
            register = write_csv(folder / "register.csv", count).read_bytes()
            import_register(COMMAND_LINE, site.project, "register.csv", register)
    _timed(stores[0])  # Loads the fonts and the libraries.
    small, large = (min(times) for times in zip(*([*map(_timed, stores)] for _round in range(rounds)), strict=True))
    print(f"{samples // 10:,} samples: {small:.1f} s; {samples:,}: {large:.1f} s; {large / small:.1f}× (at most 11)")
    command = [sys.executable, "-c", _EXPORT, stores[1].path, folder / "large.pdf"]
    said = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout
    print(f"Memory for {samples:,} samples: {int(said.split()[-1]) / 1000:.0f} MB (under 500)")


def _timed(store):
    with store as site:
        start = time.process_time()
        pdf(gather(Scope.of(site.project, None, None)), Imprint(clock.now()))
        return time.process_time() - start
