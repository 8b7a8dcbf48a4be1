"""What running replicates costs in time and memory, whatever is measured of them."""

from guilt.methods.point import Point
from guilt.population.topologies import GeneratedTopology

SECONDS_PER_UPDATE = 1e-8


def population_bytes(point: Point, threads: int) -> int:
    """For building the networks, keeping them, and each thread's own agents."""
    if point.is_well_mixed:
        return 0
    networks, nodes, edges = point.extent
    building = 80 * edges + 40 * nodes if isinstance(point.topology, GeneratedTopology) else 0
    laid_out = (networks + min(networks, threads)) * (8 * edges + 4 * nodes)
    per_thread = nodes * (41 if point.process.rule == "birth-death" else 9)
    return building + laid_out + threads * per_thread
