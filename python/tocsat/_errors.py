"""The exceptions and warnings of tocsat."""


class Error(Exception):
    """The base of tocsat's own exceptions. A time limit raises `TimeoutError`, and a missing file `OSError`."""


class InputError(Error, ValueError):
    """A program, a weight or evidence is wrong or not supported. `file` and `line` say where, if that is known."""

    def __init__(self, message: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(message)
        self.file = file
        self.line = line


class NoAnswerSetError(Error, ValueError):
    """Probabilities or samples were asked for, and no answer set has any weight."""


class LimitError(Error):
    """The work would pass `max_clauses` or `max_memory`."""


class ToolError(Error):
    """An outside solver or counter has failed, or a check of `verify` has."""


class ProgramWarning(UserWarning):
    """What tocsat or the grounder has to say about a program."""
