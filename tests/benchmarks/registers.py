"""Times `check_cubes` and an import against their yardsticks, side by side in one run."""

import csv
import os
import random
import shutil
import subprocess
import sys
import time
from datetime import date, timedelta

from django.db import transaction
from openpyxl import Workbook

from cubes.actions.imports import import_register
from cubes.models import Cube, Mix, Pour, Sample
from cubes.models.cases import Case
from qcsite.core.acting import COMMAND_LINE
from tests.benchmarks.stores import Store

SAMPLES = 20_000
MIXES = (("35D", 35), ("45D", 45), ("45DWP", 45), ("60D", 60))
HEADINGS = ("Sample", "Date cast", "Grade", "Mix", "Cube size (mm)", "Location", "Cube A (MPa)", "Cube B (MPa)")
ROUNDS = 3
CHECK = (sys.executable, "manage.py", "check_cubes", "--json")


def register(count, mixes=MIXES, days=1825, to_a_pour=3):
    """By default, five years of four mixes. A few results fail."""
    chance = random.Random(count)
    each = count // len(mixes)
    for mix, grade in mixes:
        for n in range(each):
            cast = date(2024, 12, 30) - timedelta(days=days - (n // to_a_pour * to_a_pour) * days // each)
            level = chance.gauss(grade + 13, 4.5)
            cubes = [round(level + chance.gauss(0, 1.2), 1) for _cube in "AB"]
            yield f"{mix}-{n + 1}", cast, f"C{grade}", mix, 100, f"Bay {n // to_a_pour}", *cubes


def write_csv(path, count, **shape):
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([HEADINGS, *register(count, **shape)])
    return path


def write_formulas(path, **shape):
    """The same register as a spreadsheet would judge it: result, mean of 4, SD of 40, criterion and verdict."""
    book = Workbook(write_only=True)
    sheet = book.create_sheet()
    sheet.append([*HEADINGS, "Result", "Mean of 4", "SD of 40", "Criterion", "Verdict"])
    each = SAMPLES // len(shape.get("mixes", MIXES))
    for index, row in enumerate(register(SAMPLES, **shape)):
        r, n, grade = index + 2, index % each + 1, int(row[2][1:])
        first = r - n + 1
        earlier_sd = f"LOOKUP(B{r}-35,B${first}:B{r},K${first}:K{r})"
        formulas = [
            f"=AVERAGE(G{r}:H{r})",
            f"=AVERAGE(I{r - 3}:I{r})" if n >= 4 else 999,
            f"=STDEV(I{r - 39}:I{r})" if n >= 40 else 999,
            f'=IF(IFERROR({earlier_sd},999)<5.5,"C2","C1")',
            f'=IF(OR(I{r}<{grade - 2},J{r}<{grade}+IF(L{r}="C1",7,5)),"fail","pass")',
        ]
        sheet.append([*row, *formulas])
    book.save(path)
    return path


def run(*command):
    """Seconds on the clock, and the most memory in MB."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _pid, status, usage = os.wait4(process.pid, 0)
    assert status == 0, command
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def check(folder):
    best = _beside_libreoffice(folder, {"200,000": (*CHECK, write_csv(folder / "long.csv", 10 * SAMPLES))})
    print(f"200,000 take {best['200,000'][0] / best['20,000'][0]:.1f} times as long as 20,000 (at most 11)")


def many_days(folder):
    print("One series, cast on 12,000 different days")
    _beside_libreoffice(folder, {}, mixes=MIXES[:1], days=12_000, to_a_pour=1)


def _beside_libreoffice(folder, others, **shape):
    commands = {"20,000": (*CHECK, write_csv(folder / "short.csv", SAMPLES, **shape)), **others}
    if office := shutil.which("soffice"):
        profile = f"-env:UserInstallation={(folder / 'office').as_uri()}"
        convert = ("--headless", "--convert-to", "csv", "--outdir", folder / "out")
        commands["LibreOffice"] = (office, profile, *convert, write_formulas(folder / "formulas.xlsx", **shape))
    rounds = [{name: run(*command) for name, command in commands.items()} for _round in range(ROUNDS)]
    best = {name: min(each[name] for each in rounds) for name in commands}
    for name, (seconds, memory) in best.items():
        print(f"{name}: {seconds:.2f} s, {memory:.0f} MB")
    if office:
        print(f"check_cubes is {best['LibreOffice'][0] / best['20,000'][0]:.1f} times as fast (at least 2)")
    return best


def bare(project):
    """The same pours, samples and cubes, with no reading, audit or judgement."""
    rows = list(register(SAMPLES))
    start = time.perf_counter()
    with transaction.atomic():
        own = {"project_id": project.pk}
        mixes = {code: Mix.objects.create(code=code, grade=grade, **own).pk for code, grade in MIXES}
        places = dict.fromkeys((row[1], row[3], row[5]) for row in rows)
        pours = {(on, mix, at): Pour(cast_on=on, mix_id=mixes[mix], location=at, **own) for on, mix, at in places}
        Pour.objects.bulk_create(pours.values())
        samples = Sample.objects.bulk_create(
            Sample(pour_id=pours[on, mix, at].pk, number=number, cast_on=on, cube_size=size, **own)
            for number, on, _grade, mix, size, at, *_cubes in rows
        )
        tested = {"purpose": "compliance", "age": 28, "status": "tested", **own}
        Cube.objects.bulk_create(
            Cube(sample_id=sample.pk, mark=row[0] + letter, due_on=row[1], strength=strength, **tested)
            for sample, row in zip(samples, rows, strict=True)
            for letter, strength in zip("AB", row[6:], strict=True)
        )
    return time.perf_counter() - start


def importing(folder):
    data = write_csv(folder / "short.csv", SAMPLES).read_bytes()
    with Store(folder / "bare.sqlite3") as site:
        floor = bare(site.project)
    with Store(folder / "full.sqlite3") as site:
        start = time.perf_counter()
        done = import_register(COMMAND_LINE, site.project, "short.csv", data)
        seconds, cases = time.perf_counter() - start, Case.objects.count()
    print(f"{done.new_samples} samples and {cases} cases: {seconds:.1f} s; bulk_create: {floor:.1f} s")
    print(f"The import takes {seconds / floor:.1f} times as long (at most 5)")
