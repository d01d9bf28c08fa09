import random
from datetime import date, timedelta
from fractions import Fraction

from cubes.rules.limits import Criterion, Sets, Specification
from cubes.rules.production import production
from cubes.rules.series import Entry, judge
from cubes.rules.strength import SCALE
from tests.cubes.rules.naive import naive_judgement


def made_up_series(seed):
    """Whole and half MPa near the limits, so that exact ties are common."""
    chance = random.Random(seed)
    specification = Specification(
        chance.choice([15, 20, 45, 60, 80]),
        chance.choice([100, 150]),
        chance.choice(list(Criterion)),
        chance.choice(list(Sets)),
    )
    day, samples, scatter = date(2025, 1, 1), [], 5
    for n in range(chance.choice([1, 2, 3, 4, 5, 45, 90, 130])):
        day += timedelta(days=chance.choice([0, 0, 1, 1, 5]))
        if n % 30 == 0:
            scatter = chance.choice([1, 4, 5.5, 7, 9, 14])
        middle = max(8, round(chance.gauss(specification.grade + 8, scatter)))
        half = Fraction(middle) * chance.choice([0, 0, 0, 0, 0, 20, 75, 76, 100, 101]) / 1000
        samples.append((day, (middle - half, middle + half)[: chance.choice([0, 1, *[2] * 18])]))
    entries = [
        Entry(f"S{n}", cast, None, tuple(int(c * SCALE) for c in cubes)) for n, (cast, cubes) in enumerate(samples)
    ]
    return specification, samples, entries


def test_agrees_with_a_naive_judgement():
    seen = set()
    for seed in range(250):
        spec, samples, entries = made_up_series(seed)
        judgement = judge(spec, entries)
        rows, changes, state = naive_judgement(spec.grade, spec.cube_size, spec.start, spec.sets == "blocks", samples)
        assert [(s.criterion, s.verdict, list(s.reasons)) for s in judgement.samples] == rows, seed
        assert [(change.on, change.to) for change in judgement.changes] == changes, seed
        assert production(judgement) == state, seed
        seen |= {state, *(to for _, to in changes), *(verdict for _, verdict, _ in rows)}
    assert seen >= {"C1", "C2", "normal", "stopped", "pass", "fail", "pending", "disregarded"}


def test_the_order_of_entry_changes_nothing():
    for seed in range(100):
        specification, _, entries = made_up_series(seed)
        entries += [entry._replace(mix="other", cubes=entry.cubes[::-1]) for entry in entries[:5]]
        shuffled = random.Random(seed).sample(entries, len(entries))
        assert judge(specification, shuffled) == judge(specification, entries), seed
