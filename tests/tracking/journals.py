"""Commands' messages, left for `guilt track`: a way to fill a store without starting a process."""

import json
import os
from pathlib import Path

import guilt
from guilt.tracking import messages
from guilt.tracking.journal import Journal
from tests.plans import plan, result_of


def unsent(line, experiment=None, named=False, files=()):
    """Return the journal. Without an `experiment`, it is as version 0.2 wrote them."""
    planned, output = plan(line), Path("outputs").absolute()
    results = (guilt.sweep if planned.axes else guilt.run)(*line.split())
    journal = Journal.new(output, named)
    journal.path.parent.mkdir(parents=True, exist_ok=True)
    place = len(Journal.all_in(output))
    paths = [output / name for name in files]
    for path in paths:
        path.write_text("content")
    if experiment:
        journal.start(experiment)
    told = [messages.opening(planned, output)]
    if not planned.axes:
        told.append(messages.point(planned.grid[0], result_of(planned.grid[0]), ""))
    told.append(messages.closing(planned, "FINISHED", paths, "", results))
    for message in told:
        journal.append(json.dumps(message).encode() + b"\n")
    os.utime(journal.path, (place, place))  # their order must not hang on the clock's resolution
    return journal
