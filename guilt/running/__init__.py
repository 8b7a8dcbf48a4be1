"""From a plan to finished points: jobs, launchers, the cache, stopping and capacity."""
