"""A time limit for algebra, which may otherwise run for hours."""

import ctypes
import threading
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")


class _OutOfTime(BaseException):
    """Not an Exception, so that sympy's own handlers let it through."""


def within(seconds: float, work: Callable[[], T]) -> T | None:
    """The result of pure-Python `work`, or None if it takes longer.

    Unlike an alarm signal, this works on every platform and outside the main thread.
    """
    if seconds <= 0:
        return None
    thread = ctypes.c_ulong(threading.get_ident())
    finished, deciding = threading.Event(), threading.Lock()

    def watch() -> None:
        wait = seconds
        while not finished.wait(wait):
            with deciding:
                if not finished.is_set():
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(_OutOfTime))
            wait = 0.5  # again, in case a finaliser swallowed it

    threading.Thread(target=watch, daemon=True).start()
    try:
        try:
            return work()
        finally:
            # An exception already sent arrives within this call. Withdrawing one instead would
            # leave Python 3.11 looking for it ever after: slowly, and for good under a profiler.
            with deciding:
                finished.set()
    except _OutOfTime:
        finished.set()
        return None
