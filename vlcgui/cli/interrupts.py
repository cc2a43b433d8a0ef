"""Ctrl+C ends a command promptly, even inside a library's call that does not return."""

import contextlib
import os
import signal
import socket
import threading
from collections.abc import Iterator

INTERRUPTED = 130  # the exit status that shells give after SIGINT: 128 + 2
_PATIENCE_S = 1.2  # for the orderly way out, which cleans up


@contextlib.contextmanager
def prompt_exit_on_ctrl_c() -> Iterator[None]:
    """End the process if the work inside has not stopped soon after Ctrl+C.

    Python runs a signal's handler only between bytecodes, but writes to its wake-up socket at once,
    and a thread listens there. Files are replaced in one step and workers end with their parent, so
    the sudden exit does no harm.
    """
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    listener, bell = socket.socketpair()
    is_over = threading.Event()

    def watch() -> None:
        with listener:
            while rung := listener.recv(1):
                if rung[0] == signal.SIGINT and not is_over.wait(_PATIENCE_S):
                    with contextlib.suppress(OSError):  # a closed pipe
                        os.write(2, b"\nvlcgui: interrupted\n")
                    os._exit(INTERRUPTED)

    with bell:
        bell.setblocking(False)
        before = signal.set_wakeup_fd(bell.fileno(), warn_on_full_buffer=False)
        threading.Thread(target=watch, daemon=True).start()
        try:
            yield
        finally:
            is_over.set()
            signal.set_wakeup_fd(before)
