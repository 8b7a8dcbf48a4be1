"""Running one of guilt's modules in a process of its own."""

import os
import subprocess
import sys


def start_module(module: str, *arguments: str) -> "subprocess.Popen[bytes]":
    """It imports what this process would, and is spoken to through its standard input and output.

    The terminal's signals do not reach it, so it must end when its input does.
    """
    search_path = os.pathsep.join(map(os.path.abspath, sys.path))
    return subprocess.Popen(
        [sys.executable, "-P", "-m", module, *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": search_path},
        start_new_session=True,
    )
