rule model:
    """Derive the model's closed forms, and look for mistakes in it."""
    input:
        RUN.before("model"),
    output:
        touch(RUN.done("model")),
    log:
        RUN.log("model"),
    params:
        study=RUN.study_file,
    shell:
        RUN.shell("model")


rule analyse:
    """Find equilibria, their stability and the bifurcation diagram."""
    input:
        RUN.before("analyse"),
    output:
        touch(RUN.done("analyse")),
    log:
        RUN.log("analyse"),
    params:
        study=RUN.study_file,
    shell:
        RUN.shell("analyse")


rule sensitivity:
    """Compute Sobol indices with SALib, PRCC and elasticities."""
    input:
        RUN.before("sensitivity"),
    output:
        touch(RUN.done("sensitivity")),
    log:
        RUN.log("sensitivity"),
    params:
        study=RUN.study_file,
    shell:
        RUN.shell("sensitivity")


rule thresholds:
    """Solve R0 = 1 for each control and each pair, on the posterior draws."""
    input:
        RUN.before("thresholds"),
    output:
        touch(RUN.done("thresholds")),
    log:
        RUN.log("thresholds"),
    params:
        study=RUN.study_file,
    shell:
        RUN.shell("thresholds")


rule scenarios:
    """Run each scenario beside the baseline."""
    input:
        RUN.before("scenarios"),
    output:
        touch(RUN.done("scenarios")),
    log:
        RUN.log("scenarios"),
    params:
        study=RUN.study_file,
    shell:
        RUN.shell("scenarios")
