"""Refusals that name an option, unless that option was given already."""

from collections.abc import Collection

from kcp_ref.errors import InputError, MissingValueError


class AdvisedError(InputError):
    """A problem, and further remedies by the name of the argument of `read` that each needs."""

    def __init__(self, problem: str, **remedies: str) -> None:
        super().__init__(", or ".join([problem, *remedies.values()]))
        self._problem, self._remedies = problem, remedies

    def without(self, given: Collection[str]) -> InputError:
        """The same refusal, for someone who has given these arguments."""
        remedies = [text for name, text in self._remedies.items() if name not in given]
        return InputError(", or ".join([self._problem, *remedies]))


class MissingCellError(MissingValueError):
    """A gap in a file. Its place is kept apart, for a caller that has another remedy to offer."""

    def __init__(self, place: str) -> None:
        super().__init__(place)
        self.place = place

    def __str__(self) -> str:
        remedy = "pass --missing drop (missing='drop' in Python) to leave such rows out"
        return f"{self.place}; fill it in, or {remedy}"
