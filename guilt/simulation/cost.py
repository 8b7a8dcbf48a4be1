"""What running replicates costs in time and memory, whatever is measured of them."""

from guilt.population.topologies import GeneratedTopology
from guilt.process.scenario import Scenario

SECONDS_PER_UPDATE = 1e-8


def population_bytes(scenario: Scenario, threads: int) -> int:
    """For building the networks, keeping them, and each thread's own agents."""
    networks, nodes, edges = scenario.extent
    q, own = len(scenario.game.names), 0
    if scenario.behaviour:
        ties = nodes**2 if scenario.is_well_mixed and scenario.behaviour.rewires else 2 * edges
        traits = scenario.behaviour.trait_bytes(nodes, q)
        own = threads * (traits + 50 * nodes + 50 * ties * scenario.behaviour.rewires)
    if scenario.is_well_mixed:
        return own
    building = 80 * edges + 40 * nodes if isinstance(scenario.topology, GeneratedTopology) else 0
    laid_out = (networks + min(networks, threads)) * (8 * edges + 4 * nodes)
    laid_out += 80 * edges + 30 * nodes if scenario.has_ties else 0
    per_thread = nodes * (41 if scenario.process.update_rule.chooses_from_all else 9)
    if scenario.has_institution:
        per_thread += nodes * (1 + 4 * q)
    return building + laid_out + threads * per_thread + own
