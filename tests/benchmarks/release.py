"""This checkout beside release 0.1.0, each serving its own demo on loopback. It needs the project's git history."""

import io
import re
import sqlite3
import subprocess
import sys
import time
import zipfile
from contextlib import ExitStack, closing, redirect_stdout
from statistics import median

from tests.processes import ROOT, Visitor, in_folder, serving

RELEASE = "d9f9b56"
PAGES = ("", "register/", "due/", "pours/", "series/{series}/", "pours/{pour}/", "striking/", "audit/")
ROUNDS = 15


def checkout_of_release(folder):
    archive = subprocess.check_output(["git", "archive", "--format=zip", RELEASE], cwd=ROOT)
    with zipfile.ZipFile(io.BytesIO(archive)) as files:
        files.extractall(folder / "release")
    for source in (folder / "release", ROOT):  # As after any earlier start.
        subprocess.run(
            [sys.executable, "-m", "compileall", "-q", "qcsite", "cubes", "maturity"], cwd=source, check=True
        )
    return folder / "release"


class Demo:
    def __init__(self, source, data, stack):
        began = time.perf_counter()
        command = [sys.executable, str(source / "manage.py"), "serve", "--demo"]
        self.server = stack.enter_context(serving(command, env=in_folder(data)))
        self.visitor = Visitor(self.server.url)
        assert self.visitor.get("/login/").status == 200
        self.start = time.perf_counter() - began
        home = self.visitor.sign_in("qa", re.search(r"demo-\w+", self.server.printed)[0])
        self.project = re.search(r"/projects/\d+/", home.url)[0]
        with closing(sqlite3.connect(data / "demo/qcsite.sqlite3")) as store:
            # The failed sample that is furthest into its series.
            failed = (
                "SELECT series_id, pour_id FROM cubes_sample WHERE group_failed ORDER BY sd40 IS NULL, cast_on DESC"
            )
            series, pour = store.execute(failed).fetchone()
        self.pages = [self.project + page.format(series=series, pour=pour) for page in PAGES]

    def seconds_for(self, page):
        began = time.perf_counter()
        assert self.visitor.get(page).status == 200, page
        return time.perf_counter() - began

    def first_visit(self):
        """The bytes of the board and all that it loads, and the shortest time that a static file is kept."""
        board = self.project + "striking/"
        files = re.findall(r'"(/static/[^"]+)"', self.visitor.get(board).text)
        answers = [self.visitor.get_packed(path) for path in (board, *files)]
        kept = min(int(re.search(r"max-age=(\d+)", headers["Cache-Control"])[1]) for headers, _ in answers[1:])
        return sum(len(body) for _, body in answers), kept


def _pages(demos, query):
    """Each page's median seconds on each demo, timed turn about."""
    rounds = [
        [[demo.seconds_for(demo.pages[n] + query(turn)) for demo in demos] for n in range(len(PAGES))]
        for turn in range(ROUNDS + 1)
    ]
    return [[median(each[n][side] for each in rounds[1:]) for side in (0, 1)] for n in range(len(PAGES))]


def release(folder):
    sources = (checkout_of_release(folder), ROOT)
    with redirect_stdout(io.StringIO()), ExitStack() as stack:
        old, new = demos = [Demo(source, folder / f"data-{n}", stack) for n, source in enumerate(sources)]
        # An address that is new each time has every part drawn afresh, as after a save.
        timed = {"with no save between": _pages(demos, lambda _: ""), "drawn afresh": _pages(demos, "?n={}".format)}
        (old_bytes, _), (new_bytes, kept) = old.first_visit(), new.first_visit()
    print(f"Until sign-in page: {old.start:.1f} s, now {new.start:.1f} s: {new.start / old.start:.2f} (at most 0.33)")
    for how, medians in timed.items():
        before, now = map(sum, zip(*medians, strict=True))
        print(f"The pages, {how}: {before:.2f} s, now {now:.2f} s: {before / now:.2f}× as fast (at least 2)")
        print(
            *(f"/{page} {a * 1000:.0f}, {b * 1000:.0f} ms" for page, (a, b) in zip(PAGES, medians, strict=True)),
            sep="; ",
        )
    print(f"A first visit: {old_bytes:,} bytes, now {new_bytes:,}: {new_bytes / old_bytes:.2f} (at most 0.33)")
    print(f"Static files are kept for {kept / 86400:.0f} days")
