from django import template

from qcsite.core import upkeep

register = template.Library()

register.simple_tag(upkeep.warnings, name="upkeep_warnings")
register.simple_tag(upkeep.backup_line)
