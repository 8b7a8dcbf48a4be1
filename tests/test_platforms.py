"""Rules of other systems, imposed here."""

import io
import re
import socket
import tempfile
from pathlib import Path

import pytest
import xarray as xr

import guilt
from guilt import builds, cli
from guilt.errors import InputError
from guilt.process.protocol import cpu_quotas
from guilt.results import netcdf
from guilt.tracking import server
from guilt.tracking.journal import Journal
from tests.cli import BARE
from tests.plans import write


@pytest.mark.parametrize(
    ("files", "quotas"),
    [
        ({"cpu.max": "max 100000", "job/cpu.max": "250000 100000"}, [3]),
        ({"cpu/cpu.cfs_quota_us": "50000", "cpu/cpu.cfs_period_us": "100000"}, [1]),
        ({"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, []),
    ],
)
def test_a_containers_quota(files, quotas, tmp_path):
    write("proc/self/cgroup", "0::/job/step\n")
    for name, text in files.items():
        write(f"sys/fs/cgroup/{name}", text)
    assert cpu_quotas(tmp_path) == quotas


def test_a_journal_goes_though_its_held_lock_cannot_be_deleted(monkeypatch):
    journal, unlink = Journal(Path("one.jsonl")), Path.unlink

    def as_on_windows(path, **options):
        if path.suffix == ".lock":
            raise PermissionError
        unlink(path, **options)

    journal.start("guilt")
    monkeypatch.setattr(Path, "unlink", as_on_windows)
    journal.remove()
    assert not journal.path.exists()


def test_a_port_that_can_be_bound_beside_a_server_is_passed_over(monkeypatch):
    with socket.create_server((server.LOOPBACK, 0)) as other:
        taken = other.getsockname()[1]
        monkeypatch.setattr(socket.socket, "bind", lambda self, address: None)  # as on macOS
        with pytest.raises(InputError, match="is in use"):
            server._free_port(taken)


@pytest.mark.parametrize(
    "line",
    [
        "hydra/launcher=joblib hydra.launcher.n_jobs=0",
        "hydra/launcher=joblib hydra.launcher.batch_size=0",
        "hydra/launcher=submitit_local hydra.launcher.timeout_min=0",
    ],
)
def test_bad_launcher_values(line):
    with pytest.raises(InputError, match=line.split()[1]):
        cli.dispatch([*line.split(), "topology=wm", "gamma=1,2", *BARE])


def test_results_in_a_folder_whose_name_the_netcdf_library_cannot_read(monkeypatch):
    def as_on_windows(path, *arguments, **options):
        raise PermissionError(path)

    results = guilt.sweep("topology=wm", "gamma=range(40)", "strategies=classic,6")
    path = Path("Łódź", netcdf.RESULTS)
    path.parent.mkdir()
    with monkeypatch.context() as windows:
        windows.setattr(xr.backends.NetCDF4DataStore, "open", as_on_windows)
        windows.setattr(netcdf, "_ON_WINDOWS", True)
        netcdf.save(results, path)
        xr.testing.assert_identical(guilt.load(path), results)
    xr.testing.assert_identical(guilt.load(path), results)


def test_compiled_code_goes_where_its_paths_are_short_enough(monkeypatch, tmp_path):
    def as_on_windows(dir, prefix):
        if len(str(Path(dir, prefix + "12345678"))) >= 260:
            raise FileNotFoundError(dir)
        return io.BytesIO()

    deep, short = tmp_path / ("deep" * 20), Path("short")
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(deep))
    monkeypatch.setattr(builds, "PACKAGE", short)
    assert builds.build_folder("here").parent == deep
    monkeypatch.setattr(tempfile, "TemporaryFile", as_on_windows)
    assert builds.build_folder("there").parent == short / "__pycache__"


def test_only_a_command_needs_a_launcher():
    with pytest.raises(InputError, match="~hydra/launcher"):
        cli.dispatch(["~hydra/launcher", "topology=wm", *BARE])
    assert guilt.run("~hydra/launcher", "topology=wm").frequency.sum() == pytest.approx(1)


def test_a_launchers_key_needs_a_launcher():
    with pytest.raises(InputError, match=r"n_jobs .*hydra/launcher=joblib"):
        cli.dispatch(["hydra.launcher.n_jobs=2", "topology=wm", *BARE])


@pytest.mark.parametrize(
    "line", ["+hydra.launcher.n_jobs=2", "hydra/launcher=joblib hydra.launcher.backend=threading"]
)
def test_a_launcher_setting_without_effect_is_named_and_the_command_goes_on(line, capsys):
    cli.dispatch([*line.split(), "topology=wm", *BARE])
    assert re.search(r"hydra\.launcher\.\S+ has no effect", "".join(capsys.readouterr()))
