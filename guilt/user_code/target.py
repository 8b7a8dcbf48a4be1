"""A function or class that a config names by `_target_`, or that Python hands over."""

import hashlib
import inspect
import pkgutil
import textwrap
import traceback
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import cached_property
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

from guilt.errors import InputError
from guilt.user_code.references import fingerprint, is_own, references
from guilt.user_code.sources import Source, importing, is_installed, read_sources


class Target:
    """Its module is looked for in `folders`, and then among the installed packages."""

    def __init__(self, group: str, name: Any, folders: Sequence[Path], given: Any = None) -> None:
        self.name, self._given, self.setting = name, given, f"{group}._target_={name}"
        self._modules: dict[str, ModuleType] = {}
        self.sources: dict[str, Source] = {}
        if given is not None:
            return
        if not (isinstance(name, str) and "." in name and name.replace(".", "_").isidentifier()):
            raise InputError(
                f"{group}._target_ must name a module and something in it, as in models.mine."
            )
        with self._explaining():
            self.sources = read_sources(name.rpartition(".")[0], folders)

    def __getstate__(self) -> dict[str, Any]:
        """Another process imports it again, from the same sources."""
        kept = {"digest": self.digest, "_modules": {}}
        return {key: value for key, value in vars(self).items() if key != "loaded"} | kept

    @cached_property
    def loaded(self) -> Any:
        if self._given is not None:
            return self._given
        with self.running():
            return pkgutil.resolve_name(":".join(self.name.rsplit(".", 1)))

    @cached_property
    def digest(self) -> str:
        """It changes with the user's modules, and with all that the target uses."""
        texts = sorted((name, source.text) for name, source in self.sources.items())
        return hashlib.sha256(repr([texts, fingerprint(self.loaded)]).encode()).hexdigest()[:16]

    def texts(self) -> dict[str, str]:
        """The user's modules; or without any, the target's own code as far as Python knows it."""
        if self.sources:
            return {name: source.text for name, source in self.sources.items()}
        home = self.name.partition(".")[0]
        parts: list[str] = []
        for _, value in references(self.loaded):
            if value is self.loaded or (isinstance(value, FunctionType) and is_own(value, home)):
                with suppress(OSError, TypeError):
                    text = inspect.getsource(value)
                    parts += [] if text in "".join(parts) else [text]
        return {self.name: "\n".join(map(textwrap.dedent, parts))}

    def call(self, **arguments: Any) -> Any:
        function = self.loaded
        with self.running():
            return function(**arguments)

    def parameters(self) -> list[inspect.Parameter]:
        try:
            return list(inspect.signature(self.loaded).parameters.values())
        except (TypeError, ValueError) as error:
            if isinstance(error, InputError):
                raise
            raise InputError(f"{self.setting} is no Python function. Name one.") from None

    def importable(self) -> AbstractContextManager[None]:
        """Within this, the user's modules can be imported."""
        return importing(self.sources, self._modules)

    @contextmanager
    def running(self) -> Iterator[None]:
        """Within this, the user's code can run, and its errors become messages."""
        with self.importable(), self._explaining():
            yield

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except (Exception, SystemExit) as error:
            raise InputError(f"{self.setting}: {explained(error)}") from error


def explained(error: BaseException) -> str:
    """In one line, from the last place in the user's own code that it passed."""
    frames = traceback.extract_tb(error.__traceback__)
    own = [f for f in frames if not (is_installed(f.filename) or f.filename.startswith("<frozen"))]
    place = f"{own[-1].filename}, line {own[-1].lineno}, in {own[-1].name}: " if own else ""
    cause = f"{type(error).__name__}: {error}"
    if isinstance(error, SyntaxError):
        place, cause = f"{error.filename}, line {error.lineno}: ", error.msg
    elif isinstance(error, InputError):
        return f"{place}{error}"
    fix = "Correct the code."
    if isinstance(error, ImportError | AttributeError) and not own:
        fix = "Check the name, and give the module's folder with --config-dir."
    return f"{place}{' '.join(cause.split()).rstrip('.')}. {fix}"
