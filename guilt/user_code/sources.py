"""The user's modules, read once and then imported from what was read.

So a job runs the code that its command saw, however the files are edited meanwhile, and neither a
stale .pyc nor an earlier import can stand in for them.
"""

import ast
import importlib.util
import linecache
import site
import sys
import sysconfig
import threading
import tokenize
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from guilt.builds import PACKAGE

_lock = threading.RLock()


class Source(NamedTuple):
    path: Path  # of a package, its __init__.py, which need not exist
    text: str

    @property
    def is_package(self) -> bool:
        return self.path.name == "__init__.py"


def is_installed(file: str) -> bool:
    """Whether it belongs to Python, to an installed package or to guilt."""
    paths = sysconfig.get_paths()
    roots = paths["stdlib"], paths["platstdlib"], *site.getsitepackages(), site.USER_SITE, PACKAGE
    return any(root and Path(file).is_relative_to(root) for root in roots)


def read_sources(name: str, folders: Sequence[Path]) -> dict[str, Source]:
    """The user's modules along a dotted `name`, and all of theirs that those import."""
    sources: dict[str, Source] = {}
    waiting = [name]
    while waiting:
        parts = waiting.pop().split(".")
        root = _root_of(parts, folders)
        for length in range(1, len(parts) + 1) if root else ():
            module = ".".join(parts[:length])
            if root and module not in sources and (source := _read(root.joinpath(*parts[:length]))):
                sources[module] = source
                waiting += _imports(module, source)
    return sources


def _root_of(parts: Sequence[str], folders: Sequence[Path]) -> Path | None:
    """The folder in which the user keeps the top of this name. None for an installed package."""
    for folder in folders:
        stems = [folder.joinpath(*parts[:length]) for length in range(1, len(parts) + 1)]
        if any(_file_of(stem).is_file() for stem in stems):
            return folder
    with suppress(ImportError, ValueError):
        spec = None if parts[0] == "__main__" else importlib.util.find_spec(parts[0])
        if spec and spec.origin and spec.origin.endswith(".py") and not is_installed(spec.origin):
            return Path(spec.origin).parents[bool(spec.submodule_search_locations)]
    return None


def _file_of(stem: Path) -> Path:
    module, package = stem.with_name(f"{stem.name}.py"), stem / "__init__.py"
    return module if module.is_file() and not package.is_file() else package


def _read(stem: Path) -> Source | None:
    file = _file_of(stem)
    if not file.is_file():
        return Source(file, "") if stem.is_dir() else None
    with tokenize.open(file) as stream:
        return Source(file, stream.read())


def _imports(module: str, source: Source) -> Iterator[str]:
    package = module if source.is_package else module.rpartition(".")[0]
    for node in ast.walk(ast.parse(source.text, source.path)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            with suppress(ImportError):  # which running it will report
                base = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
                yield from (f"{base}.{alias.name}".removesuffix(".*") for alias in node.names)


class _Importer(MetaPathFinder, Loader):
    def __init__(self, sources: Mapping[str, Source]) -> None:
        self._sources = sources

    def find_spec(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        if name not in self._sources:
            return None
        source = self._sources[name]
        folders = [str(source.path.parent)] if source.is_package else None
        return importlib.util.spec_from_file_location(
            name, source.path, loader=self, submodule_search_locations=folders
        )

    def exec_module(self, module: ModuleType) -> None:
        path, text = self._sources[module.__name__]
        linecache.cache[str(path)] = len(text), None, text.splitlines(keepends=True), str(path)
        exec(compile(text, path, "exec"), vars(module))


@contextmanager
def importing(sources: Mapping[str, Source], modules: dict[str, ModuleType]) -> Iterator[None]:
    """Within this, these names are imported from `sources`, and afterwards as they were before.

    `modules` keeps them for the next time.
    """
    with _lock:
        importer = _Importer(sources)
        others = {name: sys.modules.pop(name) for name in sources if name in sys.modules}
        sys.modules.update(modules)
        sys.meta_path.insert(0, importer)
        try:
            yield
        finally:
            sys.meta_path.remove(importer)
            modules |= {name: sys.modules.pop(name) for name in sources if name in sys.modules}
            sys.modules.update(others)
