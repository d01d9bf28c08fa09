"""The speed benchmarks, on seeded data: python -m tests.benchmarks [PART ...]"""

import os
import sys
import tempfile
from pathlib import Path

import django


def main(names):
    from tests.benchmarks import certificates, crowd, export, pages, probes, registers, release, submission_pdf

    parts = {
        "check": registers.check,
        "days": registers.many_days,
        "pages": pages.pages,
        "saving": pages.saving,
        "import": registers.importing,
        "board": pages.board,
        "export": export.export,
        "pdf": submission_pdf.submission_pdf,
        "certificates": certificates.certificates,
        "probes": probes.probes,
        "crowd": crowd.crowd,
        "postgresql": crowd.on_postgresql,
        "release": release.release,
    }
    if set(names) - set(parts):
        sys.exit(f"The parts are: {', '.join(parts)}")
    for name in names or parts:
        print(f"\n== {name}", flush=True)
        with tempfile.TemporaryDirectory() as folder:
            parts[name](Path(folder))


with tempfile.TemporaryDirectory() as scratch:
    os.environ.update(QCSITE_DATA_DIR=scratch, DJANGO_SETTINGS_MODULE="qcsite.settings", QCSITE_HOSTS="*")
    os.environ["BENCHMARK_DATABASE_URL"] = os.environ.pop("DATABASE_URL", "")
    django.setup()
    main(sys.argv[1:])
