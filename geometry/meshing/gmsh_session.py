"""Access to gmsh, which is one global state and needs system libraries even without a screen."""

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

_LOCK = threading.Lock()


def load_gmsh() -> Any:
    try:
        return import_module("gmsh")
    except OSError as error:
        raise AnalysisError(f"gmsh cannot start ({error}); on Debian or Ubuntu run: sudo {INSTALL_HINT}") from error


@contextmanager
def without_output() -> Iterator[None]:
    """OpenCASCADE prints statistics straight to the process's standard output."""
    sys.stdout.flush()
    kept = os.dup(1)
    try:
        with Path(os.devnull).open("w") as nowhere:
            os.dup2(nowhere.fileno(), 1)
            yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)


@contextmanager
def gmsh_session() -> Iterator[Any]:
    """A fresh, silent gmsh for one thread at a time."""
    gmsh = load_gmsh()
    with _LOCK:
        if gmsh.isInitialized():
            raise AnalysisError("gmsh is in use by the calling script; call gmsh.finalize() first")
        # Its own signal handler can only be set on the main thread, and would kill the process on Ctrl-C.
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
    """gmsh's libraries put these back to their defaults, behind Python's back."""
    names = ("SIGTERM", "SIGHUP", "SIGQUIT", "SIGPIPE") if threading.current_thread() is threading.main_thread() else ()
    for number in (getattr(signal, name) for name in names if hasattr(signal, name)):
        if (handler := signal.getsignal(number)) is not None:
            signal.signal(number, handler)
