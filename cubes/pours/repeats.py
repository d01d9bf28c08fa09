"""What a repeated pour takes from the one before it."""

from collections.abc import Callable

from cubes.models import Pour
from qcsite.core.acting import Act

# Each gets the earlier pour and the new one, when a repeated plan starts. None copies a time, a reading or a result.
copiers: list[Callable[[Act, Pour, Pour], None]] = []
# Each names what its copier would take from a pour, for the form and the plan's page.
describers: list[Callable[[Pour], list[str]]] = []


def copied_from(pour: Pour) -> list[str]:
    return [line for describe in describers for line in describe(pour)]
