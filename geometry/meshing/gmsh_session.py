"""Access to gmsh. It has one state for the whole process, and it needs system libraries even without a screen."""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

from ...core import AnalysisError, BoxgirderError

INSTALL_HINT = (
    "apt-get install libglu1-mesa libgl1 libxrender1 libxcursor1 libxfixes3 libxext6 libxft2 libxinerama1 "
    "libfontconfig1 libgomp1"
)

# gmsh names each entity of its model by a pair: one of these dimensions, and a number that it calls the tag.
VERTEX = 0
CURVE = 1
SURFACE = 2

_LOCK = threading.Lock()
_STANDARD_OUTPUT = 1  # its file descriptor
_SIGNALS_RESET_BY_GMSH = ("SIGTERM", "SIGHUP", "SIGQUIT", "SIGPIPE")


def load_gmsh() -> Any:
    """Import the gmsh module. Raises an AnalysisError that says what to install if a system library is missing."""
    try:
        return import_module("gmsh")
    except OSError as error:
        raise AnalysisError(f"gmsh cannot start ({error}); on Debian or Ubuntu run: sudo {INSTALL_HINT}") from error


@contextmanager
def without_output() -> Iterator[None]:
    """Discard what is written to the process's standard output, where OpenCASCADE prints its statistics."""
    sys.stdout.flush()
    saved_output = os.dup(_STANDARD_OUTPUT)
    try:
        with Path(os.devnull).open("w") as nowhere:
            os.dup2(nowhere.fileno(), _STANDARD_OUTPUT)
            yield
    finally:
        os.dup2(saved_output, _STANDARD_OUTPUT)
        os.close(saved_output)


@contextmanager
def gmsh_session() -> Iterator[Any]:
    """Give the gmsh module with an empty model and no console output, to one thread at a time.

    An error that gmsh raises inside the `with` block becomes an AnalysisError.
    """
    gmsh = load_gmsh()
    with _LOCK:
        if gmsh.isInitialized():
            raise AnalysisError("gmsh is in use by the calling script; call gmsh.finalize() first")
        # gmsh's own signal handler can only be set on the main thread, and would kill the process on Ctrl-C.
        gmsh.initialize(readConfigFiles=False, interruptible=False)
        _restore_signals()
        try:
            gmsh.option.setNumber("General.Terminal", 0)
            gmsh.option.setNumber("General.NumThreads", 1)
            yield gmsh
        except BoxgirderError:
            raise
        except Exception as error:
            if type(error) is not Exception:  # gmsh raises the bare base class
                raise
            raise AnalysisError(f"gmsh failed: {error}") from error
        finally:
            gmsh.finalize()
            _restore_signals()


def _restore_signals() -> None:
    """Install Python's signal handlers again. gmsh's libraries reset them to the defaults, and Python is not told."""
    if threading.current_thread() is not threading.main_thread():
        return
    for signal_number in signal.Signals:
        if signal_number.name in _SIGNALS_RESET_BY_GMSH:
            handler = signal.getsignal(signal_number)
            if handler is not None:
                signal.signal(signal_number, handler)
