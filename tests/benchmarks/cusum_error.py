"""How often the CUSUM marks a change that is not there, and how often it finds one that is.

Run from the project's folder: python -m tests.benchmarks.cusum_error
"""

import random

from cubes.rules.trends import shifts

RUNS = 4000
chance = random.Random(142)


def results(count, level=0):
    return [chance.gauss(level, 1) for _ in range(count)]


def finds(fall, since):
    """A fall marked within five results of where it happened."""
    found = shifts(results(100) + results(since, -fall))
    return any(abs(shift.at - 100) <= 5 and shift.after < shift.before for shift in found)


if __name__ == "__main__":
    for count in (15, 40, 200):
        print(f"steady, {count} results: {sum(bool(shifts(results(count))) for _ in range(RUNS)) / RUNS:.1%} marked")
    for fall in (1, 1.5, 2):
        shares = (f"after {since}: {sum(finds(fall, since) for _ in range(RUNS)) / RUNS:.0%}" for since in (5, 10, 20))
        print(f"fall of {fall} SD, found", ", ".join(shares))
