"""A command's line to its recorder. Sending never blocks or fails: tracking costs no results."""

import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Self

from guilt.experiment import terminal
from guilt.experiment.folder import output_folder
from guilt.experiment.interruption import Interruption
from guilt.experiment.mlflow_store import Store
from guilt.experiment.plan import Plan
from guilt.experiment.tracking import Message

_LAST_CHILDREN = 20  # that an interrupted command still sends
_PATIENCE = 2.0  # seconds before saying what the wait is for


class Tracker:
    """Leaving the context waits until all is recorded, and says how to open the runs."""

    def __init__(self, plan: Plan, interruption: Interruption) -> None:
        self._results, self._store = plan.results, Store(output_folder(plan))
        self._interruption, self._late_children = interruption, 0
        self._outbox = ThreadPoolExecutor(1)
        self._recorder: subprocess.Popen[str] | None = None

    def __enter__(self) -> Self:
        if self._results.track:
            self._recorder = subprocess.Popen(
                [sys.executable, "-P", "-m", "guilt.experiment.recorder", self._store.output],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                text=True,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
                start_new_session=True,  # Ctrl-C must leave it time to mark the runs
            )
        return self

    def send(self, message: Message) -> None:
        if self._recorder:
            self._outbox.submit(self._write, message)

    def __exit__(self, error: object, *_: object) -> None:
        if not self._recorder:
            return
        reply = self._outbox.submit(self._hang_up)
        try:
            answer = reply.result(_PATIENCE)
        except TimeoutError:
            terminal.say("Recording the runs in MLflow ...")
            answer = reply.result()
        if "failure" in answer:
            terminal.warn(
                f"MLflow tracking stopped, but the results are safe. Check {self._store.place}, "
                f"or set track=false. The cause: {answer['failure']}"
            )
        elif error is None:
            terminal.say(f"Open the runs in MLflow: {answer.get('link') or self._ui_command()}")

    def _write(self, message: Message) -> None:
        assert self._recorder and self._recorder.stdin
        self._late_children += self._interruption.came() and message["do"] == "add_child"
        if self._late_children > _LAST_CHILDREN:
            if message["do"] == "add_child":
                return
            if message["do"] == "end":
                message["status"] = "KILLED"
        with suppress(BrokenPipeError):  # its answer will say why
            print(json.dumps(message), file=self._recorder.stdin, flush=True)

    def _hang_up(self) -> dict[str, str]:
        assert self._recorder and self._recorder.stdin and self._recorder.stdout
        with suppress(BrokenPipeError):
            self._recorder.stdin.close()
        with self._recorder.stdout as answer:
            line = answer.readline()
        self._recorder.wait()
        return dict(json.loads(line)) if line else {"failure": "its process died."}

    def _ui_command(self) -> str:
        output = self._results.output
        named = "" if output == "outputs" else f" {shlex.quote(f'output={output}')}"
        return f"python -m guilt ui{named}"
