"""A seccomp allow-list: computing, memory, threads and files. No socket, process or signal."""

import ctypes
import errno
import platform
import struct

# Numbers on x86-64 and on AArch64, which lacks the older calls.
_ALLOWED = """
read 0 63  write 1 64  readv 19 65  writev 20 66  pread64 17 67  pwrite64 18 68  open 2 -
openat 257 56  close 3 57  lseek 8 62  stat 4 -  lstat 6 -  fstat 5 80  newfstatat 262 79
statx 332 291  access 21 -  faccessat 269 48  faccessat2 439 439  readlink 89 -  readlinkat 267 78
getdents64 217 61  getcwd 79 17  chdir 80 49  mkdir 83 -  mkdirat 258 34  rmdir 84 -  unlink 87 -
unlinkat 263 35  rename 82 -  renameat 264 38  renameat2 316 276  ftruncate 77 46  fsync 74 82
dup 32 23  dup2 33 -  dup3 292 24  mmap 9 222  munmap 11 215  mremap 25 216  mprotect 10 226
madvise 28 233  mbind 237 235  brk 12 214  futex 202 98  rseq 334 293  set_robust_list 273 99
sched_yield 24 124  sched_getaffinity 204 123  rt_sigaction 13 134  rt_sigprocmask 14 135
rt_sigreturn 15 139  sigaltstack 131 132  setitimer 38 103  getitimer 36 102
restart_syscall 219 128  clock_gettime 228 113  clock_getres 229 114  clock_nanosleep 230 115
nanosleep 35 101  gettimeofday 96 169  time 201 -  times 100 153  getrusage 98 165  poll 7 -
ppoll 271 73  select 23 -  pselect6 270 72  getpid 39 172  getppid 110 173  gettid 186 178
getuid 102 174  geteuid 107 175  getgid 104 176  getegid 108 177  getrandom 318 278  uname 63 160
sysinfo 99 179  exit 60 93  exit_group 231 94
"""
_BY_ARGUMENT = {"clone": (56, 220), "prlimit": (302, 261), "fcntl": (72, 25), "ioctl": (16, 29)}
_MACHINES = {"x86_64": (0, 0xC000003E), "aarch64": (1, 0xC00000B7)}
_CLONE3, _CLONE_THREAD = 435, 0x10000
_PLAIN_FCNTL = (0, 1, 2, 3, 1030)  # descriptor flags and copies; F_SETOWN would send signals
_PLAIN_IOCTL = (0x5450, 0x5451)  # close on exec

_LOAD, _JUMP, _RETURN = 0x20, 0x05, 0x06
_IF_EQUAL, _IF_ABOVE, _IF_FROM, _IF_BITS = 0x15, 0x25, 0x35, 0x45
_ALLOW, _KILL, _ERRNO = 0x7FFF0000, 0x80000000, 0x00050000
_NUMBER, _ARCHITECTURE, _FIRST_ARGUMENT, _SECOND_ARGUMENT = 0, 4, 16, 24


class _Program(ctypes.Structure):
    _fields_ = (("length", ctypes.c_ushort), ("instructions", ctypes.c_char_p))


def _step(code: int, value: int, if_true: int = 0, if_false: int = 0) -> bytes:
    return struct.pack("HBBI", code, if_true, if_false, value)


def _spans(numbers: list[int]) -> list[tuple[int, int]]:
    """The first and the last of each run of consecutive numbers."""
    firsts = [number for number in numbers if number - 1 not in numbers]
    return list(zip(firsts, (n for n in numbers if n + 1 not in numbers), strict=True))


def compile_filter() -> bytes | None:
    """None on a processor whose call numbers we do not have."""
    if platform.machine() not in _MACHINES or struct.calcsize("P") != 8:
        return None
    column, architecture = _MACHINES[platform.machine()]
    allow, deny = _step(_RETURN, _ALLOW), _step(_RETURN, _ERRNO | errno.EPERM)
    steps = [_step(_LOAD, _ARCHITECTURE), _step(_IF_EQUAL, architecture, 1), _step(_RETURN, _KILL)]
    steps.append(_step(_LOAD, _NUMBER))
    # The kernel checks and compiles the filter for each child, so it is kept short.
    spans = _spans(sorted(int(n) for n in _ALLOWED.split()[1 + column :: 3] if n != "-"))
    for index, (first, last) in enumerate(spans):
        to_allow = 2 * (len(spans) - index - 1)
        steps += [_step(_IF_ABOVE, last, 1), _step(_IF_FROM, first, to_allow + 1, to_allow + 2)]
    steps += [_step(_JUMP, 1), allow]
    # clone3 hides its flags behind a pointer. Told that it is missing, the C library uses clone.
    steps += [_step(_IF_EQUAL, _CLONE3, 0, 1), _step(_RETURN, _ERRNO | errno.ENOSYS)]
    for name, argument, test, values in (
        ("clone", _FIRST_ARGUMENT, _IF_BITS, (_CLONE_THREAD,)),
        ("prlimit", _FIRST_ARGUMENT, _IF_EQUAL, (0,)),
        ("fcntl", _SECOND_ARGUMENT, _IF_EQUAL, _PLAIN_FCNTL),
        ("ioctl", _SECOND_ARGUMENT, _IF_EQUAL, _PLAIN_IOCTL),
    ):
        body = [step for value in values for step in (_step(test, value, 0, 1), allow)]
        steps.append(_step(_IF_EQUAL, _BY_ARGUMENT[name][column], 0, len(body) + 2))
        steps += [_step(_LOAD, argument), *body, deny]
    return b"".join([*steps, deny])


def install(libc: ctypes.CDLL, instructions: bytes) -> bool:
    set_seccomp, filter_mode = 22, 2
    program = _Program(len(instructions) // 8, instructions)
    return bool(libc.prctl(set_seccomp, ctypes.c_ulong(filter_mode), ctypes.byref(program)) == 0)
