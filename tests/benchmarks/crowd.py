"""Twenty people on one server on loopback for a minute, each without a pause. Every fifth request saves a result."""

import json
import os
import random
import re
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, redirect_stdout
from io import StringIO
from itertools import count
from statistics import median, quantiles

from django.conf import settings

from cubes.models import Cube
from qcsite.core.models import Role
from qcsite.core.verifying import problems
from tests.benchmarks.release import checkout_of_release
from tests.benchmarks.stores import Store
from tests.processes import MANAGE, Visitor, in_folder, manage, serving
from tests.site import PASSWORD

USERS, SECONDS = 20, 60


def crowd(folder):
    """Release 0.1.0 runs its own copy of this benchmark first."""
    command = [sys.executable, "-m", "tests.benchmarks", "crowd"]
    said = subprocess.run(command, cwd=checkout_of_release(folder), capture_output=True, text=True, check=True).stdout
    print("Release 0.1.0:", said.partition("crowd")[2].strip())
    before, now = int(re.search(r"(\d+) requests", said)[1]), _crowd(folder)
    print(f"{now / before:.2f}× the requests (at least 2)")


def on_postgresql(folder):
    """Two processes. Run it as: .ci/with-postgresql python -m tests.benchmarks postgresql"""
    if url := os.environ.get("BENCHMARK_DATABASE_URL"):
        _crowd(folder, url)
    else:
        print("Left out, as DATABASE_URL names no empty database.")


def _crowd(folder, postgresql=None):
    store = Store(folder / "qcsite.sqlite3").fill(4, 1000, awaited=400)
    cubes = store.awaited_cubes()
    with store as site:
        people = [site.person(f"technician-{n}", Role.TECHNICIAN) for n in range(USERS)]
        reads = [site.url(name) for name in ("home", "register", "due", "pours", "board")]
        reads += [site.url("series", cubes[0].sample.series_id), site.url("pour", cubes[0].sample.pour_id)]
    shutil.copytree(settings.DATA_DIR / "files", folder / "files")
    env = in_folder(folder)
    if postgresql:
        _succeed("backup", folder / "before.zip", env=env)
        env = in_folder(folder / "shared", DATABASE_URL=postgresql)
        _succeed("restore", folder / "before.zip", env=env)

    def visit(visitor, own, until):
        chance, times, errors, saved = random.Random(own[0].pk), [], [], {}
        for n in count(1):
            if time.monotonic() > until:
                return times, errors, saved
            start = time.perf_counter()
            if n % 5:
                answer = visitor.get(chance.choice(reads))
            else:
                cube, strength = own.pop(0), chance.randint(52, 56)
                typed = {"strength": strength, "tested_on": cube.due_on}
                answer = visitor.post(site.url("grid-save", cube), typed)
                if answer.status == 200 and json.loads(answer.text)["state"] == "saved":
                    saved[cube.pk] = strength
                else:
                    errors.append(answer.text[:200])
            times.append(time.perf_counter() - start)
            if answer.status != 200 or "/login/" in answer.url:
                errors.append(f"{answer.status} {answer.url}")

    with redirect_stdout(StringIO()), ExitStack() as stack:
        servers = [stack.enter_context(serving([*MANAGE, "serve"], env=env)) for _ in range(2 if postgresql else 1)]
        visitors = [Visitor(servers[n % len(servers)].url) for n in range(USERS)]
        for visitor, person in zip(visitors, people, strict=True):
            visitor.sign_in(person.username, PASSWORD)
        until = time.monotonic() + SECONDS
        with ThreadPoolExecutor(USERS) as pool:
            visits = list(pool.map(visit, visitors, [cubes[n::USERS] for n in range(USERS)], [until] * USERS))

    times, errors = ([item for visit in visits for item in visit[part]] for part in (0, 1))
    saved = {pk: strength for visit in visits for pk, strength in visit[2].items()}
    if postgresql:  # Back into SQLite, where this process can read it.
        _succeed("backup", folder / "after.zip", env=env)
        _succeed("restore", folder / "after.zip", env=in_folder(folder / "after"))
        store.path = folder / "after/qcsite.sqlite3"
    with store:
        stored = dict(Cube.objects.values_list("pk", "strength"))
        lost, wrong = sum(stored[pk] != strength for pk, strength in saved.items()), list(problems())
    print(f"{len(times)} requests, {len(saved)} of them writes: {len(errors)} errors, {lost} lost writes")
    print(
        f"Median {median(times):.2f} s, 95th percentile {quantiles(times, n=20)[-1]:.2f} s; verify found {len(wrong)}"
    )
    for line in (errors + wrong)[:10]:
        print(line)
    return len(times)


def _succeed(*arguments, env):
    done = manage(*arguments, env=env)
    assert done.returncode == 0, done.stderr
