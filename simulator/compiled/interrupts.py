"""Holds Ctrl-C back while a kernel is loaded or compiled.

An interrupt there can leave llvmlite's lock held, and then any other thread that needs a kernel
waits for ever.
"""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def uninterrupted() -> Iterator[None]:
    """A first Ctrl-C takes effect when the block ends, and a second at once."""
    usual, is_pressed = signal.getsignal(signal.SIGINT), False
    if threading.current_thread() is not threading.main_thread() or not callable(usual):
        yield
        return

    def remember(*_: object) -> None:
        nonlocal is_pressed
        is_pressed = True
        signal.signal(signal.SIGINT, usual)

    signal.signal(signal.SIGINT, remember)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
    if is_pressed:
        signal.raise_signal(signal.SIGINT)
