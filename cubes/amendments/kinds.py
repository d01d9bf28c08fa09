"""The kinds of change that can wait for approval. The app loads every action when it starts, so all are known."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from cubes.amendments.failures import Failures
from cubes.models import Mix, Series
from qcsite.core.acting import Act
from qcsite.core.forms import Text
from qcsite.core.models import Project, Record
from qcsite.core.words import Phrase

R = TypeVar("R", bound=Record)
Values = dict[str, Any]

KINDS: dict[str, "Kind[Any]"] = {}


@dataclass(frozen=True)
class Kind(Generic[R]):
    """One way to change a record. `apply` checks, writes and judges again; `mixes` are those whose cube
    verdicts it can touch, and `moves_pours` is false where it can change no pour's details, cores or cases."""

    name: str
    label: Text
    apply: Callable[[Act, R, str, Values], None]
    mixes: Callable[[R, Values], Collection[Mix]] = lambda record, values: ()
    moves_pours: bool = True
    explain: Callable[[R, Values], Sequence[Phrase]] = lambda record, values: ()  # What the fields do not show.
    # Adverse facts that only this kind of change wrongly removes.
    guards: Callable[[Project], Failures] = lambda project: {}

    def __post_init__(self) -> None:
        KINDS[self.name] = self


def mixes_of_series(series: Series) -> list[Mix]:
    return [series.mix] if series.mix else list(Mix.objects.filter(project=series.project_id, grade=series.grade))
