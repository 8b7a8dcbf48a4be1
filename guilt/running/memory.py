"""How much memory this process may still take."""

import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

import psutil


def available_bytes() -> int:
    """Free memory, or what a control group's limit or `ulimit -v` leaves if that is less."""
    used = psutil.Process().memory_info()
    limits = [psutil.virtual_memory().available]
    limits += [limit - used.rss for limit in cgroup_limits(Path("/proc/self"))]
    if sys.platform == "linux":
        address_space, _ = psutil.Process().rlimit(psutil.RLIMIT_AS)
        if address_space != psutil.RLIM_INFINITY:
            limits.append(address_space - used.vms)
    return max(min(limits), 0)


def cgroup_limits(process: Path) -> Iterator[int]:
    """Those of the `process`'s own group and of all above it, as Slurm and systemd set them."""
    try:
        memberships = (process / "cgroup").read_text().splitlines()
        mounts = (process / "mountinfo").read_text().splitlines()
    except OSError:
        return
    for membership in memberships:
        _, controllers, group = membership.split(":", 2)
        if controllers and "memory" not in controllers.split(","):
            continue
        kind, file = (
            ("cgroup", "memory.limit_in_bytes") if controllers else ("cgroup2", "memory.max")
        )
        for folder in _group_folders(PurePosixPath(group), kind, mounts):
            with suppress(OSError, ValueError):  # no such controller here, or the limit is "max"
                yield int((folder / file).read_text())


def _group_folders(group: PurePosixPath, kind: str, mounts: list[str]) -> Iterator[Path]:
    for mount in mounts:
        fields, _, filesystem = mount.partition(" - ")
        if filesystem.split()[:1] == [kind]:
            root, mount_point = fields.split()[3:5]
            # A container may see only its own part of the tree.
            inside = group.relative_to(root) if group.is_relative_to(root) else PurePosixPath()
            yield from (Path(mount_point, part) for part in (inside, *inside.parents))
