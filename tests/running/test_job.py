import json
from pathlib import Path

import pytest

from guilt.running import job as job_module
from guilt.running.cache import Cache
from guilt.running.job import Jobs
from guilt.running.job_log import JobLog
from tests.plans import plan


def test_a_job_that_starts_again_finishes_its_batch_and_repeats_nothing(monkeypatch):
    batch = list(plan("topology=wm gamma=1,2,3").points().values())
    jobs = Jobs(Path("launch"), Cache(Path()), threads=1, command_pid=None, interval=1)
    jobs.open()
    compute, asked = job_module.compute, []

    def preempted_once(points, progress):
        for point in points:
            asked.append(point.key)
            if len(asked) == 2:
                raise SystemExit  # as submitit does, after it has asked for a requeue
            yield from compute([point], progress)

    monkeypatch.setattr(job_module, "compute", preempted_once)
    with pytest.raises(SystemExit):
        jobs.run(0, batch)
    jobs.run(0, batch)
    assert asked == [batch[i].key for i in (0, 1, 1, 2)]
    assert JobLog(jobs.folder, 0).new_entries() == {point.key: "" for point in batch}


def test_a_line_cut_short_by_a_kill_costs_no_other_line():
    log = JobLog(Path(), 0)
    Path("job-0.jsonl").write_text(json.dumps(["cut", ""])[:5])
    assert log.new_entries() == {}
    log.add("whole", "a\ncause")
    assert log.new_entries() == {"whole": "a\ncause"}
    assert log.new_entries() == {}
