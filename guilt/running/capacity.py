"""Refusing a plan that cannot fit in memory, before it starts."""

from guilt.errors import InputError
from guilt.methods.point import Point
from guilt.planning.plan import Plan
from guilt.process.protocol import usable_cores
from guilt.running.memory import available_bytes

_POINT_BYTES = 5_000  # half of what a point's plan and empty result take


def require_memory(plan: Plan, local_jobs: int = 1) -> None:
    """`local_jobs` compute a point each on this machine, while the results pile up."""
    points = [point for grid_point in plan.grid for point in grid_point.points]
    clocks = len({(point.protocol.steps, point.method) for point in points})
    # Results are held once as computed and once merged, padded to the largest.
    results = 2 * len(plan.grid) * max(_result_bytes(point, clocks) for point in points)
    needed = results + local_jobs * working_bytes(plan, usable_cores())
    available = available_bytes()
    if needed > available:
        raise InputError(
            f"This needs about {needed / 1e9:,.1f} GB of memory, and {available / 1e9:,.1f} GB is "
            "available. Lower replicates, method.trials, topology.networks, the population's size "
            "or the number of points."
        )


def working_bytes(plan: Plan, cores: int) -> int:
    """For computing the plan's largest point."""
    return max(
        point.method.cost(point, point.protocol.threads or cores).working_bytes
        for point in plan.points().values()
    )


def _result_bytes(point: Point, clocks: int) -> int:
    cost = point.method.cost(point, threads=1)
    matrices = 32 * len(point.game.names) ** 2
    return _POINT_BYTES + matrices + cost.result_bytes + clocks * cost.trajectory_bytes
