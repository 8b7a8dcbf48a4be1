"""Compiled code is never loaded where it does not belong."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from guilt.builds import PACKAGE


def cache_folder(**environment):
    show = "from guilt.kernel import jit; print(jit.cache_folder())"
    return subprocess.check_output([sys.executable, "-c", show], env=os.environ | environment)


def test_an_edit_to_any_file_of_the_kernel_is_compiled_again():
    shutil.copytree(PACKAGE, "guilt", ignore=shutil.ignore_patterns("__pycache__"))
    before = cache_folder()
    with Path("guilt/kernel/rules.py").open("a") as file:
        file.write("\n")
    assert cache_folder() != before


def test_each_kind_of_processor_has_its_own_folder():
    kinds = [{}, {"NUMBA_CPU_NAME": "generic"}, {"NUMBA_CPU_FEATURES": "+sse2"}]
    assert len({cache_folder(NUMBA_CACHE_DIR="shared", **kind) for kind in kinds}) == len(kinds)
