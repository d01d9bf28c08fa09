"""Times the submission workbook for 5,000 samples against openpyxl writing as many bare cells.

python -m tests.benchmarks.export
"""

import io
import os
import tempfile
import time
from pathlib import Path

from tests.benchmarks.registers import write_csv

SAMPLES = 5_000
ROUNDS = 3
MOST = 5


def export_times(folder):
    """Seconds for the export, from the database to the file's bytes, and for the bare cells. Needs a migrated store."""
    from openpyxl import Workbook, load_workbook

    from cubes.actions.importing import import_register
    from cubes.submission.contents import gather
    from cubes.submission.scope import Scope
    from cubes.submission.workbook import Imprint, workbook
    from qcsite.core import clock
    from qcsite.core.acting import COMMAND_LINE
    from qcsite.core.actions.people import add_project

    project = add_project(COMMAND_LINE, code="EXPORT", name="Export")
    import_register(COMMAND_LINE, project, "export.csv", write_csv(folder / "export.csv", SAMPLES).read_bytes())

    def export():
        return workbook(gather(Scope.of(project, None, None)), Imprint(clock.now()))

    # Only filled cells are counted, and they are written as plain numbers, by openpyxl's quickest way.
    written = load_workbook(io.BytesIO(export()), read_only=True)
    widths = [sum(value is not None for value in row) for sheet in written for row in sheet.iter_rows(values_only=True)]

    def bare():
        book = Workbook(write_only=True)
        sheet = book.create_sheet()
        for number, width in enumerate(widths):
            sheet.append([number + 0.5] * width)
        book.save(io.BytesIO())

    rounds = [(_timed(export), _timed(bare)) for _round in range(ROUNDS)]
    return tuple(min(times) for times in zip(*rounds, strict=True))


def _timed(work):
    start = time.process_time()
    work()
    return time.process_time() - start


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.environ.update(QCSITE_DATA_DIR=scratch, DJANGO_SETTINGS_MODULE="qcsite.settings")
        os.environ.pop("DATABASE_URL", None)
        import django
        from django.core.management import call_command

        django.setup()
        call_command("migrate", verbosity=0)
        ours, floor = export_times(Path(scratch))
        print(f"{SAMPLES:,} samples: {ours:.1f} s; bare cells: {floor:.1f} s; ratio {ours / floor:.1f} (under {MOST})")
