# The workflow locks its results folder itself, with a lock that cannot outlive its run.
nolock: true
rerun-incomplete: true
