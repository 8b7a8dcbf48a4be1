"""Running replicates in the kernel, for the methods that simulate."""
