"""Temporary folders. One that a killed run left behind is removed by the next."""

import contextlib
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

PREFIX = "talweg-scratch-"
_LOCK = ".lock"


@contextlib.contextmanager
def scratch_folder() -> Iterator[Path]:
    """Its lock lasts as long as its process, which tells a live folder from an abandoned one."""
    for lock in Path(tempfile.gettempdir()).glob(f"{PREFIX}*/{_LOCK}"):
        with contextlib.suppress(OSError, RecursionError):
            if _is_abandoned(lock):
                shutil.rmtree(lock.parent)
    with tempfile.TemporaryDirectory(prefix=PREFIX, ignore_cleanup_errors=True) as name:
        # Locked before it bears its name, or another run could take it for abandoned.
        lock = Path(name, _LOCK if sys.platform == "win32" else f"{_LOCK}-new")
        with lock.open("wb") as file:
            if sys.platform != "win32":
                with contextlib.suppress(OSError):  # some network disks have no locks
                    _take(file.fileno())
                    lock.rename(lock.with_name(_LOCK))
            yield Path(name)


def _is_abandoned(lock: Path) -> bool:
    """Raises OSError if its owner is alive."""
    if sys.platform == "win32":
        lock.unlink()  # Windows refuses while the file is open
        return True
    if lock.parent.lstat().st_uid != os.getuid():
        return False
    with lock.open("r+b") as file:
        _take(file.fileno())
    return True


def _take(descriptor: int) -> None:
    import fcntl

    fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
