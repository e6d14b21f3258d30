"""The warm fork server. It sees no submission and no problem, so no child inherits any."""

import contextlib
import gc
import importlib
import os
import signal
import socket
import struct
import sys
from typing import Any

from . import child, environment
from .confinement import Confinement

# Slow to import: done here once, when a first submission needs one.
WARMABLE = (
    "pandas",
    "scipy.linalg",
    "scipy.optimize",
    "scipy.sparse",
    "scipy.sparse.linalg",
    "scipy.special",
    "sympy",
)
NUMBER = struct.Struct("<i")


def main(settings: dict[str, Any]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    environment.prepare()
    gc.enable()
    confinement = Confinement(settings["readable"], settings["hidden"], settings["scratch"])
    if settings["control"] is None:
        _become_child(confinement, os.dup(0), os.dup(1))
    control = socket.socket(fileno=settings["control"])
    child.rehearse()
    gc.freeze()  # or each child's first collection would copy every page
    with contextlib.suppress(ConnectionError):
        while True:
            wanted, pipes, _, _ = socket.recv_fds(control, NUMBER.size, 2)
            if not wanted:
                return
            _warm(NUMBER.unpack(wanted)[0])
            _serve_one(control, confinement, pipes)


def _warm(wanted: int) -> None:
    for index, name in enumerate(WARMABLE):
        if wanted >> index & 1 and name not in sys.modules:
            with contextlib.suppress(ImportError):
                importlib.import_module(name)
            gc.freeze()


def _serve_one(control: socket.socket, confinement: Confinement, pipes: list[int]) -> None:
    pid = os.fork()
    if pid == 0:
        control.close()
        _become_child(confinement, *pipes)
    try:
        for pipe in pipes:
            os.close(pipe)
        control.sendall(NUMBER.pack(pid))
        # The child is reaped only when the judge is done with it, so its number is never reused
        # while the judge might still kill it. If the judge dies, this returns too.
        control.recv(1)
    finally:
        os.kill(pid, signal.SIGKILL)
        status = os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
    control.sendall(NUMBER.pack(status))


def _become_child(confinement: Confinement, reading: int, writing: int) -> None:
    try:
        null = os.open(os.devnull, os.O_RDWR)
        for standard in range(3):
            os.dup2(null, standard)
        os.close(null)
        child.serve(confinement, os.fdopen(reading, "rb"), os.fdopen(writing, "wb"))
    finally:
        os._exit(0)
