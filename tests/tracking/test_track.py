"""Which store and experiment the runs go to, and what is said if they cannot."""

import os
import shlex
import sqlite3
from contextlib import closing
from pathlib import Path
from unittest.mock import MagicMock

import pytest

from guilt.commands.track import track
from guilt.errors import InputError
from guilt.tracking.server import Server, serve
from guilt.tracking.store import Store, failure_cause
from tests.cli import tracked
from tests.tracking.journals import unsent


@pytest.fixture(autouse=True)
def own_environment(monkeypatch):
    monkeypatch.setattr(os, "environ", dict(os.environ))  # opening a store adds to it


def test_runs_go_to_the_experiment_that_they_were_meant_for():
    unsent("topology=wm", experiment="mine")
    unsent("topology=wm", experiment="too long" * 100)
    os.environ["MLFLOW_EXPERIMENT_NAME"] = "another"
    assert track([]) == 0
    assert len(tracked(name="mine")[1]) == len(tracked(name="another")[1]) == 1


def test_a_run_that_was_begun_is_finished_where_it_is():
    journal = unsent("topology=wm gamma=1,2")
    whole = journal.path.read_bytes()
    journal.path.write_bytes(whole.splitlines(keepends=True)[0])
    os.environ["MLFLOW_EXPERIMENT_NAME"] = "mine"
    track([])
    journal.path.write_bytes(whole)
    del os.environ["MLFLOW_EXPERIMENT_NAME"]
    assert track([]) == 0
    client, (sweep,), _ = tracked(name="mine")
    assert sweep.info.status == "FINISHED" and client.get_experiment_by_name("guilt") is None


@pytest.mark.slow
def test_runs_for_a_server_that_is_not_named_hold_up_no_others():
    for_server = unsent("topology=wm", named=True)
    unsent("topology=wm gamma=2")
    with pytest.raises(InputError, match="MLFLOW_TRACKING_URI"):
        track([])
    assert [run.info.run_name for run in tracked()[1]] == ["topology=wm gamma=2"]
    assert for_server.path.exists()


@pytest.mark.parametrize(
    ("uris", "is_server"),
    [
        ("databricks databricks://profile databricks-uc HTTPS://host azureml://x arn:aws:x", True),
        (
            r"sqlite:///a.db postgresql+psycopg2://h/db file:///runs runs databricks/x C:\runs",
            False,
        ),
    ],
)
@pytest.mark.slow
def test_what_counts_as_a_server(uris, is_server):
    for uri in uris.split():
        os.environ["MLFLOW_TRACKING_URI"] = uri
        assert (uri, Store(Path("outputs")).is_server) == (uri, is_server)


@pytest.mark.slow
def test_databricks_keeps_its_own_artifacts_and_is_not_served(monkeypatch):
    from mlflow.store.entities import PagedList  # noqa: TID251

    client = MagicMock()
    client.get_experiment_by_name.return_value = None
    client.create_experiment.return_value = "7"
    client.search_runs.return_value = PagedList([], None)
    monkeypatch.setattr(Store, "_connect", lambda store: client)
    monkeypatch.setattr("psutil.Popen", lambda *_, **__: pytest.fail("a server was started"))
    os.environ["MLFLOW_TRACKING_URI"] = "databricks"
    said = []
    serve(Server(), said.append)
    assert said == ["The runs are at experiment 7 of the server in MLFLOW_TRACKING_URI"]
    assert client.create_experiment.call_args.args[:2] == ("guilt", None)


@pytest.mark.slow
def test_the_command_that_mends_an_old_schema_is_given_whole():
    Store(Path("new").absolute()).open()
    old = Path("old runs").absolute()
    Path("new").rename(old)
    with closing(sqlite3.connect(old / "mlflow.db")) as database, database:
        database.execute("UPDATE alembic_version SET version_num = 'older'")
    with pytest.raises(InputError) as refusal:
        serve(Server(output=old), print)
    command = shlex.split(str(refusal.value).partition("then run: ")[2])
    assert command[1:] == ["-m", "mlflow", "db", "upgrade", f"sqlite:///{old}/mlflow.db"]


@pytest.mark.slow
def test_a_cause_keeps_its_advice_and_loses_its_password():
    advice = f"{'word ' * 40}set THIS {'word ' * 40}"
    cause = failure_cause(OSError(f"http://me:secret@127.0.0.1/api failed.\n{advice}"))
    assert cause == f"http://127.0.0.1/api failed. {advice.strip()}"
