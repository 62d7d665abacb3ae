"""A request to stop, which acts like a time limit that has just run out: each solver hands back the best it has."""

from __future__ import annotations

import contextlib
import signal
import threading
import time
from collections.abc import Callable, Iterator

REPEAT = 0.2  # seconds between the calls to a solver, which may not have been listening yet

_asked = threading.Event()
_listeners: dict[object, Callable[[], object]] = {}


def is_asked() -> bool:
    return _asked.is_set()


def ask() -> None:
    if not _asked.is_set():
        _asked.set()
        threading.Thread(target=_tell, daemon=True).start()


def withdraw() -> None:
    _asked.clear()


def _tell() -> None:
    while _asked.is_set():
        for listener in list(_listeners.values()):
            with contextlib.suppress(Exception):  # its solver has just ended
                listener()
        time.sleep(REPEAT)


@contextlib.contextmanager
def listening(listener: Callable[[], object], heeds: bool) -> Iterator[None]:
    """`listener` is called again and again, from another thread, once a stop is asked."""
    key = object()
    if heeds:
        _listeners[key] = listener
    try:
        yield
    finally:
        _listeners.pop(key, None)


def signal_children(number: int) -> None:
    """Pyomo keeps the process of its solver to itself."""
    import psutil

    for child in psutil.Process().children():
        with contextlib.suppress(psutil.Error):
            child.send_signal(number)


@contextlib.contextmanager
def handling(number: int, handler: Callable[[], object]) -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():  # no other gets signals
        yield
        return
    before = signal.signal(number, lambda *_: handler())
    try:
        yield
    finally:
        signal.signal(number, before)


@contextlib.contextmanager
def on_interrupt(announce: Callable[[], None]) -> Iterator[None]:
    """The first Ctrl-C asks for a stop, and the second interrupts as usual."""

    def interrupt() -> None:
        if is_asked():
            raise KeyboardInterrupt
        announce()
        ask()

    try:
        with handling(signal.SIGINT, interrupt):
            yield
    finally:
        withdraw()
