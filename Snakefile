# Runs every study under data/, into results/.

from epifit.workflow import SNAKEFILE


include: SNAKEFILE


rule studies:
    default_target: True
    input:
        rules.all.input,
