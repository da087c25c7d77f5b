"""The commands: argument handling and printing."""

import atexit
import gc
import os

from .interrupts import stop_at_ctrl_c

__all__ = ["main"]


def main() -> None:
    """Runs `campata`."""
    stop_at_ctrl_c()
    # The matrices are small or banded, and more BLAS threads only wait for each other.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    # Looking for cycles among the objects that imports make, and again at exit, takes a fifth of a short run.
    gc.set_threshold(500_000)
    atexit.register(gc.freeze)
    from .commands import app
    from .terminal import spell_what_cannot_be_encoded

    spell_what_cannot_be_encoded()
    app(prog_name="campata")
