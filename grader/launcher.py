"""Start confined children, one at a time: from a warm fork server, or each from scratch."""

import contextlib
import json
import os
import site
import socket
import subprocess
import sys
import sysconfig
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO, cast

import numpy as np

from ..templates.scratch import scratch_folder
from .sandbox.server import NUMBER, WARMABLE
from .watchdog import Watchdog

PACKAGE = Path(__file__).resolve().parent


class LaunchError(RuntimeError):
    """Our own machinery failed: no student is to blame."""


@dataclass(frozen=True)
class Child:
    pid: int
    reading: BinaryIO
    writing: BinaryIO
    reap: Callable[[], int]  # kills it if need be, and gives its exit status


class Launcher:
    """`hidden` are the teacher's files and folders, in case they lie among Python's libraries."""

    def __init__(self, hidden: Sequence[Path] = (), spawn: bool | None = None) -> None:
        # macOS must not fork once BLAS has started, and Windows cannot.
        by_default = sys.platform != "linux" or os.environ.get("TALWEG_START") == "spawn"
        self.spawns = by_default if spawn is None else spawn
        self._folders = contextlib.ExitStack()
        self.scratch = self._folders.enter_context(scratch_folder()) / "work"
        self.scratch.mkdir(0o700)
        self.watchdog = Watchdog(self.scratch)
        self.hidden = hidden
        self._server: subprocess.Popen[bytes] | None = None
        if not self.spawns:
            self._start_server()

    def launch(self, modules: Iterable[str]) -> Child:
        """`modules` are those that the child will import: slow ones are imported beforehand."""
        self._empty_scratch()
        if self.spawns:
            return self._spawn()
        if self._server is None or self._server.poll() is not None:
            self._start_server()
        wanted = sum(1 << WARMABLE.index(name) for name in set(modules) & set(WARMABLE))
        (child_reads, writing), (reading, child_writes) = os.pipe(), os.pipe()
        try:
            socket.send_fds(self._control, [NUMBER.pack(wanted)], [child_reads, child_writes])
        finally:
            os.close(child_reads)
            os.close(child_writes)

        def reap() -> int:
            self._control.sendall(b".")
            return self._number()

        return Child(self._number(), os.fdopen(reading, "rb"), os.fdopen(writing, "wb"), reap)

    def close(self) -> None:
        self.watchdog.close()
        if self._server is not None:
            self._control.close()
            self._server.kill()
            self._server.wait()
        self._empty_scratch()
        self._folders.close()

    def _number(self) -> int:
        answer = self._control.recv(NUMBER.size, socket.MSG_WAITALL)
        if len(answer) < NUMBER.size:
            raise LaunchError("the fork server stopped")
        return int(NUMBER.unpack(answer)[0])

    def _start_server(self) -> None:
        self._control, theirs = socket.socketpair()
        with theirs:
            silent = subprocess.DEVNULL
            self._server = self._python(theirs.fileno(), stdin=silent, stdout=silent)

    def _spawn(self) -> Child:
        process = self._python(None, stdin=subprocess.PIPE, stdout=subprocess.PIPE)

        def reap() -> int:
            process.kill()
            return process.wait()

        return Child(
            process.pid, cast(BinaryIO, process.stdout), cast(BinaryIO, process.stdin), reap
        )

    def _python(self, control: int | None, **pipes: Any) -> "subprocess.Popen[bytes]":
        path = _library_path()
        settings = {
            "control": control,
            "path": path,
            "readable": [*path, str(Path(sys.base_prefix, "lib"))],
            "hidden": [
                str(entry) for entry in (PACKAGE.parent, *_installed_copies(path), *self.hidden)
            ],
            "scratch": str(self.scratch),
        }
        kept = ("SYSTEMROOT", "LD_LIBRARY_PATH", "OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE")
        environment = {name: os.environ[name] for name in kept if name in os.environ}
        environment |= dict.fromkeys(("HOME", "USERPROFILE", "TMPDIR", "TEMP"), str(self.scratch))
        environment |= {f"{name}_NUM_THREADS": "1" for name in ("OPENBLAS", "OMP", "MKL")}
        environment |= {"PYTHONHASHSEED": "0", "PYTHONUTF8": "1", "PATH": os.defpath}
        script = str(PACKAGE / "sandbox" / "start.py")
        return subprocess.Popen(
            [sys.executable, "-S", "-P", "-B", script, json.dumps(settings)],
            env=environment,
            cwd=self.scratch,
            pass_fds=() if control is None else (control,),
            start_new_session=True,
            **pipes,
        )

    def _empty_scratch(self) -> None:
        for entry in list(os.scandir(self.scratch)):
            if entry.is_dir(follow_symlinks=False):
                _remove_tree(Path(entry.path), self.scratch)
            else:
                Path(entry.path).unlink()


def _remove_tree(folder: Path, scratch: Path) -> None:
    """Without recursion, as a child may nest folders deeper than any stack or path allows."""
    pending = [folder]
    while pending:
        current = pending.pop()
        current.chmod(0o700)
        for entry in list(os.scandir(current)):
            if entry.is_dir(follow_symlinks=False):
                Path(entry.path).chmod(0o700)
                pending.append(Path(entry.path).rename(scratch / f".{os.urandom(8).hex()}"))
            else:
                Path(entry.path).unlink()
        current.rmdir()


def _library_path() -> list[str]:
    """Where libraries are installed: not the working folder, nor a project installed in place."""
    homes = [*sysconfig.get_paths().values(), *site.getsitepackages(), site.getusersitepackages()]
    homes = [home for home in homes if "lib" in home.lower()]
    homes += [str(Path(np.__file__).parents[1]), str(Path(sys.base_prefix, "DLLs"))]
    return [
        entry
        for entry in dict.fromkeys(sys.path)
        if entry and any(Path(entry).is_relative_to(home) for home in homes)
    ]


def _installed_copies(path: list[str]) -> list[Path]:
    folders = [*map(Path, path), *(Path(entry, "site-packages") for entry in path)]
    folders += map(Path, site.getsitepackages([sys.base_prefix]))
    return [copy for folder in folders for copy in folder.glob("*talweg*")]
