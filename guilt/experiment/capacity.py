"""Refusing a plan that cannot fit in memory, before it starts."""

import sys
from contextlib import suppress
from pathlib import Path

import psutil

from guilt.dynamics.process import SAMPLES, usable_cores
from guilt.errors import InputError
from guilt.experiment.plan import Plan
from guilt.experiment.point import Point
from guilt.experiment.schema import Fixation
from guilt.population.topologies import GeneratedTopology, WellMixed

_CGROUP_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def require_memory(plan: Plan, local_workers: int = 1) -> None:
    """`local_workers` compute a point each on this machine, while the results pile up."""
    points = plan.points().values()
    clocks = len({(point.protocol.steps, point.method) for point in points})
    # Results are held once as computed and once merged, padded to the largest.
    results = 2 * len(plan.cells) * max(_result_bytes(point, clocks) for point in points)
    needed = results + local_workers * max(map(_working_bytes, points))
    available = _available_bytes()
    if needed > available:
        raise InputError(
            f"This needs about {needed / 1e9:,.1f} GB of memory, and {available / 1e9:,.1f} GB is "
            "available. Lower replicates, method.trials, topology.networks, the population's size "
            "or the number of points."
        )


def _result_bytes(point: Point, clocks: int) -> int:
    q = len(point.game.names)
    size = 32 * q * q + 20_000
    if point.method.name in ("simulation", "replicator"):
        size += 8 * SAMPLES * clocks * q
    if point.method.name == "simulation":
        networks, nodes, _ = point.extent()
        size += (
            8 * networks * point.protocol.replicates * (q * q + q + 1) + 10 * point.frames * nodes
        )
    return size


def _working_bytes(point: Point) -> int:
    if not point.is_stochastic:
        return 0
    q = len(point.game.names)
    networks, nodes, edges = point.extent()
    threads = point.protocol.threads or usable_cores()
    if isinstance(point.method, Fixation):
        size = 64 * networks * point.method.trials
    else:
        per_run = 16 * (q * q + 3 * q) + (nodes if point.frames else 0)
        size = networks * (point.protocol.replicates * per_run + threads * 8 * SAMPLES * q)
    if isinstance(point.population, WellMixed):
        return size
    building = 80 * edges + 40 * nodes if isinstance(point.population, GeneratedTopology) else 0
    laid_out = (networks + min(networks, threads)) * (8 * edges + 4 * nodes)
    per_thread = nodes * (41 if point.process.rule == "birth-death" else 9)
    return size + building + laid_out + threads * per_thread


def _available_bytes() -> int:
    """Free memory, or what a container's limit or `ulimit -v` leaves if that is less."""
    used = psutil.Process().memory_info()
    limits = [psutil.virtual_memory().available]
    for path in _CGROUP_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(path).read_text()) - used.rss)
    if sys.platform == "linux":
        address_space, _ = psutil.Process().rlimit(psutil.RLIMIT_AS)
        if address_space != psutil.RLIM_INFINITY:
            limits.append(address_space - used.vms)
    return max(min(limits), 0)
