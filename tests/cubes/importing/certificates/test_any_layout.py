"""Certificates in layouts drawn by lot, whole and damaged, give right results or clear refusals."""

import random
from dataclasses import replace

import pytest

from cubes.importing.reader import read_register
from qcsite.core.refusal import Refusal
from tests.cubes.importing.certificates.printer import Style, page_count, printed, reports_by_chance, without_page


def drawn(seed):
    chance = random.Random(seed)
    return chance, Style.by_chance(chance), reports_by_chance(chance)


def as_printed(reports):
    cubes = ((cube, report.number) for report in reports for cube in report.cubes)
    return sorted((c.mark, c.mark[:-1], c.strength, c.cast, c.grade, c.age, number) for c, number in cubes)


def as_read(data):
    cubes = ((cube, sample) for sample in read_register(data).sound().samples for cube in sample.cubes)
    return sorted((c.mark, s.number, c.strength, s.cast, s.grade, c.age, c.report) for c, s in cubes)


@pytest.mark.parametrize("seed", range(40))
def test_a_whole_certificate_is_read_rightly(seed):
    _chance, style, reports = drawn(seed)
    assert as_read(printed(reports, style)) == as_printed(reports)


@pytest.mark.parametrize("seed", range(100, 110))
def test_damaged_bytes_never_change_or_drop_a_result(seed):
    chance, style, reports = drawn(seed)
    data, refusals = printed(reports, style), []
    for _attempt in range(6):
        at, length = chance.randrange(10, len(data)), chance.choice([1, 1, 8, 200])
        ending = chance.choice([b"", data[at + length :], chance.randbytes(length) + data[at + length :]])
        try:
            assert as_read(data[:at] + ending) == as_printed(reports)
        except Refusal as refusal:
            refusals.append(refusal.message)
    assert refusals
    assert all("damaged" in message or "page" in message.lower() for message in refusals)


@pytest.mark.parametrize("seed", range(200, 210))
def test_a_strength_that_its_load_does_not_give_is_refused_with_both(seed):
    chance, style, reports = drawn(seed)
    style = replace(style, columns=(*(name for name in style.columns if name != "load"), "load"))
    cubes = chance.choice(reports).cubes
    index = chance.randrange(len(cubes))
    cube = cubes[index] = replace(cubes[index], printed=str(cubes[index].strength + chance.choice([-9, 2, 10])))
    with pytest.raises(Refusal, match=f"given as {cube.printed} MPa.* gives"):
        as_read(printed(reports, style))


@pytest.mark.parametrize("seed", range(300, 308))
def test_a_missing_page_is_named(seed):
    chance, style, (report, *_others) = drawn(seed)
    data = printed([report], replace(style, per_page=1 if len(report.cubes) == 2 else 2))
    gone = chance.randrange(page_count(data))
    messages = [problem.message for problem in read_register(without_page(data, gone)).problems]
    assert any(f"Report {report.number} lacks page {gone + 1} of" in message for message in messages)
