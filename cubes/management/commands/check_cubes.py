"""Judges a register file with no database."""

from argparse import ArgumentParser
from collections import Counter
from collections.abc import Iterator
from typing import Any

from cubes.importing.options import add_reading_flags, choices_from, notices, sound
from cubes.importing.reader import read_register, uncollected
from cubes.importing.series import judge_register
from cubes.rules.limits import SET_SIZE, Criterion, Sets, Specification
from cubes.rules.production import production
from cubes.rules.series import Judged, Judgement
from cubes.rules.strength import SCALE, in_mpa
from qcsite.core import commands
from qcsite.core.figures import figure
from qcsite.core.reading.files import read_path
from qcsite.core.words import day

_REASONS = {
    "individual": "result under its limit",
    "mean": "in a failed group",
    "pair_15": "cubes over 15% apart",
    "pair_20": "cubes over 20% apart",
    "no_pair_check": "no pair check",
    "weak_lone_cube": "lone cube under the limit",
    "off_day": "not crushed at 28 days",
    "sensitive_group": "the other criterion would judge its group otherwise",
}


class Command(commands.Command):
    help = "Judges a register of cube results, or a laboratory's certificates, by clause 10.3.4.2, with no database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_reading_flags(parser)
        parser.add_argument("--start", choices=[str(c) for c in Criterion], help="the criterion at first (C1)")
        parser.add_argument("--sets", choices=[str(s) for s in Sets], help="which sets decide C1/C2 (rolling)")
        parser.add_argument("--series-by", choices=["mix", "grade"], help="a series for each (mix)")
        parser.add_argument("--json", action="store_true")

    def handle(self, *args: Any, **options: Any) -> None:
        with uncollected():
            register = sound(read_register(read_path(options["file"]), choices_from(options)))
            for notice in notices(register):
                self.notice(notice)
            by, start, sets = (options[name] for name in ("series_by", "start", "sets"))
            judged = judge_register(register, by and by == "grade", start and Criterion(start), sets and Sets(sets))
            if options["json"]:
                self.print_json({"series": [_series(*series) for series in judged]})
            else:
                for series in judged:
                    self._print(*series)

    def _print(self, name: str, judgement: Judgement, off_day: set[int]) -> None:
        rules = judgement.specification
        counts = Counter(sample.verdict for sample in judgement.samples)
        self.stdout.write(f"{name}: grade {rules.grade}, {rules.cube_size} mm cubes")
        self.print_table(
            (
                "Sample",
                "Cast",
                "Result",
                "At least",
                "Mean of 4",
                "At least",
                "SD of 40",
                "Criterion",
                "Verdict",
                "Why",
            ),
            (_row(rules, sample, sd, off_day) for sample, sd in _with_sd(judgement)),
        )
        self.stdout.write(", ".join(f"{count} {verdict}" for verdict, count in sorted(counts.items())) + ".")
        for change in judgement.changes:
            self.stdout.write(
                f"{change.to} for concrete cast from {day(change.on)}: "
                f"the SD of {change.first} to {change.last} is {figure(change.sd, rules.switching_sd, places=2)}."
            )
        self.stdout.write(f"Production: {production(judgement).replace('_', ' ')}.\n\n")


def _with_sd(judgement: Judgement) -> Iterator[tuple[Judged, float | None]]:
    """The SD of the set that ends at each sample. In blocks, only every 40th result ends one."""
    rolling, counted = judgement.specification.sets == Sets.ROLLING, 0
    for sample in judgement.samples:
        counted += sample.counted
        yield sample, sample.set40.spread.sd if sample.set40 and (rolling or counted % SET_SIZE == 0) else None


def _flags(sample: Judged, off_day: set[int]) -> list[str]:
    flags = []
    if sample.entry.stated is not None:
        flags.append("no_pair_check")
    if id(sample.entry) in off_day:
        flags.append("off_day")
    if sample.group and sample.group.sensitive:
        flags.append("sensitive_group")
    if sample.weak_lone_cube:
        flags.append("weak_lone_cube")
    return flags


def _series(name: str, judgement: Judgement, off_day: set[int]) -> dict[str, object]:
    return {
        "name": name,
        "grade": judgement.specification.grade,
        "cube_size": judgement.specification.cube_size,
        "changes": [{"on": change.on.isoformat(), "to": change.to} for change in judgement.changes],
        "production": production(judgement),
        "samples": [
            {
                "sample": sample.entry.number,
                "cast": sample.entry.cast.isoformat(),
                "result": None if sample.result is None else sample.result / SCALE,
                "criterion": sample.criterion,
                "mean4": sample.group and sample.group.mean,
                "sd40": sd,
                "verdict": sample.verdict,
                "reasons": sample.reasons,
                "flags": _flags(sample, off_day),
            }
            for sample, sd in _with_sd(judgement)
        ],
    }


def _row(rules: Specification, sample: Judged, sd: float | None, off_day: set[int]) -> tuple[object, ...]:
    group = sample.group
    return (
        sample.entry.number,
        day(sample.entry.cast),
        None if sample.result is None else figure(in_mpa(sample.result), rules.individual_limit),
        rules.individual_limit,
        group and figure(group.mean, group.limit),
        group and group.limit,
        None if sd is None else figure(sd, rules.switching_sd, rules.stop_sd, places=2),
        sample.criterion,
        sample.verdict,
        "; ".join(_REASONS[why] for why in (*sample.reasons, *_flags(sample, off_day))),
    )
