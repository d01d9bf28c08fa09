from enum import IntEnum


class Least(IntEnum):
    """Each may do what those before it may, but for the administrator, who is a viewer on every project."""

    ANYONE = 0
    SIGNED_IN = 1
    VIEWER = 2
    TECHNICIAN = 3
    ENGINEER = 4
    QA = 5
    ADMINISTRATOR = 6


ANYONE, SIGNED_IN, VIEWER, TECHNICIAN, ENGINEER, QA, ADMINISTRATOR = Least
