rule figures:
    """Draw each region's figures."""
    input:
        RUN.before("figures"),
    output:
        touch(RUN.done("figures")),
    log:
        RUN.log("figures"),
    params:
        study=RUN.study_file,
    shell:
        RUN.shell("figures")


rule report:
    """Write each region's report, tables and summary.json."""
    input:
        RUN.before("report"),
    output:
        touch(RUN.done("report")),
    log:
        RUN.log("report"),
    params:
        study=RUN.study_file,
    shell:
        RUN.shell("report")


rule summarise:
    """Gather a study's regions into one table, and rank them."""
    input:
        RUN.before("summarise"),
    output:
        touch(RUN.done("summarise")),
        report(
            directory(RUN.path("{study}/.work/gallery")),
            patterns=["{name}.png"],
            caption="../captions/figure.rst",
            category="{study}",
        ),
    log:
        RUN.log("summarise"),
    params:
        study=RUN.study_file,
    shell:
        RUN.shell("summarise")


rule index:
    """List every study and region."""
    input:
        RUN.everything,
    output:
        touch(RUN.path(".work/index.done")),
        RUN.path("index.html"),
    log:
        RUN.path(".work/index.log"),
    shell:
        RUN.shell("index")


rule status:
    """Print the headline numbers, and fail if any region did."""
    input:
        RUN.path(".work/index.done"),
    output:
        touch(RUN.path(".work/status.done")),
    log:
        RUN.path(".work/status.log"),
    shell:
        RUN.shell("status")
