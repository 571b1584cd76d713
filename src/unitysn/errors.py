"""Failures that a user can act on, shown by the command line without a traceback."""


class UnityError(Exception):
    """A failure whose message says what to do about it."""


class InputError(UnityError, ValueError):
    """Bad input. The message names the file, row and cause where they are known."""


class ConvergenceWarning(UserWarning):
    """A fit failed its convergence checks."""
