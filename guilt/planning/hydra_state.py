"""Hydra's global state, which a program that calls guilt may be using too."""

import copy
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import hydra
from hydra.core.config_loader import ConfigLoader
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from hydra.core.plugins import Plugins
from hydra.core.singleton import Singleton

from guilt.builds import CONF

# Hydra 1.3 warns without this argument, and 1.4 with it.
VERSION_BASE: dict[str, Any] = {"version_base": "1.3"} if hydra.__version__[:4] == "1.3." else {}
_HYDRAS_OWN = ("hydra", "_dummy_empty_config_.yaml")  # in its ConfigStore

_lock = threading.RLock()


@contextmanager
def separate_hydra() -> Iterator[None]:
    """Work on a copy of Hydra's state, less the host's configs; then put the host's own back.

    The host's resolvers can be used meanwhile, except those that have the names of Hydra's own.
    """
    with _lock:
        plugins = Plugins.instance()
        state = Singleton.get_state()
        copies = state["instances"] | {Plugins: copy.deepcopy(plugins)}
        originals = {kind: kind.instance() for kind in copies}
        Singleton.set_state(state | {"instances": copies})
        try:
            GlobalHydra.instance().clear()
            store = ConfigStore.instance()
            store.repo = {name: store.repo[name] for name in _HYDRAS_OWN if name in store.repo}
            yield
        finally:
            Singleton.set_state(state | {"instances": originals})


def config_loader() -> ConfigLoader:
    """For the built-in configs, and whatever the registered plug-ins add."""
    with hydra.initialize_config_dir(str(CONF), job_name="guilt", **VERSION_BASE):
        return GlobalHydra.instance().config_loader()
