"""Running replicates in the kernel, and judging how far their results can be trusted."""
