"""A process that times sweeps through the public API of whichever guilt it imports."""

import json
import sys
import time
import warnings

import guilt

warnings.filterwarnings("ignore", "Not settled")
for line in sys.stdin:
    overrides = [*line.split(), "threads=1"]
    guilt.sweep(*overrides, "steps=10")  # compiles, and builds the networks
    start = time.process_time()
    result = guilt.sweep(*overrides)
    print(json.dumps([time.process_time() - start, result.cooperation.sum().item()]), flush=True)
