rule rounds:
    """Find how many rounds meet the goal at each coverage."""
    input:
        RUN.needs("rounds"),
    output:
        RUN.marker("rounds"),
    log:
        RUN.log("rounds"),
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        **RUN.params("rounds"),
    shell:
        "{params.command}"


rule optimal:
    """Derive and solve the optimal control problem."""
    input:
        RUN.needs("optimal"),
    output:
        RUN.marker("optimal"),
    log:
        RUN.log("optimal"),
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        **RUN.params("optimal"),
    shell:
        "{params.command}"


rule costs:
    """Compare the options' costs with the cases that they avert."""
    input:
        RUN.needs("costs"),
    output:
        RUN.marker("costs"),
    log:
        RUN.log("costs"),
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        **RUN.params("costs"),
    shell:
        "{params.command}"
