"""What another feature adds to a case. It is plain data, so the page, the report and the closure all hold the same."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from cubes.models.cases import Case
from qcsite.core.words import Phrase, phrase


@dataclass(frozen=True)
class Panel:
    """A list, a table or both. A cell is a phrase, a day, a moment, a figure or a person's own words."""

    title: Phrase
    lines: Sequence[Phrase] = ()
    columns: Sequence[Phrase] = ()
    rows: Sequence[Sequence[object]] = ()


# Each is asked about every case, and gives nothing for a kind that is not its own.
sources: list[Callable[[Case], Sequence[Panel]]] = []


def panels_of(case: Case) -> list[dict[str, Any]]:
    return [
        {
            "title": panel.title,
            "lines": list(panel.lines),
            "columns": list(panel.columns),
            "rows": [[phrase("%(text)s", text="–" if c in (None, "") else c) for c in row] for row in panel.rows],
        }
        for source in sources
        for panel in source(case)
    ]
