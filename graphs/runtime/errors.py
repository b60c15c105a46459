"""The three ways a call can fail. They live in the lowest package, so that all can raise them."""


class InputError(ValueError):
    """The input is unusable; the message names the place and the cause."""


class TooLargeError(RuntimeError):
    """The job is past a limit; the message gives the estimate and what to try."""


class CheckError(ArithmeticError):
    """A result failed one of its own checks, and is withheld."""
