"""Refusing a misspelt name, with the nearest valid one."""

from collections.abc import Iterable
from difflib import get_close_matches

from fertlib.errors import InputError


def unknown(kind: str, name: object, valid: Iterable[str], hint: str = "") -> InputError:
    """The error for a `kind` of thing called `name` that is not among `valid`."""
    spelling = {candidate.casefold(): candidate for candidate in valid}
    nearest = get_close_matches(str(name).casefold(), spelling, n=1, cutoff=0)
    guess = f"Did you mean {spelling[nearest[0]]!r}?" if nearest else ""
    return InputError(" ".join(filter(None, [f"Unknown {kind} {name!r}.", guess, hint])))
