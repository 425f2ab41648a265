rule ingest:
    """Write each region's validated, tidy counts."""
    input:
        RUN.before("ingest"),
    output:
        touch(RUN.done("ingest")),
    log:
        RUN.log("ingest"),
    params:
        study=RUN.study_file,
    shell:
        RUN.shell("ingest")


rule fit:
    """Find the best fit with lmfit, from many starts."""
    input:
        RUN.before("fit"),
    output:
        touch(RUN.done("fit")),
    log:
        RUN.log("fit"),
    params:
        study=RUN.study_file,
    shell:
        RUN.shell("fit")


rule sample:
    """Draw from the posterior with emcee, until it converges."""
    input:
        RUN.before("sample"),
    output:
        touch(RUN.done("sample")),
    log:
        RUN.log("sample"),
    params:
        study=RUN.study_file,
    shell:
        RUN.shell("sample")


rule assess:
    """Check the fit against the data, and the posterior against the prior."""
    input:
        RUN.before("assess"),
    output:
        touch(RUN.done("assess")),
    log:
        RUN.log("assess"),
    params:
        study=RUN.study_file,
    shell:
        RUN.shell("assess")


rule profiles:
    """Profile the likelihood of each fitted parameter, if the study asks."""
    input:
        RUN.before("profiles"),
    output:
        touch(RUN.done("profiles")),
    log:
        RUN.log("profiles"),
    params:
        study=RUN.study_file,
    shell:
        RUN.shell("profiles")


rule holdout:
    """Refit without the last periods and score them, if the study asks."""
    input:
        RUN.before("holdout"),
    output:
        touch(RUN.done("holdout")),
    log:
        RUN.log("holdout"),
    params:
        study=RUN.study_file,
    shell:
        RUN.shell("holdout")
