from cubes.models import cases, checks, cores, imports, lab, stops, submissions
from cubes.models.cubes import Cube
from cubes.models.mixes import Mix
from cubes.models.pours import Pour
from cubes.models.samples import Sample
from cubes.models.series import Series
from cubes.models.suppliers import Supplier

__all__ = [
    "Cube",
    "Mix",
    "Pour",
    "Sample",
    "Series",
    "Supplier",
    "cases",
    "checks",
    "cores",
    "imports",
    "lab",
    "stops",
    "submissions",
]
