rule model:
    """Derive the model's closed forms, and look for mistakes in it."""
    input:
        RUN.needs("model"),
    output:
        RUN.marker("model"),
    log:
        RUN.log("model"),
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        **RUN.params("model"),
    shell:
        "{params.command}"


rule analyse:
    """Find equilibria, their stability and the bifurcation diagram."""
    input:
        RUN.needs("analyse"),
    output:
        RUN.marker("analyse"),
    log:
        RUN.log("analyse"),
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        **RUN.params("analyse"),
    shell:
        "{params.command}"


rule sensitivity:
    """Compute Sobol indices with SALib, PRCC and elasticities."""
    input:
        RUN.needs("sensitivity"),
    output:
        RUN.marker("sensitivity"),
    log:
        RUN.log("sensitivity"),
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        **RUN.params("sensitivity"),
    shell:
        "{params.command}"


rule thresholds:
    """Solve R0 = 1 for each control and each pair, on the posterior draws."""
    input:
        RUN.needs("thresholds"),
    output:
        RUN.marker("thresholds"),
    log:
        RUN.log("thresholds"),
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        **RUN.params("thresholds"),
    shell:
        "{params.command}"


rule groups:
    """Find what vaccinating each group alone achieves."""
    input:
        RUN.needs("groups"),
    output:
        RUN.marker("groups"),
    log:
        RUN.log("groups"),
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        **RUN.params("groups"),
    shell:
        "{params.command}"


rule assumptions:
    """Fit again at both ends of each fixed value, and move each prior."""
    input:
        RUN.needs("assumptions"),
    output:
        RUN.marker("assumptions"),
    log:
        RUN.log("assumptions"),
    resources:
        mem_mb=1000,
        runtime=120,
    params:
        **RUN.params("assumptions"),
    shell:
        "{params.command}"


rule scenarios:
    """Run each scenario beside the baseline."""
    input:
        RUN.needs("scenarios"),
    output:
        RUN.marker("scenarios"),
    log:
        RUN.log("scenarios"),
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        **RUN.params("scenarios"),
    shell:
        "{params.command}"
