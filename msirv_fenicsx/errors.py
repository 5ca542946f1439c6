"""The two ways a job fails. Both carry a message that is complete without a traceback."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """The user's input is wrong. The message names the file, the place and the mend."""


class ComputationError(RuntimeError):
    """The input was accepted, but the job could not be finished."""


def listed(names: Iterable[object], most: int = 12) -> str:
    """Join names for a message, cutting a long list short."""
    items = [str(name) for name in names]
    more = f" and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(items[:most]) + more


def nearest(name: str, valid: Iterable[str]) -> str | None:
    """The valid name that is most like `name`, if any is much like it."""
    options = {option.casefold(): option for option in valid}
    found = get_close_matches(name.casefold(), options, n=1)
    return options[found[0]] if found else None


def suggest(name: str, valid: Iterable[str]) -> str:
    """A sentence that offers the valid name nearest to `name`, or else lists them."""
    options = {option.casefold(): option for option in valid}
    if likely := nearest(name, options.values()):
        return f"Did you mean '{likely}'?"
    return f"Choose from: {listed(options.values())}."
