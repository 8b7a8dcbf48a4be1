"""Where guilt is installed, a digest of its code, and a home for what is built from that."""

import hashlib
import os
import tempfile
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parent
# A wheel has conf/ inside the package, and a checkout beside it.
CONF = PACKAGE / "conf" if (PACKAGE / "conf").is_dir() else PACKAGE.parent / "conf"
# Characters that numba adds to a build folder's path. Windows may allow only 260 in all.
_LONGEST_WITHIN = 160


@cache
def source_digest(*patterns: str) -> str:
    """Hash the package's files that match the glob `patterns`."""
    digest = hashlib.sha256()
    for pattern in patterns:
        for path in sorted(PACKAGE.glob(pattern)):
            digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


@cache
def build_folder(name: str) -> Path | None:
    """In the first usable of NUMBA_CACHE_DIR, the package and the user's cache; else None."""
    from platformdirs import user_cache_dir

    user_cache = user_cache_dir()
    roots = os.environ.get("NUMBA_CACHE_DIR"), str(PACKAGE / "__pycache__"), user_cache
    for root in filter(None, roots):
        folder = Path(root, f"guilt-{name}")
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder, prefix="x" * _LONGEST_WITHIN).close()
        except OSError:
            continue
        return folder
    return None
