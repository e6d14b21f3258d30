"""The walls around a child: prepared once, then raised in a few system calls."""

import contextlib
import ctypes
import math
import os
import signal
import stat
import sys
from collections.abc import Iterator
from typing import Any

from . import seccomp

if sys.platform != "win32":
    import resource

LARGEST_FILE = 8 << 20
MOST_OPEN_FILES = 32

_SYSTEM = """/usr/lib /usr/lib64 /usr/local/lib /lib /lib64 /etc/ld.so.cache /dev/urandom
/usr/share/zoneinfo /nix/store"""
_SET_DEATH_SIGNAL, _SET_NO_NEW_PRIVILEGES = 1, 38


class Confinement:
    """`readable` is where Python's libraries lie; `hidden` stays out of reach even under them."""

    def __init__(self, readable: list[str], hidden: list[str], scratch: str) -> None:
        self._scratch = scratch
        self.ruleset: int | None = None
        if sys.platform == "linux":
            self._libc = ctypes.CDLL(None, use_errno=True)
            self._filter = seccomp.compile_filter()
            self.ruleset = _ruleset([*readable, *_SYSTEM.split()], hidden, scratch)

    def enter(self, seconds: float, megabytes: int) -> list[str]:
        """Confine this process for good. Returns the names of the protections that hold."""
        os.chdir(self._scratch)
        held = ["limits"] if _limit(seconds, megabytes) else []
        if sys.platform != "linux":
            return held
        self._prctl(_SET_NO_NEW_PRIVILEGES, 1)
        if self.ruleset is not None:
            from py_landlock import RulesetFd, restrict_self

            restrict_self(RulesetFd(self.ruleset), None)
            os.close(self.ruleset)
            # Landlock's best-effort mode is silent, so see for ourselves.
            with contextlib.suppress(PermissionError):
                os.close(os.open(__file__, os.O_RDONLY))
                return held
            held.append("files")
        version_3, nothing = (ctypes.c_uint32 * 2)(0x20080522, 0), (ctypes.c_uint32 * 6)()
        if self._libc.capset(version_3, nothing) == 0:
            held.append("privileges")
        self._prctl(_SET_DEATH_SIGNAL, signal.SIGKILL)
        if self._filter and seccomp.install(self._libc, self._filter):
            held.append("system_calls")
        return held

    def _prctl(self, option: int, value: int) -> None:
        self._libc.prctl(option, *map(ctypes.c_ulong, (value, 0, 0, 0)))


def _limit(seconds: float, megabytes: int) -> bool:
    if sys.platform == "win32":
        return False
    used = sum(os.times()[:2])
    limits = {
        # The child stops itself on time, and can say where. This is for one that will not.
        resource.RLIMIT_CPU: math.ceil(used + 2 * seconds + 1),
        resource.RLIMIT_FSIZE: LARGEST_FILE,
        resource.RLIMIT_NOFILE: MOST_OPEN_FILES,
        resource.RLIMIT_CORE: 0,
    }
    with contextlib.suppress(OSError):
        statm = os.open("/proc/self/statm", os.O_RDONLY)
        pages = int(os.read(statm, 100).split()[0])
        os.close(statm)
        limits[resource.RLIMIT_AS] = pages * resource.getpagesize() + (megabytes << 20)
    for kind, limit in limits.items():
        with contextlib.suppress(ValueError):  # a stricter limit is already in force
            # A second of grace makes the kernel send SIGXCPU first, which names the cause.
            resource.setrlimit(kind, (limit, limit + (kind == resource.RLIMIT_CPU)))
    return True


def _ruleset(readable: list[str], hidden: list[str], scratch: str) -> int | None:
    import py_landlock as landlock
    from py_landlock import abi

    try:
        version = landlock.get_abi_version()
    except landlock.LandlockError:
        return None
    Access = landlock.AccessFs
    handled = abi.get_supported_fs(version)
    net, scope = abi.get_supported_net(version), abi.get_supported_scope(version)
    ruleset = landlock.create_ruleset(landlock.RulesetAttr(handled, net, scope))

    def allow(path: str, access: Any) -> None:
        with contextlib.suppress(FileNotFoundError, PermissionError):
            descriptor = os.open(path, os.O_PATH)
            if not stat.S_ISDIR(os.fstat(descriptor).st_mode):
                access &= ~Access.READ_DIR
            landlock.add_rule(ruleset, landlock.PathBeneathAttr(access & handled, descriptor))
            os.close(descriptor)

    secrets = [os.path.realpath(path) for path in hidden]
    for root in dict.fromkeys(map(os.path.realpath, readable)):
        for path, whole in _around(root, secrets):
            allow(path, Access.READ_DIR | Access.READ_FILE if whole else Access.READ_DIR)
    writing = Access.READ_FILE | Access.WRITE_FILE | Access.TRUNCATE
    allow(os.devnull, writing)
    making = Access.MAKE_REG | Access.MAKE_DIR | Access.REMOVE_FILE | Access.REMOVE_DIR
    allow(scratch, writing | making | Access.READ_DIR)
    return int(ruleset)


def _around(path: str, secrets: list[str]) -> Iterator[tuple[str, bool]]:
    """Landlock cannot deny: a folder that holds a secret is opened entry by entry instead."""
    if path in secrets:
        return
    inside = [secret for secret in secrets if secret.startswith(path.rstrip("/") + "/")]
    yield path, not inside
    if inside:
        with contextlib.suppress(OSError), os.scandir(path) as entries:
            for entry in entries:
                if not entry.is_symlink():
                    yield from _around(entry.path, inside)
