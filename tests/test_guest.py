"""Inside another program, guilt leaves that program's state alone and is not misled by it."""

import sys
import textwrap
from importlib.metadata import version

import pytest

from tests.cli import python

HOST = """
import hydra, guilt
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from hydra.core.hydra_config import HydraConfig
from hydra.core.plugins import Plugins
from omegaconf import OmegaConf
from guilt.planning.hydra_state import VERSION_BASE

LINE = "topology.side=5", "rule=best", "steps=100"
expected = guilt.run(*LINE, "gamma=4")
store = ConfigStore.instance()
store.store("fast", {"speed": 1}, group="rule")
store.store("lattice", {"side": "wide", "colour": "red"}, group="topology")
store.store("guilt", {"verdict": "none"})
store.store("host", {"time": "${now:%Y}", "doubled": "${double:2}"})

@hydra.main(config_name="host", **VERSION_BASE)
def main(config):
    OmegaConf.register_new_resolver("now", lambda _: "the host's time", replace=True)
    OmegaConf.register_new_resolver("double", lambda x: 2 * x)
    before = GlobalHydra.instance().hydra, HydraConfig.get(), list(Plugins.instance().discover())
    assert guilt.run(*LINE, "gamma=${double:2}", "output=${hydra:runtime.cwd}").equals(expected)
    assert GlobalHydra.instance().hydra is before[0] and HydraConfig.get() is before[1]
    assert Plugins.instance().discover() == before[2]
    assert ConfigStore.instance() is store and store.list("rule") == ["fast.yaml"]
    assert OmegaConf.create({"time": "${now:%Y}"}).time == "the host's time"
    assert hydra.compose("host").doubled == 4
    print("intact")

main()
"""


@pytest.mark.skipif(
    sys.version_info >= (3, 14) and version("hydra-core").startswith("1.3"),
    reason="no app of Hydra 1.3 starts on this Python",
)
def test_a_hydra_app_keeps_its_configs_plug_ins_and_resolvers():
    assert python(HOST).stdout.strip() == "intact"


def test_a_program_without_hydra_gains_no_resolvers():
    script = """
        import guilt
        from omegaconf import OmegaConf
        guilt.run("topology=wm")
        print(OmegaConf.has_resolver("now"))
    """
    assert python(textwrap.dedent(script)).stdout.strip() == "False"


@pytest.mark.parametrize("generator", ["random", "random.Random(5)"])
def test_igraph_keeps_the_hosts_generator_and_its_place(generator):
    script = f"""
        import random, igraph, guilt
        def edges(between):
            random.seed(5)
            igraph.set_random_number_generator({generator})
            between()
            return igraph.Graph.Erdos_Renyi(30, m=40).get_edgelist()
        print(edges(lambda: guilt.run("topology=sf", "steps=1")) == edges(lambda: None))
    """
    assert python(textwrap.dedent(script)).stdout.strip() == "True"


def test_the_workers_of_a_pool_build_their_own_networks():
    script = """
        import multiprocessing, guilt
        def level(seed):
            return guilt.run("topology=sf", "steps=100", f"seed={seed}").cooperation.item()
        alone = [level(seed) for seed in range(4)]
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(pool.map(level, range(4)) == alone)
    """
    assert python(textwrap.dedent(script)).stdout.strip() == "True"
