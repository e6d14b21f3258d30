"""The one error that a teacher can cure: it names the file, the place and the cure."""

import difflib
import errno
import os
from collections.abc import Iterable

from .words import tell

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class InputError(Exception):
    """Something that the user gave is wrong. The command line prints it and exits with 2."""


def refuse(file: object, key: str, /, place: str = "", **values: object) -> InputError:
    where = ", ".join(str(part) for part in (file, place) if part)
    message = tell(f"errors.{key}", **values)
    return InputError(tell("errors.located", where=where, message=message) if where else message)


def shortage(error: MemoryError | OSError) -> str | None:
    """What to say if memory or disk space ran out, wherever it happened."""
    if isinstance(error, MemoryError):
        return tell("errors.no_memory")
    # tempfile tries to write in each usual folder, and does not say why it could not.
    if error.errno in NO_ROOM or "No usable temporary directory" in str(error):
        reason = error.strerror if error.errno in NO_ROOM else os.strerror(errno.ENOSPC)
        return tell("errors.no_room", reason=reason)
    return None


def suggest(word: str, known: Iterable[str]) -> str:
    """The nearest known word, or all of them when none is near."""
    choices = sorted(known)
    nearest = difflib.get_close_matches(word.lower(), choices, n=1, cutoff=0.55)
    if nearest:
        return tell("errors.did_you_mean", word=nearest[0])
    shown = ", ".join(choices[:16]) + (", …" if len(choices) > 16 else "")
    return tell("errors.choose_among", choices=shown)
