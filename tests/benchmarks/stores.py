"""Seeded SQLite stores, several to a process, so that two sizes can be timed turn about."""

import random
import time
from datetime import timedelta
from functools import cached_property
from statistics import median

from django.core.cache import caches
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from cubes.actions.imports import import_register
from cubes.models import Cube
from qcsite.core import clock
from qcsite.core.acting import COMMAND_LINE
from tests.site import Site


class Store:
    """`with store:` makes it the database in use."""

    def __init__(self, path):
        self.path = path
        with self:
            call_command("migrate", verbosity=0)
            self.site = Site()

    def __enter__(self):
        self._before = connection.settings_dict["NAME"]
        _connect(self.path)
        return self.site if hasattr(self, "site") else None

    def __exit__(self, *error):
        _connect(self._before)

    @cached_property
    def client(self):
        return self.site.client(self.site.qa)

    def fill(self, series, each, awaited):
        """A sample a day in each series, imported. The last `awaited` have no result, and the last is due today."""
        chance, lines = random.Random(each), ["Sample,Date cast,Grade,Mix,Location,Cube A,Cube B"]
        for mix in range(series):
            for n in range(each):
                cast, level = clock.today() - timedelta(days=27 + each - n), chance.gauss(54, 4)
                if n == each - awaited - 5:
                    level = 36  # So that even a short series has a failure and a case to show.
                pair = [f"{level + chance.gauss(0, 1):.1f}" if n < each - awaited else "" for _cube in "AB"]
                lines.append(f"M{mix}-{n + 1},{cast},C40,M{mix},Bay {n},{','.join(pair)}")
        with self as site:
            import_register(COMMAND_LINE, site.project, "register.csv", "\n".join(lines).encode())
        return self

    def awaited_cubes(self):
        with self as site:
            return list(Cube.objects.awaited(site.project).order_by("due_on", "pk"))


def _connect(path):
    connection.close()
    connection.settings_dict["NAME"] = path


def turn_about(stores, work, rounds=15):
    """For each store, the median seconds that `work(store)` takes, and its queries. The first round warms up."""
    times, queries = {store: [] for store in stores}, {}
    for _round in range(rounds + 1):
        for store in stores:
            with store, CaptureQueriesContext(connection) as made:
                start = time.perf_counter()
                work(store)
                times[store].append(time.perf_counter() - start)
                queries[store] = len(made)
    return [(median(times[store][1:]), queries[store]) for store in stores]


def report(name, timings, most):
    (small, few), (large, many) = timings
    print(f"{name}: {small:.3f} s, {few} queries; {large:.3f} s, {many} queries; {large / small:.2f}× (at most {most})")


def get(store, url):
    caches["parts"].clear()  # As after a save.
    response = store.client.get(url)
    assert response.status_code == 200, (url, response.status_code)
    return response
