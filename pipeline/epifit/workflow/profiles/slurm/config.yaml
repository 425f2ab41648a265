# epifit run -- --profile slurm
# Add your site's account and partition on the command line, or in a copy of this file:
#   --default-resources slurm_account=NAME slurm_partition=NAME
executor: slurm
jobs: 100
latency-wait: 60
keep-going: true
default-resources:
  mem_mb: 1000
  runtime: 10
# Every stage uses one core; a run is parallel across studies, batches and stages.
set-threads:
  ingest: 1
  model: 1
  fit: 1
  sample: 1
  assess: 1
  analyse: 1
  sensitivity: 1
  thresholds: 1
  scenarios: 1
  profiles: 1
  holdout: 1
  figures: 1
  report: 1
  summarise: 1
# Memory in MB and run time in minutes, for a batch of up to 32 regions.
set-resources:
  fit: {mem_mb: 1000, runtime: 60}
  sample: {mem_mb: 2000, runtime: 180}
  assess: {mem_mb: 2000, runtime: 20}
  sensitivity: {mem_mb: 2000, runtime: 60}
  thresholds: {mem_mb: 1000, runtime: 30}
  scenarios: {mem_mb: 1000, runtime: 30}
  profiles: {mem_mb: 1000, runtime: 180}
  holdout: {mem_mb: 2000, runtime: 240}
  figures: {mem_mb: 1500, runtime: 30}
