"""The one way to say no to a person's input."""


class Refusal(Exception):
    """Input that cannot be taken. The message names the cause and the place.

    A page shows it beside `field` (or above the form); a command prints it and exits 1.
    """

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.field = field
