# hydra/launcher=slurm: submitit_slurm with resources that suit a point of the paper.
defaults:
  - submitit_slurm

cpus_per_task: 4 # a point spreads its replicates over them
mem_gb: 2
timeout_min: 60
array_parallelism: 64
partition: null
account: null
