"""A plan computed in the caller's own process, with or without a cache."""

from collections.abc import Callable

from guilt.methods.catalogue import batches, compute
from guilt.methods.result import Result
from guilt.planning.plan import Plan
from guilt.running.cache import Cache
from guilt.running.launch import seconds


def compute_here(
    plan: Plan, cache: Cache | None, show: Callable[[float], None]
) -> dict[str, Result]:
    """The results by point key. `show` hears what share of the missing work is done."""
    points, computed = plan.points(), {}
    if cache is not None and plan.output.cache:
        found = {key: cache.get(key) for key in points}
        computed = {key: result for key, result in found.items() if result is not None}
    missing = [point for key, point in points.items() if key not in computed]
    total, done = sum(map(seconds, missing)), 0.0
    for batch in batches(missing):
        cost = sum(map(seconds, batch))

        def progress(share: float, done: float = done, cost: float = cost) -> None:
            show((done + share * cost) / total)

        for point, result in zip(batch, compute(batch, progress), strict=True):
            computed[point.key] = result
            if cache is not None:
                cache.put(point.key, result)
        progress(1)
        done += cost
    return computed
