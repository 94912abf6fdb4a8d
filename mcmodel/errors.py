"""The one error that bad input raises, and the pieces its messages share."""

import difflib
import reprlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Bad input. The message names the cause and what is allowed.

    `keys` lists the settings at fault, the likeliest first; `source` is the file, if there is one.
    """

    def __init__(self, message: str, *keys: str) -> None:
        super().__init__(message)
        self.message = message
        self.keys = keys
        self.source: str | None = None

    def __str__(self) -> str:
        return f"{self.source}: {self.message}" if self.source else self.message


@contextmanager
def blaming(source: object) -> Iterator[None]:
    """Name `source` in any InputError that does not name a file yet."""
    try:
        yield
    except InputError as error:
        if error.source is None and source is not None:
            error.source = str(source)
        raise


_SHORT = reprlib.Repr()
_SHORT.maxstring = _SHORT.maxother = 60
_SHORT.maxlevel = 2


def shown(value: object) -> str:
    """A value as a message quotes it: short, however large it is."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{value:.12g}"
    if isinstance(value, int) and value.bit_length() > 200:
        return "a huge number"
    return _SHORT.repr(value)


def suggestion(word: str, known: Iterable[str]) -> str:
    """' Did you mean x?' for the nearest known word, or nothing if none is near."""
    nearest = difflib.get_close_matches(word[:80].lower(), list(known), n=1, cutoff=0.5)
    return f" Did you mean {nearest[0]}?" if nearest else ""
