"""Runs a module as a child's program, and spares its imports the garbage collector."""

import gc
import runpy
import sys

if __name__ == "__main__":
    # At the usual 700, a tenth of the start goes on looking through modules that will stay.
    gc.set_threshold(50_000)
    del sys.argv[0]
    runpy.run_module(sys.argv[0], run_name="__main__", alter_sys=True)
