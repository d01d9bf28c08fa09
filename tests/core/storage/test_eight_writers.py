"""Eight clients write to one series at once, through two servers on one database."""

import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from datetime import timedelta
from threading import Barrier

from django.db import connection

from cubes.models import Cube, Sample
from qcsite.core.models import Role
from qcsite.core.verifying import problems
from tests.processes import MANAGE, PATIENCE, Visitor, serving
from tests.site import FIRST_DAY, PASSWORD
from tests.stores import SHARING, on_test_database

CLIENTS, POURS_EACH = 8, 3
LOW = (3, 1)  # This client's pour fails, alone: every four results still average over 47.


def strength_of(client, nth):
    return 37 if (client, nth) == LOW else 52 + (client + nth) % 3


def test_nothing_is_lost_no_number_repeats_and_the_verdicts_are_those_of_a_fresh_judgement(site):
    mix = site.add_mix("40D", 40, early_cubes=0)
    people = [site.person(f"engineer-{client}", Role.ENGINEER) for client in range(CLIENTS)]
    together = Barrier(CLIENTS, timeout=PATIENCE)

    def work(client, url):
        visitor = Visitor(url)
        visitor.sign_in(people[client].username, PASSWORD)
        together.wait()
        for nth in range(POURS_EACH):
            # Backwards, so that results land among those already judged, and on shared days, so that marks compete.
            cast_on, location = FIRST_DAY - timedelta(days=nth), f"{client} {nth}"
            pour = {"mix": mix.pk, "cast_on": cast_on, "location": location, "element_type": "slab", "volume": 20}
            sample = {"samples-TOTAL_FORMS": 1, "samples-INITIAL_FORMS": 0, "samples-0-cubes": "usual"}
            assert "The pour is logged" in visitor.post(site.url("pour-add"), pour | sample).text
            for cube in list(Cube.objects.filter(sample__pour__location=location)):
                url, result = (
                    site.url("grid-save", cube),
                    {"strength": strength_of(client, nth), "tested_on": cube.due_on},
                )
                answer = json.loads(visitor.post(url, result).text)
                if answer["state"] == "asked":
                    answer = json.loads(visitor.post(url, result | {"confirmed": answer["answer"]}).text)
                assert answer["state"] == "saved", answer
        connection.close()

    with ExitStack() as stack, ThreadPoolExecutor(CLIENTS) as pool:
        urls = [stack.enter_context(serving([*MANAGE, "serve", SHARING], env=on_test_database())).url for _ in "ab"]
        list(pool.map(work, range(CLIENTS), urls * (CLIENTS // 2)))

    sent = {f"{client} {nth}": strength_of(client, nth) for client in range(CLIENTS) for nth in range(POURS_EACH)}
    assert sorted(Cube.objects.values_list("sample__pour__location", "strength")) == sorted([*sent.items()] * 2)
    assert len({sample.number for sample in Sample.objects.all()}) == len(sent)
    assert len({cube.mark for cube in Cube.objects.all()}) == 2 * len(sent)
    verdicts = dict(Sample.objects.values_list("pour__location", "verdict"))
    assert verdicts == dict.fromkeys(sent, "pass") | {"3 1": "fail"}
    assert site.project.cases.filter(kind="low").count() == 1
    assert not list(problems())
