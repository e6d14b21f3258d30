"""The filter, run by a small interpreter, against the list that it was compiled from."""

import errno
import struct

import pytest

from talweg.grader.sandbox import seccomp

ALLOW, ERRNO = 0x7FFF0000, 0x00050000


def verdict(program, *words):
    steps, at, loaded = list(struct.iter_unpack("HBBI", program)), 0, 0
    while True:
        code, if_true, if_false, value = steps[at]
        if code == 0x06:
            return value
        if code == 0x20:
            loaded = words[value // 4]
        holds = {0x15: loaded == value, 0x25: loaded > value, 0x35: loaded >= value}
        holds[0x45] = bool(loaded & value)
        at += 1 + (value if code == 0x05 else if_true if holds.get(code) else if_false)


@pytest.mark.parametrize("machine", ["x86_64", "aarch64"])
def test_the_listed_calls_pass_and_no_other(monkeypatch, machine):
    monkeypatch.setattr(seccomp.platform, "machine", lambda: machine)
    column, architecture = seccomp._MACHINES[machine]
    program = seccomp.compile_filter()
    listed = {int(n) for n in seccomp._ALLOWED.split()[1 + column :: 3] if n != "-"}
    numbers = [*range(600), *(0x40000000 + number for number in listed)]
    verdicts = {n: verdict(program, n, architecture, 0, 0, 7, 0, 7) for n in numbers}
    assert {n for n in numbers if verdicts[n] == ALLOW} == listed
    assert set(verdicts.values()) == {ALLOW, ERRNO | errno.EPERM, ERRNO | errno.ENOSYS}
    assert verdict(program, min(listed), architecture + 1) == 0x80000000
