"""Kill a child that limits on processor time cannot stop: one that waits, or fills the disk."""

import contextlib
import os
import signal
import threading
import time
from pathlib import Path

PERIOD = 0.05
LAST_RESORT = 60  # times the limit, on the wall clock
MOST_BYTES, MOST_ENTRIES = 64 << 20, 1_000


class Watchdog:
    """`cause` says why the child was killed: "stuck", "disk", or "starved" by a busy machine."""

    def __init__(self, scratch: Path) -> None:
        self._scratch = scratch
        self._lock = threading.Lock()
        self._pid: int | None = None
        self._closed = threading.Event()
        self._thread: threading.Thread | None = None
        self.cause: str | None = None
        self.judge_is_busy = True
        self.messages = 0

    def watch(self, pid: int, seconds: float) -> None:
        with self._lock:
            self._pid, self._patience, self.cause = pid, max(seconds, 1.0), None
            # Where /proc tells a sleeping child from a starved one, the clock is a last resort.
            slack = LAST_RESORT * (1 + seconds) if _state(pid) else 20 + 4 * seconds
            self._deadline = time.monotonic() + slack
            self._asleep, self._seen = 0.0, -1
            self._lead_of_sleep = 0  # looks that found it idle, less the others
        if self._thread is None:
            self._thread = threading.Thread(target=self._patrol, daemon=True)
            self._thread.start()

    def release(self) -> None:
        with self._lock:
            self._pid = None

    def close(self) -> None:
        self._closed.set()

    def _patrol(self) -> None:
        while not self._closed.wait(PERIOD):
            with self._lock:
                if self._pid is not None and (cause := self._offence(self._pid)):
                    self.cause = cause
                    with contextlib.suppress(OSError):
                        os.kill(self._pid, getattr(signal, "SIGKILL", signal.SIGTERM))
                    self._pid = None

    def _offence(self, pid: int) -> str | None:
        state = _state(pid)
        is_idle = not self.judge_is_busy and state in ("S", "Z")
        self._lead_of_sleep += 1 if is_idle else -1
        if self._seen == self.messages and is_idle:
            self._asleep += PERIOD
        elif self._seen != self.messages:
            self._asleep = 0.0
        self._seen = self.messages
        if self._asleep > self._patience:
            return "stuck"
        if time.monotonic() > self._deadline:
            return "starved" if state and self._lead_of_sleep < 0 else "stuck"
        return "disk" if _is_overfull(self._scratch) else None


def seconds_at_death(pid: int) -> float | None:
    """The processor time of a child that has closed its pipe. None if it lives on, or is unseen."""
    for _ in range(200):
        facts = _facts(pid)
        if not facts:
            break
        if facts[0] == "Z":
            return (int(facts[11]) + int(facts[12])) / os.sysconf("SC_CLK_TCK")
        time.sleep(0.005)
    return None


def _facts(pid: int) -> list[str]:
    try:
        return Path(f"/proc/{pid}/stat").read_text(errors="replace").rpartition(")")[2].split()
    except OSError:
        return []


def _state(pid: int) -> str:
    return "".join(_facts(pid)[:1])


def _is_overfull(scratch: Path) -> bool:
    size = count = 0
    pending = [str(scratch)]
    while pending:
        try:
            with os.scandir(pending.pop()) as entries:
                for entry in entries:
                    size, count = size + entry.stat().st_size, count + 1
                    if size > MOST_BYTES or count > MOST_ENTRIES:
                        return True
                    pending += [entry.path] if entry.is_dir() else []
        except FileNotFoundError:
            continue
        except OSError:
            return True  # a folder made unreadable, or nested past any path, hides its size
    return False
