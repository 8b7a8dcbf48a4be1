"""Running one of guilt's modules in a process of its own."""

import os
import subprocess
import sys
from collections.abc import Mapping

_MARK = "GUILT_STARTED_BY"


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
        env=os.environ | {"PYTHONPATH": search_path, _MARK: str(os.getpid())},
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),  # the same, on Windows
    )


def is_own_module(environment: Mapping[str, str]) -> bool:
    """Whether a process with this environment comes from `start_module` in this one."""
    return environment.get(_MARK) == str(os.getpid())
