"""What was assumed of a whole register, for its reader to check."""

from cubes.importing.register import Register
from cubes.rules.limits import CUBE_SIZES, cube_size_for
from qcsite.core.words import gettext as _


def note_assumptions(register: Register) -> None:
    for layout in register.layouts:
        for column in layout.columns:
            if layout.has_figures and not column.known and column.filled and column.holds_numbers():
                sentence = _("A column of figures was not recognised, and is not used.")
                register.note(sentence, column.label or column.letter)
    if register.size_assumed:
        _note_assumed_size(register)


def _note_assumed_size(register: Register) -> None:
    size = CUBE_SIZES[0]
    register.note(_("Where the file gives no cube size, cubes are taken as %(size)d mm.") % {"size": size})
    assumed = [sample for sample in register.samples if sample.size == size]
    for sample in assumed:
        if any(cube.load and not cube.checked and (cube.strength or 0) > 2 * sample.grade for cube in sample.cubes):
            register.note(_("A load gives over twice the grade. Check the cube size."), sample.number)
    for mix in sorted({sample.mix for sample in assumed if cube_size_for(sample.aggregate or 0) != size}):
        register.note(_("Aggregate over 20 mm calls for 150 mm cubes. Check the cube size."), mix)
