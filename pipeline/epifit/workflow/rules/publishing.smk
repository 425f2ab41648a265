rule figures:
    """Draw each region's figures."""
    input:
        RUN.needs("figures"),
    output:
        RUN.marker("figures"),
    log:
        RUN.log("figures"),
    resources:
        mem_mb=1500,
        runtime=30,
    params:
        **RUN.params("figures"),
    shell:
        "{params.command}"


rule report:
    """Write each region's report, tables and summary.json."""
    input:
        RUN.needs("report"),
    output:
        RUN.marker("report"),
    log:
        RUN.log("report"),
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        **RUN.params("report"),
    shell:
        "{params.command}"


rule summarise:
    """Gather a study's regions into one table, and rank them."""
    input:
        RUN.needs("summarise"),
    output:
        RUN.marker("summarise"),
        report(
            directory(RUN.path("{study}/.work/gallery")),
            patterns=["{name}.png"],
            caption="../captions/figure.rst",
            category="{study}",
        ),
    log:
        RUN.log("summarise"),
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        **RUN.params("summarise"),
    shell:
        "{params.command}"


rule result_file:
    """Any one report, table or figure, by its path."""
    input:
        RUN.writer,
    output:
        update(RUN.path("{study}/{file}")),
    wildcard_constraints:
        **RUN.file_constraints(),


rule index:
    """List every study and region."""
    input:
        RUN.needs("index"),
    output:
        RUN.marker("index"),
        RUN.path("index.html"),
    log:
        RUN.log("index"),
    params:
        **RUN.params("index"),
    shell:
        "{params.command}"


rule status:
    """Print the headline numbers, and fail if any region did."""
    input:
        RUN.needs("status"),
    output:
        RUN.marker("status"),
    log:
        RUN.log("status"),
    params:
        **RUN.params("status"),
    shell:
        "{params.command}"
