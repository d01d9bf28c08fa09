"""Clause 10.3.4.2 worked the slow, plain way, in fractions, sharing nothing with the app."""

from datetime import timedelta
from fractions import Fraction
from statistics import mean, variance


def naive_judgement(grade, size, start, blocks, samples):
    """`samples` are (cast, cubes in MPa), already in series order."""
    small = size == 100
    results = [mean(cubes) if len(cubes) == 2 else None for _, cubes in samples]
    shares = [
        abs(cubes[0] - cubes[1]) / result if result and grade >= 20 else 0
        for (_, cubes), result in zip(samples, results, strict=True)
    ]
    counted = [i for i, result in enumerate(results) if result and shares[i] <= Fraction(20, 100)]
    sets = [counted[n - 40 : n] for n in range(40, len(counted) + 1)]
    variances = [variance([results[i] for i in members]) for members in sets]
    switch = (Fraction(11, 2) if small else 5) ** 2
    deciding = [
        (samples[members[-1]][0], "C1" if spread > switch else "C2")
        for n, (members, spread) in enumerate(zip(sets, variances, strict=True))
        if spread != switch and not (blocks and n % 40)
    ]

    def criterion(day):
        if grade < 20:
            return None
        return ([start] + [to for ended, to in deciding if (day - ended).days >= 35])[-1]

    def mean_limit(day):
        return grade + {"C1": (7, 5), "C2": (5, 3), None: (3, 2)}[criterion(day)][0 if small else 1]

    groups = [counted[n - 4 : n] for n in range(4, len(counted) + 1)] or ([counted] if len(counted) > 1 else [])
    failed = [g for g in groups if mean(results[i] for i in g) < mean_limit(samples[g[-1]][0])]

    rows = []
    for i, (cast, _) in enumerate(samples):
        reasons = []
        if i in counted and results[i] < grade - (3 if grade >= 20 and not small else 2):
            reasons.append("individual")
        if any(group[0] <= i <= group[-1] for group in failed):
            reasons.append("mean")
        if reasons:
            verdict = "fail"
        elif results[i] and i not in counted:
            verdict = "disregarded"
        else:
            verdict = "pass" if results[i] and len(counted) > 1 else "pending"
        if shares[i] > Fraction(15, 100):
            reasons.append("pair_15" if i in counted else "pair_20")
        rows.append((criterion(cast), verdict, reasons))

    days = sorted({ended + timedelta(days=35) for ended, _ in deciding})
    changes = [(day, criterion(day)) for day in days if criterion(day) != criterion(day - timedelta(days=1))]
    return rows, changes, _production(grade, small, [[results[i] for i in members] for members in sets])


def _production(grade, small, sets):
    def excess(results):
        limit = Fraction(14, 100) * mean(results) if grade > 60 else Fraction(17, 2) if small else 8
        return variance(results) - limit**2

    if grade < 20 or not any(excess(results) > 0 for results in sets):
        return "normal"
    latest = sets[-1]
    strong = mean(latest) >= grade + (12 if small else 10) and min(latest) >= grade + (5 if small else 4)
    return "temporary_resumption_allowed" if strong or excess(latest) < 0 else "stopped"
