"""A seeded random walk: whatever one person does, no answer comes forward unseen.

A change that waits for approval has changed nothing, so it moves no answer. `QCSITE_WALKS=20` walks further.
"""

import inspect
import os
import random
from collections import Counter
from datetime import UTC, datetime
from decimal import Decimal
from importlib import import_module
from pkgutil import iter_modules

import pytest
from django.db import transaction

from cubes.actions.blocks import add_block
from cubes.actions.case_decisions import record_cores
from cubes.actions.cases import report_suspect
from cubes.actions.deliveries import record_delivery
from cubes.actions.imports import import_register
from cubes.actions.pours import NewCube, add_cubes, add_sample
from cubes.actions.schedule import add_lines
from cubes.models import Cube, Mix
from maturity.actions.elements import Plan
from maturity.actions.leaves import record_leave
from maturity.actions.sensors import set_aside
from maturity.actions.validations import record_validation
from maturity.models.elements import Element
from maturity.rules.stages import Stage
from maturity.striking.changes import changes_under
from maturity.striking.states import states_of
from qcsite.core.models import AuditHead
from qcsite.core.refusal import Refusal
from tests.maturity.striking.moves import CHANGES, EXCUSED, NEWS, NOW, REGISTER, TODAY
from tests.maturity.striking.slab import Slab, aged, at
from tests.maturity.striking.test_changes import site_cured

NEVER = datetime.max.replace(tzinfo=UTC)
WALKS = int(os.environ.get("QCSITE_WALKS", 2))
IN_A_ROW = 6  # Then the site is put back, before it is too spoilt for anything to be released.
TRIES = 6


def name_of(action):
    return f"{action.__module__.rpartition('.')[2]}.{action.__name__}"


def test_every_action_is_played_or_excused():
    found = set()
    for package in map(import_module, ("cubes.actions", "maturity.actions", "qcsite.core.actions")):
        for module in (import_module(f"{package.__name__}.{each.name}") for each in iter_modules(package.__path__)):
            for name, function in inspect.getmembers(module, inspect.isfunction):
                first = next(iter(inspect.signature(function).parameters), "")
                own = function.__module__ == module.__name__ and not name.startswith("_")
                if own and first in ("by", "user", "person", "token"):
                    found.add(name_of(function))
    listed = [*map(name_of, [*CHANGES, *NEWS]), *" ".join(EXCUSED.values()).split()]
    assert sorted(found) == sorted(listed)


class NoneToActOn(Exception):
    pass


class Walk:
    """A site on which each element is held in another way, a change or two from release."""

    def __init__(self, site):
        self.site, self.by, self.step, self.random = site, site.qa, 0, random.Random()
        self.played, self.forward, self.unseen = Counter(), Counter(), []
        with aged(-1):
            unstated = site.add_mix("U", 40, binder=Mix.Binder.UNSTATED)
            self.block = add_block(site.engineer, site.project, "T1", ["1/F", "2/F"])
            self.floor = self.block.floors.first()
            add_lines(site.engineer, self.block, 60)

        cold = Slab(site, location="Cold edge")
        cold.sensor("Core", 30)
        cold.sensor("Edge", 16)
        set_aside(site.engineer, cold.sensor("Spare", 30), "Spare")

        night = Slab(site, location="Cold night, lapsed probe")
        night.sensor("Core", 30, due=at(-48).date())
        night.log(night.sensor("Air", 20, until=50, ambient=True), 12, 60, start=50.5)

        short = Slab(site, location="Short cubes")
        site_cured(short, 90, 11, 12)
        other = Slab(site, mix=unstated, location="Other mix, suspended curve")
        other.sensor("Core", 30)
        plate = Slab(site, Plan(Stage.TRANSFER), location="Plate", element_type="transfer", volume=Decimal(10))
        wrong = Slab(site, location="Wrong grade", floor=self.floor)
        suspect = Slab(site, location="Suspect", ended_at=at(0))
        Slab(site, location="No end of placing", ended_at=None)
        with aged(0):
            add_sample(site.technician, plate.pour, site.new_sample(taken_at=at(-2).time()))
            add_cubes(site.technician, short.pour.samples.get(), [NewCube("", Cube.Purpose.STRIKING, 5)] * 2)
            record_delivery(site.technician, short.pour, "Own", Decimal(5), at(-3))
            record_delivery(site.technician, night.pour, "Other", Decimal(5), at(-3), mix=unstated, reason="Slip")
        with aged(NOW):
            for slab in (wrong, plate):
                for cube in site.cubes(slab.pour.samples.earliest("pk")):
                    site.crush(cube, 55)
            import_register(site.qa, site.project, "h.csv", REGISTER % 0)
            record_validation(site.technician, other.calibration, "V1", 5, at(NOW), 1440)
            case = report_suspect(site.engineer, site.project, "Honeycombed", [suspect.pour])
            record_leave(site.qa, suspect.element, rse="The RSE", reference="L1", given_on=TODAY)
            record_cores(site.qa, case, suspect.pour, location="B2", tested_on=TODAY, strengths=[Decimal(20)])

    @property
    def why(self):
        return f"Step {self.step}"

    def any(self, *choices):
        return self.random.choice(choices)

    def one(self, model, **where):
        if not (found := list(model.objects.filter(**where).order_by("pk"))):
            raise NoneToActOn
        return self.random.choice(found)

    def states(self):
        return {state.element.pk: state for state in states_of(Element.objects.curing().order_by("pk"), at(NOW))}

    def play(self, action):
        for _ in range(TRIES):
            self.step += 1
            try:
                with transaction.atomic():
                    (CHANGES | NEWS)[action](action, self)
            except (Refusal, NoneToActOn):
                continue
            self.played[action] += 1
            return

    def play_and_check(self, action, before):
        last_entry = AuditHead.objects.get(chain=self.site.project.pk).number
        self.play(action)
        after = self.states()
        for key in sorted(before.keys() & after.keys()) if action in CHANGES else ():
            for was, now in zip(before[key].answers, after[key].answers, strict=True):
                if (now.since or NEVER) < (was.since or NEVER):
                    self.forward[action] += 1
                    new = [
                        line
                        for line in changes_under(after[key], now.route)
                        if any(entry.number > last_entry for entry in line.entries)
                    ]
                    where = f"{name_of(action)}, {self.why}: {after[key].element.title} by {now.route}"
                    if not any(line.mark for line in new):
                        self.unseen.append(f"{'Not marked' if new else 'Not shown'}: {where}")
        return after


@pytest.mark.one_database
def test_an_answer_comes_forward_only_by_a_change_that_the_approver_is_shown(site):
    walk = Walk(site)
    with aged(NOW):
        at_first = walk.states()
        assert not any(state.release for state in at_first.values())
        for seed in range(WALKS):
            walk.random.seed(seed)
            actions = walk.random.sample([*CHANGES, *NEWS], len(CHANGES) + len(NEWS))
            for start in range(0, len(actions), IN_A_ROW):
                with transaction.atomic():
                    states = at_first
                    for action in actions[start : start + IN_A_ROW]:
                        states = walk.play_and_check(action, states)
                    transaction.set_rollback(True)
                site.project.refresh_from_db()
    assert not walk.unseen, "\n".join(walk.unseen)
    # A walk in which little happened would prove little.
    assert [name_of(action) for action in (*CHANGES, *NEWS) if not walk.played[action]] == []
    assert len(walk.forward) >= 10, [*map(name_of, walk.forward)]
