"""Twenty people on one server on loopback for a minute, each without a pause. Every fifth request saves a result."""

import json
import random
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import redirect_stdout
from io import StringIO
from itertools import count
from statistics import median, quantiles

from cubes.models import Cube
from qcsite.core.models import Role
from qcsite.core.verifying import problems
from tests.benchmarks.stores import Store
from tests.processes import MANAGE, Visitor, in_folder, serving
from tests.site import PASSWORD

USERS, SECONDS = 20, 60


def crowd(folder):
    store = Store(folder / "qcsite.sqlite3").fill(4, 1000, awaited=400)
    cubes = store.awaited_cubes()
    with store as site:
        people = [site.person(f"technician-{n}", Role.TECHNICIAN) for n in range(USERS)]
        reads = [site.url(name) for name in ("home", "register", "due", "pours", "board")]
        reads += [site.url("series", cubes[0].sample.series_id), site.url("pour", cubes[0].sample.pour_id)]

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

    with redirect_stdout(StringIO()), serving([*MANAGE, "serve"], env=in_folder(folder)) as server:
        visitors = [Visitor(server.url) for _person in people]
        for visitor, person in zip(visitors, people, strict=True):
            visitor.sign_in(person.username, PASSWORD)
        until = time.monotonic() + SECONDS
        with ThreadPoolExecutor(USERS) as pool:
            visits = list(pool.map(visit, visitors, [cubes[n::USERS] for n in range(USERS)], [until] * USERS))

    times, errors = ([item for visit in visits for item in visit[part]] for part in (0, 1))
    saved = {pk: strength for visit in visits for pk, strength in visit[2].items()}
    with store:
        stored = dict(Cube.objects.values_list("pk", "strength"))
        lost, wrong = sum(stored[pk] != strength for pk, strength in saved.items()), list(problems())
    print(f"{len(times)} requests, {len(saved)} of them writes: {len(errors)} errors, {lost} lost writes")
    print(
        f"Median {median(times):.2f} s, 95th percentile {quantiles(times, n=20)[-1]:.2f} s; verify found {len(wrong)}"
    )
    for line in (errors + wrong)[:10]:
        print(line)
