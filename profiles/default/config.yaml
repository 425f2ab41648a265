# The workflow locks its results folder itself, with a lock that cannot outlive its run.
nolock: true
rerun-incomplete: true
# The jobs are all alike in size, so solving for the best order costs more than it gains.
scheduler: greedy
