"""A person's answers about a file, as they are kept with its import."""

from collections.abc import Mapping
from typing import Any

from cubes.importing.fields import Choices, Field


def kept(choices: Choices) -> dict[str, Any]:
    return {
        "cube_size": choices.cube_size,
        "date_order": choices.date_order,
        "sheet": choices.sheet,
        "grade": choices.grade,
        "classes": dict(choices.classes),
        "headings": [[str(field), heading] for field, heading in choices.headings],
        "columns": {
            signature: {str(index): str(field) for index, field in fields.items()}
            for signature, fields in choices.columns.items()
        },
        "merge_all": choices.merge_all,
        "merge": sorted(choices.merge),
        "mixes": dict(choices.mixes),
        "kinds": dict(choices.kinds),
        "set_aside": sorted(choices.set_aside),
        "confirmed": {key: list(cells) for key, cells in choices.confirmed.items()},
    }


def choices_in(answers: Mapping[str, Any]) -> Choices:
    converted = {
        "headings": tuple((Field(field), heading) for field, heading in answers.get("headings", ())),
        "columns": {
            signature: {int(index): Field(field) for index, field in fields.items()}
            for signature, fields in answers.get("columns", {}).items()
        },
        "merge": frozenset(answers.get("merge", ())),
        "set_aside": frozenset(answers.get("set_aside", ())),
    }
    return Choices(**{**answers, **converted})


def remembered(earlier: list[Mapping[str, Any]]) -> dict[str, Any]:
    """What carries over to the next file, from answers given oldest first: columns, words, mixes and merges."""
    return {
        name: {key: value for answers in earlier for key, value in answers.get(name, {}).items()}
        for name in ("columns", "classes", "mixes", "kinds")
    } | {"merge": sorted({key for answers in earlier for key in answers.get("merge", ())})}
