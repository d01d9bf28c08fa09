"""The reading flags that `check_cubes` and `import_cubes` share."""

from argparse import ArgumentParser
from collections.abc import Iterable, Iterator
from typing import Any

from cubes.importing.fields import Choices, Field
from cubes.importing.grades import GRADES
from cubes.importing.headings import words
from cubes.importing.register import Register, some_of
from cubes.rules.limits import CUBE_SIZES
from qcsite.core.reading.dates import DATE_ORDERS
from qcsite.core.refusal import Refusal


def add_reading_flags(parser: ArgumentParser) -> None:
    parser.add_argument(
        "file", help="a register (.xlsx, .xlsm, .xls or delimited text), or certificates (a PDF or a photo)"
    )
    parser.add_argument("--cube-size", type=int, choices=CUBE_SIZES, help="where the file has no such column (100)")
    parser.add_argument("--date-order", choices=DATE_ORDERS, help="default: as the dates show, else day first")
    parser.add_argument("--sheet", metavar="NAME", help="read this sheet only")
    parser.add_argument(
        "--map",
        action="append",
        default=[],
        metavar="FIELD=HEADER",
        help=f"say what a column holds, by its heading or its letter; fields: {', '.join(Field)}",
    )
    parser.add_argument(
        "--grade",
        action="append",
        default=[],
        metavar="[CLASS=]GRADE",
        help="the grade where the file names none, or the grade that a European class stands for: C32/40=40",
    )
    parser.add_argument(
        "--counts",
        action="append",
        default=[],
        metavar="WORDS=yes|no",
        help="whether cubes count whose purpose or curing is given in words that are not understood",
    )
    parser.add_argument(
        "--set-aside",
        action="append",
        default=[],
        metavar="KEY",
        help="leave out a certificate's page or line, by the key that its problem gives",
    )
    parser.add_argument(
        "--merge-repeats", action="store_true", help="count consecutive rows with one date, mix and figures once"
    )


def choices_from(options: dict[str, Any]) -> Choices:
    headings = []
    for mapping in options["map"]:
        name, _equals, heading = mapping.partition("=")
        if name.strip().lower() not in list(Field) or not heading.strip():
            raise Refusal(f"--map takes FIELD=HEADER, not “{mapping}”. The fields are: {', '.join(Field)}.")
        headings.append((Field(name.strip().lower()), heading.strip()))
    grade, classes = None, {}
    for answer in options["grade"]:
        name, equals, meant = answer.upper().replace(" ", "").rpartition("=")
        if not equals:
            grade = answer
        elif meant.removeprefix("C").isdecimal() and int(meant.removeprefix("C")) in GRADES:
            classes[f"C{name.removeprefix('C')}"] = int(meant.removeprefix("C"))
        else:
            raise Refusal(
                f"--grade takes a grade such as 45, or a class and its grade such as C32/40=40, not “{answer}”."
            )
    return Choices(
        cube_size=options["cube_size"],
        date_order=options["date_order"],
        sheet=options["sheet"],
        grade=grade,
        classes=classes,
        headings=tuple(headings),
        merge_all=options["merge_repeats"],
        set_aside=frozenset(options.get("set_aside", ())),
        kinds=dict(map(_kind, options.get("counts", ()))),
    )


def _kind(answer: str) -> tuple[str, bool]:
    written, _equals, counts = answer.rpartition("=")
    if not words(written) or counts.strip().lower() not in ("yes", "no"):
        raise Refusal(f"--counts takes the file's words, then =yes or =no, not “{answer}”.")
    return words(written), counts.strip().lower() == "yes"


def sound(register: Register) -> Register:
    """The register, or a refusal that also names the flag that would answer it."""
    try:
        return register.sound()
    except Refusal as refusal:
        raise Refusal(refusal.message + _remedy(register)) from refusal


def _remedy(register: Register) -> str:
    """Only for a question that is still open."""

    def still_asked(names: Iterable[str]) -> str | None:
        return next((name for name in sorted(names) if any(name in p.message for p in register.problems)), None)

    if european := still_asked(register.classes):
        return f" Use --grade {european}=GRADE."
    if register.needs_grade:
        return " Use --grade GRADE, or --map grade=HEADER."
    if kind := still_asked(f"“{written}”" for written in register.kinds.values()):
        return f' Use --counts "{kind[1:-1]}=yes" or --counts "{kind[1:-1]}=no".'
    unmapped = [layout.row for layout in register.layouts if not layout.mapped]
    if not register.samples and any(problem.row in unmapped for problem in register.problems):
        return " To say what a column holds, use --map FIELD=HEADER."
    return ""


def notices(register: Register) -> Iterator[str]:
    yield from register.notices
    if apart := [" and ".join(repeat.numbers[:3]) for repeat in register.repeats if not repeat.merged]:
        yield (
            "Consecutive rows with the same date, mix and figures may be one sample, listed once for each element: "
            f"{some_of(apart)}. They are counted apart; --merge-repeats counts each run once."
        )
