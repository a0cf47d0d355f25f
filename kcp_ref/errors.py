"""The exceptions of the package. Each refusal is a ``ValueError`` or a ``TypeError``."""

__all__ = ["InputError", "InputTypeError", "KCPError", "LimitError", "MissingValueError"]


class KCPError(Exception):
    """Any refusal. Its message names the value, the rule and the remedy."""


class InputError(KCPError, ValueError):
    """A value that the procedure is not defined for."""


class InputTypeError(KCPError, TypeError):
    """A value of the wrong type, or of a type that would lose information."""


class MissingValueError(InputError):
    """A missing observation: NaN, None, NA, NaT, a masked entry or an empty cell."""


class LimitError(InputError):
    """A problem past one of the sizes in `kcp_ref.limits`."""
