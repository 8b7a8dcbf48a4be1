"""From overrides to stored results: planning, running, merging, storing and tracking."""
