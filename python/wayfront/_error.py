"""How the Rust side's errors, warnings and notes reach Python."""

import logging
import warnings
from typing import Literal


class Error(Exception):
    """A failure. Its `kind` is the category, and matches the command's exit codes 1 to 4."""

    def __init__(self, message: str, kind: Literal["machine", "usage", "input", "check"]) -> None:
        super().__init__(message, kind)
        self.kind = kind

    def __str__(self) -> str:
        return str(self.args[0])


class DataWarning(UserWarning):
    """A possible problem in the inputs that the user should check."""


def warn(message: str) -> None:
    warnings.warn(message, DataWarning, stacklevel=3)


def note(message: str) -> None:
    logging.getLogger("wayfront").info(message)
