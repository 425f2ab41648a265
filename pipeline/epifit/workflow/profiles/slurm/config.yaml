# epifit run -- --profile slurm
# Each rule states its own memory and run time, and uses one core. Add your site's with
#   --default-resources slurm_account=NAME slurm_partition=NAME
executor: slurm
jobs: 100
latency-wait: 60
keep-going: true
