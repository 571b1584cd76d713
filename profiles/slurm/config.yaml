# Run the fits on a Slurm cluster: tools/run snakemake --profile profiles/slurm fits
# Each rule of the Snakefile states its own threads, mem_mb and runtime; docs/automation.md has more.
slurm: true
jobs: 100
# For the rules that state none. Add slurm_account=NAME and slurm_partition=NAME if your site needs them.
default-resources:
  - mem_mb=2000
  - runtime=30
# Seconds to wait for a finished job's files to appear on a shared file system.
latency-wait: 60
keep-going: true
rerun-incomplete: true
