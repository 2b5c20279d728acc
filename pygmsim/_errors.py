"""What the package raises and warns with."""

import errno
import warnings
from collections.abc import Iterable


class InputError(ValueError):
    """Input that cannot be used. The message says what is wrong, where, and what to do."""


class InputWarning(UserWarning):
    """Input that was used, or set aside, in a way that its owner should know of."""


def warn(message: str) -> None:
    """Issue an InputWarning. The commands print these and list them in their reports."""
    warnings.warn(message, InputWarning, stacklevel=3)


def listing(names: Iterable[object], most: int = 8) -> str:
    """Return names for a message, as 'A, B, C' or 'A, B and 40 more'."""
    words = [str(name) for name in names]
    rest = f" and {len(words) - most} more" if len(words) > most else ""
    return ", ".join(words[:most]) + rest


def plural(count: int, noun: str) -> str:
    """Return '1 site' or '2,000 sites'."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def is_full_disk(error: BaseException | None) -> bool:
    """Return whether an error says that a disk, a quota or a file's greatest size is used up."""
    cause = error.__cause__ if isinstance(error, InputError) else error
    return isinstance(cause, OSError) and cause.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
