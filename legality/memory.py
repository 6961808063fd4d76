"""Tuning the allocator, in a process that is given over to judging or solving."""

import ctypes
import platform

_M_TRIM_THRESHOLD, _M_TOP_PAD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -2, -3, -8


def keep_freed_memory() -> None:
    """Call before starting threads, if there is a choice.

    By default glibc gives each thread a heap of its own, and hands a batch's columns back to the system as soon as
    they are freed. Faulting them in again for the next batch takes as long as judging it.
    """
    if platform.libc_ver()[0] == "glibc":
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(_M_ARENA_MAX, 1)
        mallopt(_M_MMAP_THRESHOLD, 32 << 20)
        mallopt(_M_TRIM_THRESHOLD, 256 << 20)
        mallopt(_M_TOP_PAD, 4 << 20)
