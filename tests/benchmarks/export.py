"""Times the submission workbook for 5,000 samples against openpyxl writing as many bare cells."""

import io
import time

from openpyxl import Workbook, load_workbook

from cubes.actions.imports import import_register
from cubes.submission.contents import gather
from cubes.submission.scope import Scope
from cubes.submission.workbook import Imprint, workbook
from qcsite.core import clock
from qcsite.core.acting import COMMAND_LINE
from tests.benchmarks.registers import write_csv
from tests.benchmarks.stores import Store

SAMPLES = 5_000
ROUNDS = 3


def export(folder):
    """The export is timed from the database to the file's bytes."""

    def whole():
        return workbook(gather(Scope.of(site.project, None, None)), Imprint(clock.now()))

    def bare():
        book = Workbook(write_only=True)
        sheet = book.create_sheet()
        for number, width in enumerate(widths):
            sheet.append([number + 0.5] * width)
        book.save(io.BytesIO())

    with Store(folder / "export.sqlite3") as site:
        register = write_csv(folder / "export.csv", SAMPLES).read_bytes()
        import_register(COMMAND_LINE, site.project, "export.csv", register)
        # Only filled cells are counted, and they are written as plain numbers, by openpyxl's quickest way.
        rows = (row for sheet in load_workbook(io.BytesIO(whole()), read_only=True) for row in sheet.values)
        widths = [sum(value is not None for value in row) for row in rows]
        rounds = [(_timed(whole), _timed(bare)) for _round in range(ROUNDS)]
    ours, floor = (min(times) for times in zip(*rounds, strict=True))
    print(f"{SAMPLES:,} samples: {ours:.1f} s; bare cells: {floor:.1f} s; {ours / floor:.1f}× (under 5)")


def _timed(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start
